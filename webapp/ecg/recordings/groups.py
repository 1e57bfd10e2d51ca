"""The kinds of atypical cycle that a reader can include or exclude at once."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.results import read_array, read_signal
from webapp.ecg.recordings.sparklines import trace_outline

# From the beat: enough to show the P wave, the QRS complex and the T wave.
DRAWN_S = (-0.25, 0.45)


@dataclass(frozen=True)
class Group:
    name: str
    times_s: list[float]
    # The index of the first cycle, and a drawing of one.
    first: int
    outline: str


def of_like_shape(result: Result) -> list[Group]:
    cycles, rate_hz = read_array(result, "cycles"), result.report["evidence"]["rate_hz"]
    kinds = {
        _("Shape %d") % number: cycles["group"] == number
        for number in range(1, int(cycles["group"].max(initial=0)) + 1)
    }
    kinds[_("Early, in no shape group")] = (cycles["reason"] == b"early") & (cycles["group"] == 0)
    groups = []
    for name, members in kinds.items():
        if times_s := cycles["time_s"][members].round(3).tolist():
            middle_s = times_s[len(times_s) // 2]
            start, stop = (max(0, round((middle_s + edge_s) * rate_hz)) for edge_s in DRAWN_S)
            outline = trace_outline(read_signal(result, start, stop))
            groups.append(Group(name, times_s, int(np.argmax(members)), outline))
    return groups
