"""Notable changes of ST, T and Q in each lead, and of the axes.

The limits are round figures that a reader would remark on. They are not measured uncertainties.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from analysis.signals.leads import STANDARD_LEADS
from webapp.clinical.comparison import leads
from webapp.ecg.recordings.each_lead import AXES
from webapp.ecg.recordings.measures import T_WAVES
from webapp.ecg.recordings.models import Result, Verdict
from webapp.ecg.recordings.templatetags.clinical import number

# One small square of the paper.
ST_SHIFT_MV = 0.1
# A T wave that changes its sign counts from two squares, and one that keeps it from four.
T_TURN_MV, T_CHANGE_MV = 0.2, 0.4
# A Q wave counts from this width and depth, and must have widened by more than a mark's error.
WIDE_Q_MS, DEEP_Q_MV, Q_CHANGE_MS = 30, 0.1, 15
# These two leads often begin downwards in health.
WITHOUT_Q_RULE = frozenset({"avr", "v1"})
# Posture alone turns the axes somewhat, and that of P is the least certain.
AXIS_SHIFT_DEG = {"p": 60, "qrs": 30, "t": 45}
LIMB_LEADS = frozenset(map(leads.key, STANDARD_LEADS[:6]))

Values = Mapping[str, Any]


@dataclass(frozen=True)
class Shift:
    # Empty for an axis.
    lead: str
    what: str
    before: str
    after: str


def comparable_leads(earlier: Result, later: Result) -> list[tuple[Values, Values]]:
    """Return the values of each lead that both measured in mV, with the cables in place."""
    before, after = _by_lead(earlier), _by_lead(later)
    return [(before[key], values) for key, values in after.items() if key in before]


def shifts(earlier: Result, later: Result) -> list[Shift]:
    pairs = comparable_leads(earlier, later)
    found = [shift for rule in (_st, _t, _q) for pair in pairs for shift in rule(*pair)]
    return [*found, *_axes(earlier, later)]


def _by_lead(result: Result) -> dict[str, Values]:
    if result.verdict == Verdict.UNREADABLE or not result.report["calibrated"]:
        return {}
    misplaced = LIMB_LEADS if "electrodes_swapped" in leads.codes_of(result) else frozenset()
    measured = {leads.key(each["lead"]): each for each in result.report.get("lead_values", ())}
    return {key: values for key, values in measured.items() if key not in misplaced}


def _st(before: Values, after: Values) -> Iterator[Shift]:
    for key, what in (("st_j_mv", _("ST at the J point")), ("st_mv", _("ST 60 ms after J"))):
        if _apart(before[key], after[key]) >= ST_SHIFT_MV:
            yield Shift(after["lead"], what, _mv(before[key]), _mv(after[key]))
            return


def _t(before: Values, after: Values) -> Iterator[Shift]:
    apart_mv = _apart(before["t_mv"], after["t_mv"])
    if apart_mv >= T_CHANGE_MV or (apart_mv >= T_TURN_MV and before["t_mv"] * after["t_mv"] < 0):
        what = T_WAVES.get(after["t_wave"]) if after["t_wave"] != before["t_wave"] else None
        label = _("T wave") if what is None else _("Now: %s") % what
        yield Shift(after["lead"], label, _mv(before["t_mv"]), _mv(after["t_mv"]))


def _q(before: Values, after: Values) -> Iterator[Shift]:
    wider = max(before, after, key=lambda values: values["q_ms"])
    counts = wider["q_ms"] >= WIDE_Q_MS and -(wider["q_mv"] or 0) >= DEEP_Q_MV
    has_changed = _apart(before["q_ms"], after["q_ms"]) >= Q_CHANGE_MS
    if counts and has_changed and leads.key(after["lead"]) not in WITHOUT_Q_RULE:
        sizes = (
            f"{number(each['q_ms'], 0)} {_('ms')}, {_mv(each['q_mv'])}"
            if each["q_ms"]
            else _("none")
            for each in (before, after)
        )
        yield Shift(after["lead"], _("Q wave"), *sizes)


def _axes(earlier: Result, later: Result) -> Iterator[Shift]:
    if Verdict.UNREADABLE in (earlier.verdict, later.verdict):
        return
    first, second = (result.report.get("axes_deg") or {} for result in (earlier, later))
    for axis in AXES:
        before, after = first.get(axis.key), second.get(axis.key)
        apart_deg = _apart(before, after)
        if min(apart_deg, 360 - apart_deg) >= AXIS_SHIFT_DEG[axis.key]:
            yield Shift("", str(axis.label), f"{number(before, 0)}°", f"{number(after, 0)}°")


def _apart(before: float | None, after: float | None) -> float:
    return 0 if before is None or after is None else round(abs(after - before), 3)


def _mv(height: float | None) -> str:
    return f"{number(height, 2)} {_('mV')}"
