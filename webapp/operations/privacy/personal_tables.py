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
from webapp.operations.reanalysis.models import Step
from webapp.people.accounts.models import Membership, SignIn, User
from webapp.people.audit import models as audit
from webapp.people.patients.models import Patient
from webapp.workplace.roster.models import Employee
from webapp.workplace.screening import models as screening


@dataclass(frozen=True)
class PersonalTable:
    # The name of its file in the export.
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
PERSONAL_TABLES = (
    PersonalTable("person", Patient, "pk", ("folded_name", "folded_identifier")),
    PersonalTable("notes", Note, "patient"),
    PersonalTable("recordings", Recording, "patient"),
    PersonalTable("originals", Original, "recording__patient"),
    PersonalTable("analyses", Job, "recording__patient"),
    PersonalTable("results", Result, "job__recording__patient"),
    PersonalTable("corrections", Correction, "recording__patient"),
    PersonalTable("revisions", Revision, "recording__patient"),
    PersonalTable("reanalyses", Step, "recording__patient"),
    PersonalTable("studies", Study, "recording__patient"),
    PersonalTable("labels", Label, "recording__patient"),
    PersonalTable("norm-standings", Standing, "recording__patient"),
    PersonalTable("norm-exclusions", Exclusion, "recording__patient"),
    PersonalTable("norm-restarts", Restart, "patient"),
    PersonalTable("norm-acceptances", Acceptance, "patient"),
    PersonalTable("worklist", review.Item, "recording__patient"),
    PersonalTable("reports", review.Report, "recording__patient"),
    PersonalTable("amendments", review.Amendment, "report__recording__patient"),
    PersonalTable("dismissals", review.Dismissal, "job__recording__patient"),
    PersonalTable("moves", review.Move, "recording__patient"),
    PersonalTable("batches", batches.Batch, "patient", ("files",)),
    PersonalTable("batch-items", batches.Item, batch_items, ("files", "person", "remark")),
    PersonalTable("live-sessions", LiveSession, "patient"),
    PersonalTable("live-frames", StoredFrame, "session__patient"),
    PersonalTable("roster", Employee, "patient"),
    PersonalTable("screenings", screening.Screening, "employee__patient"),
    PersonalTable("screening-takes", screening.Take, "screening__employee__patient"),
    PersonalTable("journal", screening.Entry, "screening__employee__patient"),
    PersonalTable("home-access", Access, "patient"),
    PersonalTable(
        "home-recorder",
        Recorder,
        "assigned_to",
        ("token_hash", "code_hash", "connection"),
        stays=True,
    ),
    PersonalTable("account", User, _of_account("pk"), ("password",), stays=True),
    PersonalTable("account-roles", Membership, _of_account("user")),
    PersonalTable("account-sign-ins", SignIn, _of_account("user"), ("session_key",)),
    PersonalTable("account-history", AccessLog, _BY_USER_NAME, ("session_hash",)),
    PersonalTable("account-attempts", AccessAttempt, _BY_USER_NAME, _POSTED),
    PersonalTable("account-failures", AccessFailureLog, _BY_USER_NAME),
    PersonalTable("access", audit.Entry, "patient_id", stays=True),
)
