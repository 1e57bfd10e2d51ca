from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from webapp.clinical.review import session_state
from webapp.clinical.review.models import Urgency
from webapp.clinical.review.worklist import Worklist, with_details
from webapp.people.accounts.gate import Ability, Request, permitted, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient

PAGE_SIZE = 25


@requires(Ability.SEE_CLINICAL)
def worklist(request: Request) -> HttpResponse:
    listing = Worklist(request.user, request.GET)
    session_state.keep_filters(request)
    tally = listing.tally()
    page = Paginator(range(tally.shown), PAGE_SIZE).get_page(request.GET.get("page"))
    start = (page.number - 1) * PAGE_SIZE
    ids = listing.items.values_list("pk", flat=True)[start : start + PAGE_SIZE]
    items = list(with_details(list(ids)))
    for site_id in {item.site_id for item in items}:
        log.record_viewing(request.user, Action.LISTED_WORKLIST, site_id)
    everyone = permitted(Patient, request.user, Ability.SEE_CLINICAL)
    context = {
        "form": listing.form,
        "filters": listing.filters,
        "page": page,
        "items": items,
        "urgent_items": [item for item in items if item.urgency == Urgency.URGENT],
        "other_items": [item for item in items if item.urgency != Urgency.URGENT],
        "tally": tally,
        "has_sites": len(listing.sites) > 1,
        "is_new": not items and not everyone.exists(),
    }
    if "X-Fragment" in request.headers:
        return render(request, "review/_list.html", context)
    context["has_examples"] = everyone.filter(is_synthetic=True).exists()
    return render(request, "review/worklist.html", context)
