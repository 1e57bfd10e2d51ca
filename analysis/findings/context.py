"""What a rule must know besides the measurement."""

from dataclasses import dataclass

from analysis.options import Options, Thresholds

LIMB_LEADS = ("I", "II", "III", "aVR", "-aVR", "aVL", "aVF")
# Nobody sits still for longer, so a longer recording is judged as an ambulatory one.
LONGEST_RESTING_S = 330.0


@dataclass(frozen=True)
class Context:
    # The standard lead, or None when the channel's name does not tell.
    lead: str | None
    calibrated: bool
    options: Options
    duration_s: float
    # The recorder's high-pass filter, if one is declared, and whether the cleaning undid it.
    high_pass_hz: float | None = None
    is_high_pass_undone: bool = False

    @property
    def is_distorted(self) -> bool:
        return bool(self.high_pass_hz) and not self.is_high_pass_undone

    @property
    def can_be_scored(self) -> bool:
        return self.lead == "I" and self.calibrated and not self.is_distorted

    @property
    def limits(self) -> Thresholds:
        return self.options.thresholds

    @property
    def at_rest(self) -> bool:
        return self.options.condition == "rest"

    @property
    def is_long(self) -> bool:
        return self.duration_s > LONGEST_RESTING_S

    @property
    def limb_lead(self) -> bool:
        return self.lead in LIMB_LEADS
