"""A reader's corrections, as a job stores them and as people read them."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

import analysis
from webapp.ecg.recordings.models import Job
from webapp.ecg.recordings.templatetags.clinical import number

# The waves whose marks can be corrected, by the prefix of their fields.
WAVES = {
    "p": gettext_lazy("P wave"),
    "qrs": gettext_lazy("QRS complex"),
    "t": gettext_lazy("T wave"),
}


def from_json(stored: dict[str, Any]) -> analysis.Corrections:
    return analysis.Corrections(
        flip=stored.get("flip", False),
        included_s=tuple(stored.get("included_s", ())),
        excluded_s=tuple(stored.get("excluded_s", ())),
        left_out_s=tuple((start, end) for start, end in stored.get("left_out_s", ())),
        p_bounds_s=_pair(stored.get("p_bounds_s")),
        qrs_bounds_s=_pair(stored.get("qrs_bounds_s")),
        t_bounds_s=_pair(stored.get("t_bounds_s")),
    )


def bounds_ms(job: Job) -> dict[str, tuple[int, int]]:
    """Return the onset and offset of each wave that the job has marks for."""
    pairs = {wave: job.corrections.get(f"{wave}_bounds_s") for wave in WAVES}
    return {wave: (round(1000 * s[0]), round(1000 * s[1])) for wave, s in pairs.items() if s}


def in_words(job: Job) -> Iterator[str]:
    """Yield each way in which the job departs from the automatic one."""
    if job.automatic is None:
        return
    made = from_json(job.corrections)
    if job.lead != (before := job.automatic.result.lead):
        yield _other_lead(job) % {"lead": job.lead, "before": before}
    if made.flip:
        yield _("Polarity flipped")
    if count := len(made.included_s):
        yield ngettext("%d cycle included", "%d cycles included", count) % count
    if count := len(made.excluded_s):
        yield ngettext("%d cycle excluded", "%d cycles excluded", count) % count
    for start, end in made.left_out_s:
        yield _("%(start).2f–%(end).2f s left out") % {"start": start, "end": end}
    for wave, (start, end) in bounds_ms(job).items():
        marks = {"wave": WAVES[wave], "start": number(start, 0), "end": number(end, 0)}
        yield _("%(wave)s from %(start)s to %(end)s ms") % marks


def _other_lead(job: Job) -> str:
    """Algorithm 1.0 judged the chosen lead alone, and its history must go on saying so."""
    if hasattr(job, "result") and job.result.algorithm_version == "1.0":
        return _("Lead %(lead)s instead of %(before)s")
    return _("Portrait of lead %(lead)s instead of %(before)s")


def _pair(stored: list[float] | None) -> tuple[float, float] | None:
    return (stored[0], stored[1]) if stored else None
