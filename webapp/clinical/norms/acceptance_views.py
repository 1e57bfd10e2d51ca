from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.clinical.norms import acceptance
from webapp.core import stale_forms
from webapp.core.errors import RefusedError
from webapp.core.stale_forms import Fact
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient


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
        return render(request, "norms/accept.html", context)
