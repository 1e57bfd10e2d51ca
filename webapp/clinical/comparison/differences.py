"""How two results differ, and which differences are more than measuring twice would give."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from math import hypot

from django.utils.translation import gettext as _

from webapp.clinical.comparison import leads, repeatability
from webapp.ecg.recordings.measures import Measure
from webapp.ecg.recordings.models import Recording, Result, Verdict


@dataclass(frozen=True)
class Difference:
    measure: Measure
    before: float | None
    after: float | None
    uncertainty: float
    from_intervals: bool

    @property
    def change(self) -> float | None:
        """Of the values as they are shown, so that a row of the table adds up."""
        if self.before is None or self.after is None:
            return None
        step = Decimal(10) ** -self.measure.decimals
        before, after = (
            Decimal(str(value)).quantize(step, ROUND_HALF_UP) for value in (self.before, self.after)
        )
        turned = repeatability.change(self.measure.key, float(before), float(after))
        return round(turned, self.measure.decimals)

    @property
    def exceeds(self) -> bool:
        return self.change is not None and abs(self.change) > self.uncertainty


def difference(measure: Measure, before: Result, after: Result) -> Difference:
    values = value_of(measure, before), value_of(measure, after)
    intervals = [result.report.get(f"{measure.key}_interval") for result in (before, after)]
    if not all(intervals):
        return Difference(measure, *values, repeatability.LIMITS[measure.key], from_intervals=False)
    # The errors of two recordings are independent, so they add in quadrature.
    reach = hypot(*((high - low) / 2 for low, high in intervals))
    return Difference(measure, *values, round(reach, measure.decimals), from_intervals=True)


def value_of(measure: Measure, result: Result | None) -> float | None:
    if result is None or result.verdict == Verdict.UNREADABLE:
        return None
    value: float | None = result.report[measure.key]
    return value


def same_lead(first: Result, second: Result) -> bool:
    return leads.key(first.lead) == leads.key(second.lead)


def mismatches(first: Recording, second: Recording, *, conditions: bool = True) -> list[str]:
    """Return what, besides the heart, may make the two differ."""
    found = []
    if first.result and second.result and not same_lead(first.result, second.result):
        message = _("The leads differ (%s and %s). Shapes, amplitudes and β_T depend on the lead.")
        found.append(message % (first.result.lead, second.result.lead))
    if first.result and second.result and bool(first.result.leads) != bool(second.result.leads):
        found.append(
            _("One was read in several leads and the other in one, where intervals read shorter.")
        )
    if first.device != second.device:
        message = _("The devices differ (%s and %s). Their filters can change ST and the T wave.")
        found.append(message % (first.device or _("not stated"), second.device or _("not stated")))
    if conditions and first.condition != second.condition:
        message = _("The conditions differ (%s and %s). Load alone changes the rate, QT and β_T.")
        found.append(message % (first.get_condition_display(), second.get_condition_display()))
    return found
