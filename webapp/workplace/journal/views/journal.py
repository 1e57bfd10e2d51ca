from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.core import spreadsheets
from webapp.core.pdf import document
from webapp.people.accounts.gate import Ability, Request, requires
from webapp.people.accounts.models import Site
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.workplace.journal import exports
from webapp.workplace.journal.forms import JournalFilter
from webapp.workplace.journal.lines import Journal
from webapp.workplace.journal.views.sites import chosen_site
from webapp.workplace.screening.models import Entry

PAGE_SIZE = 50


@requires(Ability.SEE_BOARD)
def entries(request: Request) -> HttpResponse:
    site, sites = chosen_site(request)
    form = _filters(request, site)
    context: dict[str, object] = {"form": form, "site": site, "sites": sites}
    if form.is_valid():
        journal = Journal(request.user, form)
        page = Paginator(journal.rows.reverse(), PAGE_SIZE).get_page(request.GET.get("page"))
        context |= {"journal": journal, "page": page, "lines": list(journal.lines(page))}
        log.record_viewing(request.user, Action.VIEWED_JOURNAL, site.pk)
    with timezone.override(site.zone):
        return render(request, "journal/entries.html", context)


@requires(Ability.SEE_BOARD)
def export(request: Request) -> HttpResponse:
    site, query = chosen_site(request)[0], request.GET.copy()
    extension = request.GET.get("format", "xlsx")
    if extension not in exports.MAX_ENTRIES:
        raise Http404
    query.pop("format", None)
    back = redirect(f"{reverse('journal:entries')}?{query.urlencode()}")
    form = _filters(request, site)
    if not form.is_valid():
        return back
    journal = Journal(request.user, form)
    count, limit = journal.rows.count(), exports.MAX_ENTRIES[extension]
    if count > limit:
        words = _("%s holds up to %s entries, and these filters give %s. Choose fewer days.")
        messages.warning(request, words % (extension.upper(), f"{limit:,}", f"{count:,}"))
        return back
    days = f"{journal.filters['first']}-to-{journal.filters['last']}"
    name = f"screening-journal-{days}"
    if extension == "pdf":
        response = document.download(exports.pdf(journal), name)
    else:
        response = spreadsheets.download(exports.sheet(journal), name, extension)
    log.record(request.user, Action.EXPORTED_JOURNAL, site.pk, detail=f"{extension}, {days}")
    return response


def _filters(request: Request, site: Site) -> JournalFilter:
    # Entries keep the department of their day, which may since have left the roster.
    return JournalFilter(request.GET, site, Entry.objects.filter(site=site))
