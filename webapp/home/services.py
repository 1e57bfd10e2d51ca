"""What a clinician does to a patient's access and recorder."""

import secrets

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.acquisition.live.models import State
from webapp.acquisition.recorders.models import Recorder
from webapp.core.errors import RefusedError
from webapp.home.models import Access
from webapp.people.accounts import links
from webapp.people.accounts.factor import services as factors
from webapp.people.accounts.models import Role, User
from webapp.people.accounts.sign_ins import services as sign_ins
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient


@transaction.atomic
def invite(actor: User, patient: Patient) -> str:
    """Return the path of a one-time link. Any earlier link, password, factor and sign-in end."""
    if Patient.objects.select_for_update(no_key=True).get(pk=patient.pk).is_archived:
        raise RefusedError(_("Restore the patient first."))
    access = Access.objects.filter(patient=patient).first()
    user = access.user if access else User.objects.create(username=_free_username())
    Access.objects.update_or_create(
        patient=patient, defaults={"user": user, "invited_at": timezone.now()}
    )
    user.memberships.update_or_create(role=Role.PATIENT, defaults={"site": patient.site})
    _revoke_access(actor, user, may_return=True)
    log.record(actor, Action.INVITED_PATIENT, patient.site_id, patient.pk)
    return links.WELCOME.path_for(user)


@transaction.atomic
def end_access(actor: User, patient: Patient) -> None:
    """The recorder stays assigned: it is still in the patient's home."""
    if access := Access.objects.filter(patient=patient, user__is_active=True).first():
        _revoke_access(actor, access.user, may_return=False)
        log.record(actor, Action.ENDED_HOME_ACCESS, patient.site_id, patient.pk)


@transaction.atomic
def assign(actor: User, patient: Patient, recorder: Recorder) -> None:
    free = Recorder.objects.select_for_update().for_patient(patient).filter(pk=recorder.pk)
    if not free.exists():
        raise RefusedError(_("That recorder cannot be used for this patient."))
    if recorder.sessions.filter(state=State.OPEN).exists():
        raise RefusedError(_("%s is in use. Wait until it is free.") % recorder)
    take_back(actor, patient)
    Recorder.objects.filter(pk=recorder.pk).update(assigned_to=patient)
    log.record(actor, Action.ASSIGNED_RECORDER, patient.site_id, patient.pk, detail=recorder.name)


@transaction.atomic
def take_back(actor: User, patient: Patient) -> None:
    for recorder in Recorder.objects.filter(assigned_to=patient):
        recorder.assigned_to = None
        recorder.save(update_fields=["assigned_to"])
        log.record(
            actor, Action.TOOK_RECORDER_BACK, patient.site_id, patient.pk, detail=recorder.name
        )


def _revoke_access(actor: User, user: User, *, may_return: bool) -> None:
    user.is_active = may_return
    user.set_unusable_password()
    user.email = user.unconfirmed_email = ""
    user.save()
    sign_ins.end(user)
    # No administrator manages a patient's account, so this is how a lost phone is mended.
    factors.remove(actor, user, Action.CLEARED_FACTOR)


def _free_username() -> str:
    """The audit log shows account names to administrators, so this one names nobody."""
    while True:
        name = f"home{secrets.randbelow(10**6):06}"
        if not User.objects.filter(username__iexact=name).exists():
            return name
