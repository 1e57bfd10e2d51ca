from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from analysis.norm import LEAST_RECORDINGS
from webapp.clinical.norms import acceptance
from webapp.ecg.recordings.models import Recording
from webapp.people.accounts.gate import Ability, Request, permitted, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient

PAGE_SIZE = 50


@requires(Ability.SEE_CLINICAL)
def awaiting(request: Request) -> HttpResponse:
    rows = acceptance.awaiting(permitted(Recording, request.user, Ability.SEE_CLINICAL))
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    people = Patient.objects.select_related("site", "employee").in_bulk(
        [row["patient"] for row in page]
    )
    for site_id in {patient.site_id for patient in people.values()}:
        log.record_viewing(request.user, Action.LISTED_PATIENTS, site_id)
    listed = [(people[row["patient"]], row) for row in page]
    context = {"page": page, "rows": listed, "least": LEAST_RECORDINGS}
    return render(request, "screening/norms.html", context)
