import datetime

from django.db import transaction
from django.utils import timezone

from webapp.clinical.history.models import Note
from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient


@transaction.atomic
def add_note(actor: User, patient: Patient, date: datetime.date, text: str) -> None:
    """A second click adds nothing."""
    if not Note.objects.in_force().filter(patient=patient, date=date, text=text).exists():
        Note.objects.create(patient=patient, date=date, text=text, made_by=actor)
        log.record(actor, Action.ADDED_NOTE, patient.site_id, patient.pk)


@transaction.atomic
def remove_note(actor: User, note: Note) -> None:
    if Note.objects.in_force().filter(pk=note.pk).update(undone_at=timezone.now()):
        log.record(actor, Action.REMOVED_NOTE, note.patient.site_id, note.patient_id)
