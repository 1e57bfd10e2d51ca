"""What a site has to train on, and what it still lacks."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

import numpy as np
from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from analysis.classifier.people import PEOPLE_PER_CLASS, head_count
from analysis.signals.arrays import Indices
from webapp.ecg.recordings.models import Original, Recording
from webapp.ecg.studies.models import Study
from webapp.people.accounts.models import Site

# More would not fit a confusion matrix, and most likely are measurements rather than classes.
MAX_CLASSES = 8


class Example(NamedTuple):
    recording: str
    person: str
    portrait: str
    name: str


@dataclass(frozen=True)
class Tally:
    name: str
    recordings: int
    people: int

    @property
    def lacking(self) -> int:
        return max(0, PEOPLE_PER_CLASS - self.people)


def portraits() -> QuerySet[Study]:
    return Study.objects.filter(kind="two_signals").order_by("-created_at")


def candidates(site: Site) -> QuerySet[Recording]:
    """Return the recordings that may be labelled: real ones with a pulse wave."""
    with_pulse = portraits().filter(site=site).values("recording")
    return Recording.objects.filter(
        patient__site=site, patient__is_synthetic=False, pk__in=with_pulse
    )


def gather(site: Site) -> list[Example]:
    """Return the labelled recordings that have a portrait, oldest first.

    A second upload of the same files is left out, or it would be tested on what it taught.
    """
    done = portraits().filter(recording=OuterRef("pk"), state=Study.State.DONE)
    largest = Original.objects.filter(recording=OuterRef("pk")).order_by("-size")
    rows = (
        candidates(site)
        .filter(withdrawn_at=None)
        .annotate(portrait=Subquery(done.values("pk")[:1]))
        .annotate(sha256=Subquery(largest.values("sha256")[:1]))
        .filter(class_label__isnull=False, portrait__isnull=False)
        .order_by("uploaded_at", "pk")
        .values_list("sha256", "pk", "patient", "portrait", "class_label__name")
    )
    unique: dict[str, Example] = {}
    for sha256, *fields in rows:
        unique.setdefault(sha256, Example(*map(str, fields)))
    return list(unique.values())


def left_out(site: Site, chosen: Sequence[Example]) -> dict[UUID, str]:
    """Return each labelled recording that is not among the examples, with the reason."""
    used = {each.recording for each in chosen}
    own = portraits().filter(recording=OuterRef("pk"))
    labelled = Recording.objects.filter(patient__site=site, class_label__isnull=False).annotate(
        is_drawn=Exists(own.filter(state=Study.State.DONE)),
        state=Subquery(own.values("state")[:1]),
    )
    rows = labelled.values_list("pk", "withdrawn_at", "patient__is_synthetic", "is_drawn", "state")
    return {row[0]: _reason(*row[1:]) for row in rows if str(row[0]) not in used}


def _reason(
    withdrawn_at: datetime | None, is_synthetic: bool, is_drawn: bool, state: str | None
) -> str:
    if withdrawn_at:
        return _("It was withdrawn.")
    if is_synthetic:
        return _("It is an example patient’s.")
    if is_drawn:
        return _("It is a second upload of the same file.")
    if state in Study.PENDING:
        return _("Its portrait is still being drawn.")
    return _("It has no portrait. Its page says why.")


def numbered(examples: Sequence[Example]) -> tuple[list[str], Indices, Indices]:
    """Return the classes' names, and each example's class and person as numbers."""
    names = sorted({each.name for each in examples}, key=str.casefold)
    numbers: dict[str, int] = {}
    people = [numbers.setdefault(each.person, len(numbers)) for each in examples]
    return names, np.array([names.index(each.name) for each in examples], int), np.array(people)


def tallies(examples: Sequence[Example]) -> list[Tally]:
    names, classes, people = numbered(examples)
    counts = zip(names, np.bincount(classes), head_count(classes, people), strict=True)
    return [Tally(name, int(recordings), int(heads)) for name, recordings, heads in counts]


def shortfall(classes: Sequence[Tally]) -> str:
    """Say how many more examples training needs, or nothing if it can start."""
    needs = [
        ngettext(
            "“%(name)s” needs %(count)d more person.",
            "“%(name)s” needs %(count)d more people.",
            each.lacking,
        )
        % {"name": each.name, "count": each.lacking}
        for each in classes
        if each.lacking
    ]
    if len(classes) == 1:
        needs.append(_("A second class is needed."))
    if classes and not needs:
        return ""
    rule = _("Training needs two classes or more, with recordings of %d people in each.")
    return " ".join([rule % PEOPLE_PER_CLASS, *needs])
