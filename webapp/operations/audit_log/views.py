from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from webapp.core import spreadsheets
from webapp.core.streaming import StreamedDownload
from webapp.operations.audit_log import export, searches
from webapp.operations.audit_log.forms import SearchForm
from webapp.people.accounts.gate import Ability, Request, permitted, requires
from webapp.people.accounts.models import Site
from webapp.people.audit import log
from webapp.people.audit.models import Action, Entry

PAGE_SIZE = 50


@requires(Ability.READ_AUDIT)
def entries(request: Request) -> HttpResponse:
    if request.method == "POST":
        return redirect(reverse("audit:list", query={"search": searches.keep(request)}))
    key = request.GET.get("search", "")
    typed = searches.recall(request, key)
    form = SearchForm(typed or {})
    context: dict[str, object] = {"form": form, "key": key, "is_forgotten": key and not typed}
    if form.is_valid():
        rows = _found(request, form).select_related("actor", "site")
        context["page"] = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "audit/list.html", context)


@requires(Ability.READ_AUDIT)
@require_POST
def download(request: Request) -> HttpResponseBase:
    form = SearchForm(request.POST)
    if not form.is_valid():
        return entries(request)
    for site in _sites(request):
        log.record(request.user, Action.EXPORTED_AUDIT, site.pk, detail=form.summary)
    chunks = spreadsheets.csv_chunks(export.sheet(_found(request, form), with_user_names=True))
    name = f"audit-log-{timezone.localdate()}.csv"
    return StreamedDownload(chunks, name, spreadsheets.CONTENT_TYPES["csv"])


def _sites(request: Request) -> QuerySet[Site]:
    return permitted(Site, request.user, Ability.READ_AUDIT)


def _found(request: Request, form: SearchForm) -> QuerySet[Entry]:
    return form.narrow(permitted(Entry, request.user, Ability.READ_AUDIT), _sites(request))
