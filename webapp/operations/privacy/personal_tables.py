"""Every table with rows about a person. The export and the erasure both go by this list."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from axes.models import AccessAttempt, AccessFailureLog, AccessLog
from django.db.models import Model, Q, QuerySet

from webapp.acquisition.live.models import LiveSession, StoredFrame
from webapp.acquisition.recorders.models import Recorder
from webapp.clinical.history.models import Note
from webapp.clinical.norms.models import Acceptance, Exclusion, Restart, Standing
from webapp.clinical.review import models as review
from webapp.ecg.batches import models as batches
from webapp.ecg.recordings.models import Correction, Job, Original, Recording, Result, Revision
from webapp.ecg.studies.models import Study
from webapp.home.models import Access
from webapp.lab.classifier.models import Label
from webapp.operations.backup import inventory
from webapp.people.accounts.models import Membership, SignIn, User
from webapp.people.audit import models as audit
from webapp.people.patients.models import Patient
from webapp.workplace.roster.models import Employee
from webapp.workplace.screening import models as screening


@dataclass(frozen=True)
class Holding:
    # Of its file in the export.
    name: str
    model: type[Model]
    # The lookup that leads to the patient, or a function that gives the condition.
    path: str | Callable[[Patient], Q]
    # Fields that the export leaves out: secrets, and what may name someone else.
    withheld: tuple[str, ...] = ()
    # The rows outlive the person. `erasing` says what becomes of them.
    stays: bool = False

    def rows(self, patient: Patient) -> QuerySet[Any]:
        theirs = Q(**{self.path: patient.pk}) if isinstance(self.path, str) else self.path(patient)
        return self.model._default_manager.filter(theirs)

    def files(self, patient: Patient) -> set[str]:
        return {file.name for file in inventory.named_by(self.rows(patient))}


def accounts(patient: Patient) -> QuerySet[User]:
    """Return the account with which the person records at home, if they have one."""
    return User.objects.filter(pk__in=Access.objects.filter(patient=patient).values("user"))


def batch_items(patient: Patient) -> Q:
    moved_to_them = Q(recording__patient=patient, outcome=batches.Outcome.SAVED)
    return Q(patient=patient) | Q(batch__patient=patient) | moved_to_them


def _of_account(field: str, key: str = "pk") -> Callable[[Patient], Q]:
    return lambda patient: Q(**{f"{field}__in": accounts(patient).values(key)})


_BY_USER_NAME = _of_account("username", "username")
_POSTED = ("get_data", "post_data")
# A row comes after those that it depends on, and the erasure goes from the end.
HOLDINGS = (
    Holding("person", Patient, "pk", ("folded_name", "folded_identifier")),
    Holding("notes", Note, "patient"),
    Holding("recordings", Recording, "patient"),
    Holding("originals", Original, "recording__patient"),
    Holding("analyses", Job, "recording__patient"),
    Holding("results", Result, "job__recording__patient"),
    Holding("corrections", Correction, "recording__patient"),
    Holding("revisions", Revision, "recording__patient"),
    Holding("studies", Study, "recording__patient"),
    Holding("labels", Label, "recording__patient"),
    Holding("norm-standings", Standing, "recording__patient"),
    Holding("norm-exclusions", Exclusion, "recording__patient"),
    Holding("norm-restarts", Restart, "patient"),
    Holding("norm-acceptances", Acceptance, "patient"),
    Holding("worklist", review.Item, "recording__patient"),
    Holding("reports", review.Report, "recording__patient"),
    Holding("amendments", review.Amendment, "report__recording__patient"),
    Holding("dismissals", review.Dismissal, "job__recording__patient"),
    Holding("moves", review.Move, "recording__patient"),
    Holding("batches", batches.Batch, "patient", ("files",)),
    Holding("batch-items", batches.Item, batch_items, ("files", "person", "remark")),
    Holding("live-sessions", LiveSession, "patient"),
    Holding("live-frames", StoredFrame, "session__patient"),
    Holding("roster", Employee, "patient"),
    Holding("screenings", screening.Screening, "employee__patient"),
    Holding("screening-takes", screening.Take, "screening__employee__patient"),
    Holding("journal", screening.Entry, "screening__employee__patient"),
    Holding("home-access", Access, "patient"),
    Holding(
        "home-recorder",
        Recorder,
        "assigned_to",
        ("token_hash", "code_hash", "connection"),
        stays=True,
    ),
    Holding("account", User, _of_account("pk"), ("password",), stays=True),
    Holding("account-roles", Membership, _of_account("user")),
    Holding("account-sign-ins", SignIn, _of_account("user"), ("session_key",)),
    Holding("account-history", AccessLog, _BY_USER_NAME, ("session_hash",)),
    Holding("account-attempts", AccessAttempt, _BY_USER_NAME, _POSTED),
    Holding("account-failures", AccessFailureLog, _BY_USER_NAME),
    Holding("access", audit.Entry, "patient_id", stays=True),
)
