"""A reader's corrections, as a job stores them and as people read them."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

import analysis
from webapp.ecg.recordings.models import Job


def from_json(stored: dict[str, Any]) -> analysis.Corrections:
    bounds_s = stored.get("t_bounds_s")
    return analysis.Corrections(
        flip=stored.get("flip", False),
        included_s=tuple(stored.get("included_s", ())),
        excluded_s=tuple(stored.get("excluded_s", ())),
        left_out_s=tuple((start, end) for start, end in stored.get("left_out_s", ())),
        t_bounds_s=(bounds_s[0], bounds_s[1]) if bounds_s else None,
    )


def in_words(job: Job) -> Iterator[str]:
    """Yield each way in which the job departs from the automatic one."""
    if job.automatic is None:
        return
    made = from_json(job.corrections)
    if job.lead != (before := job.automatic.result.lead):
        yield _("Lead %(lead)s instead of %(before)s") % {"lead": job.lead, "before": before}
    if made.flip:
        yield _("Polarity flipped")
    if count := len(made.included_s):
        yield ngettext("%d cycle included", "%d cycles included", count) % count
    if count := len(made.excluded_s):
        yield ngettext("%d cycle excluded", "%d cycles excluded", count) % count
    for start, end in made.left_out_s:
        yield _("%(start).2f–%(end).2f s left out") % {"start": start, "end": end}
    if made.t_bounds_s:
        start, end = (1000 * bound for bound in made.t_bounds_s)
        yield _("T wave from %(start).0f to %(end).0f ms") % {"start": start, "end": end}
