"""What an erasure would take, in words for whoever must confirm it."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from webapp.acquisition.live.models import State
from webapp.lab.classifier.models import Classifier
from webapp.operations.privacy.erasing import moved, services, uploads
from webapp.operations.privacy.personal_tables import PERSONAL_TABLES
from webapp.people.patients.models import Patient


@dataclass(frozen=True)
class Preview:
    counts: list[tuple[str, int]]
    warnings: list[str]
    moved_away: int


def of(patient: Patient) -> Preview:
    held = {table.name: table.rows(patient).count() for table in PERSONAL_TABLES}
    models = Classifier.objects.filter(study__in=services.trainings(patient))
    counts = [
        (_("Recordings, with their files and results"), held["recordings"]),
        (_("Signed reports, with their amendments"), held["reports"]),
        (_("Dated notes"), held["notes"]),
        (_("Place on the roster"), held["roster"]),
        (_("Entries in the screening journal"), held["journal"]),
        (_("Files in batches, saved or not"), uploads.items(patient).count()),
        (_("Account for recording at home"), held["account"]),
        (_("Roster files in preview that hold the name"), len(uploads.drafts(patient))),
        (_("Refused roster rows with the name or badge"), len(uploads.refused_rows(patient))),
        (_("Classifiers trained on their recordings"), models.count()),
    ]
    warnings = [
        (_("A recording of theirs still waits for a clinician."), held["worklist"]),
        (
            _("A recording is under way. It will be stopped, and nothing of it kept."),
            patient.live_sessions.filter(state=State.OPEN).exists(),
        ),
        (
            _("A recorder is in their home. Get it back first: it will be offered for anyone."),
            held["home-recorder"],
        ),
        (
            _("The classifier that is switched on will go. Train a new one afterwards."),
            models.filter(is_on=True).exists(),
        ),
    ]
    return Preview(
        [(words, count) for words, count in counts if count],
        [words for words, applies in warnings if applies],
        moved.away_from(patient).count(),
    )
