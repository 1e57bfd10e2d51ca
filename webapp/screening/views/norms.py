from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from analysis.norm import LEAST_RECORDINGS
from webapp import stale_forms
from webapp.accounts.gate import Ability, Request, fetch, permitted, requires
from webapp.audit import log
from webapp.audit.models import Action
from webapp.patients.models import Patient
from webapp.recordings.models import Recording
from webapp.review.services import RefusedError
from webapp.screening import acceptance
from webapp.stale_forms import Fact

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


@requires(Ability.CHANGE_CLINICAL)
def accept(request: Request, pk: UUID) -> HttpResponse:
    patient = fetch(Patient, request.user, Ability.CHANGE_CLINICAL, pk)
    with stale_forms.locked(request, patient):
        candidates = acceptance.candidates(patient)
        facts = [Fact(c.key, _("Lead %s") % c.lead, c.accepted_words) for c in candidates]
        stale = stale_forms.check(request, facts=facts)
        codes = request.POST.getlist("findings")
        if (key := request.POST.get("withdraw")) and not stale.changes:
            acceptance.withdraw(request.user, patient, key)
            messages.success(request, _("The acceptance is withdrawn."))
            return redirect("screening:accept", pk)
        if (key := request.POST.get("accept")) and not stale.changes:
            try:
                acceptance.accept(request.user, patient, key, codes)
            except RefusedError as error:
                messages.error(request, str(error))
            else:
                messages.success(request, _("The norm is accepted."))
                return redirect("screening:norms")
    log.record_viewing(request.user, Action.VIEWED_PATIENT, patient.site_id, patient.pk)
    context = {"patient": patient, "candidates": candidates, "stale": stale}
    context |= {"refused_key": key, "ticked": codes}
    with timezone.override(patient.site.zone):
        return render(request, "screening/accept.html", context)
