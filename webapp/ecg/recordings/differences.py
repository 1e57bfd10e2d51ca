"""A corrected result beside the automatic one, and who changed what."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from webapp.ecg.recordings import edits
from webapp.ecg.recordings.measures import CONVENTIONAL, Measure
from webapp.ecg.recordings.models import Correction, Recording, Result

COMPARED = (
    Measure("beta_t", "β_T", "", 2, ""),
    Measure("repolarisation_score", _("Repolarisation score"), "", 2, ""),
    *CONVENTIONAL,
    Measure("averaged_count", _("Cycles averaged"), "", 0, ""),
    Measure("atypical_count", _("Atypical cycles"), "", 0, ""),
)


@dataclass(frozen=True)
class Row:
    measure: Measure
    before: float | None
    after: float | None

    @property
    def change(self) -> float | None:
        """The difference between the two values as they are printed."""
        if self.before is None or self.after is None:
            return None
        decimals = self.measure.decimals
        return round(round(self.after, decimals) - round(self.before, decimals), decimals)


def table(automatic: Result, corrected: Result) -> list[Row]:
    before, after = _values(automatic), _values(corrected)
    rows = [Row(measure, before[measure.key], after[measure.key]) for measure in COMPARED]
    return [row for row in rows if (row.before, row.after) != (None, None)]


def steps(recording: Recording) -> list[tuple[Correction, list[str]]]:
    """Return the history, newest first, each step with all that it differs by from automatic."""
    history = recording.corrections.select_related(
        "author", "job__result", "job__automatic__result"
    ).defer("job__result__report", "job__automatic__result__report")
    return [(step, list(edits.in_words(step.job))) for step in history]


def authors(result: Result) -> list[tuple[Correction, list[str]]]:
    """Return the changes that the result holds, each under the step that made it, oldest first.

    A job repeats the changes of the one before it, so its own author may have made only one.
    """
    steps = result.job.recording.corrections.filter(job__result__isnull=False)
    made_in: dict[str, Correction] = {}
    for step in steps.select_related("author", "job__automatic__result").reverse():
        if step.job.automatic_id != result.job.automatic_id:
            made_in = {}
            continue
        made_in = {change: made_in.get(change, step) for change in edits.in_words(step.job)}
        if step.job_id == result.job_id:
            break
    return [
        (step, [change for change, made in made_in.items() if made == step])
        for step in sorted(set(made_in.values()), key=lambda step: step.pk)
    ]


def _values(result: Result) -> dict[str, Any]:
    return {**result.report, **result.report["evidence"], "atypical_count": result.atypical_count}
