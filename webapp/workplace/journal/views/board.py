from collections import Counter

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.core import spreadsheets
from webapp.people.accounts.gate import Ability, Request, requires
from webapp.people.accounts.models import Site
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.workplace.journal import chart
from webapp.workplace.journal.board import TONES, Board
from webapp.workplace.journal.due import State
from webapp.workplace.journal.forms import BoardFilter
from webapp.workplace.journal.views.sites import chosen_site
from webapp.workplace.screening.models import Decision

PAGE_SIZE = 50


@requires(Ability.SEE_BOARD)
def board(request: Request) -> HttpResponse:
    site, sites = chosen_site(request)
    form = _filters(request, site)
    shown = Board(form)
    standings = shown.standings()
    counts = Counter(state for _badge, state in standings)
    page = Paginator(shown.chosen(standings), PAGE_SIZE).get_page(request.GET.get("page"))
    context = {
        "board": shown,
        "tiles": [(state, counts[state], TONES[state]) for state in State],
        "page": page,
        "people": shown.describe(list(page)),
        "form": form,
        "site": site,
        "sites": sites,
    }
    log.record_viewing(request.user, Action.VIEWED_BOARD, site.pk)
    template = "journal/_board.html" if "X-Fragment" in request.headers else "journal/board.html"
    with timezone.override(site.zone):
        return render(request, template, context)


@requires(Ability.SEE_BOARD)
def history(request: Request) -> HttpResponse:
    days = Board(_filters(request, chosen_site(request)[0])).history()
    return render(request, "journal/_history.html", chart.stacked(days))


@requires(Ability.SEE_BOARD)
def export_history(request: Request) -> HttpResponse:
    extension = request.GET.get("format", "xlsx")
    if extension not in spreadsheets.CONTENT_TYPES:
        raise Http404
    days = Board(_filters(request, chosen_site(request)[0])).history()
    headings = (_("Shift date"), *map(str, Decision.labels), _("Total"))
    sheet = spreadsheets.Sheet(
        _("Decisions by day"),
        [(heading, 16) for heading in headings],
        [(day.date, *day.counts, day.total) for day in days],
    )
    return spreadsheets.download(sheet, f"screening-counts-{days[-1].date}", extension)


def _filters(request: Request, site: Site) -> BoardFilter:
    form = BoardFilter(request.GET, site, site.employees.filter(is_active=True))
    form.is_valid()
    return form
