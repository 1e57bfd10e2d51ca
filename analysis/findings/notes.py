"""What a reader should know about a result, though it is no reason for the verdict."""

from collections.abc import Iterator

from analysis.cycles.atypical import Labels
from analysis.findings.context import Context
from analysis.measurement.averaged_cycle import Measurement
from analysis.measurement.score import Score
from analysis.result import Finding, Stretch


def measurement_notes(measurement: Measurement, context: Context) -> Iterator[Finding]:
    waves, rule = measurement.waves, f"The {context.limits.beta_t:g} rule"
    downward = waves.qrs_span - waves.r_amplitude > waves.r_amplitude
    if downward and context.lead in ("I", "II", None):
        if waves.t_wave == "inverted" and (waves.p_amplitude or 0) <= 0:
            yield Finding(
                "electrodes_swapped",
                "All the waves point down, so the electrodes may be swapped. β_T is the same "
                "either way. Flip the polarity, or check them and record again.",
            )
        else:
            yield Finding("negative_qrs", "The QRS complex points down.")
    if measurement.symmetry and context.lead != "I":
        lead = f"is lead {context.lead}" if context.lead else "lead is not known to be lead I"
        yield Finding("rule_outside_lead_i", f"{rule} was made for lead I, and this {lead}.")
    if measurement.symmetry and not context.at_rest:
        yield Finding(
            "rule_outside_rest",
            f"{rule} holds at rest only. Healthy people pass it after exertion, so here it does "
            "not count towards the verdict.",
        )
    if not context.calibrated:
        yield Finding(
            "uncalibrated",
            "The signal has no calibration, so the ST level and the heights of the waves are not "
            "judged.",
        )


def score_notes(score: Score, context: Context) -> Iterator[Finding]:
    if score.flagged and not (score.raised_by_st_t and context.at_rest):
        why = "not for the ST segment or T wave" if context.at_rest else "it holds at rest only"
        yield Finding(
            "repolarisation_score",
            f"The repolarisation score is above its threshold, but {why}, so it does not count "
            "towards the verdict.",
        )


def recording_notes(
    labels: Labels, rejected: tuple[Stretch, ...], findings: list[Finding]
) -> Iterator[Finding]:
    count = int(labels.extrasystole.sum())
    if count and all(finding.code != "frequent_extrasystoles" for finding in findings):
        told = "One extrasystole was" if count == 1 else f"{count} extrasystoles were"
        yield Finding("extrasystoles", f"{told} found and left out of the average.")
    if rejected := tuple(stretch for stretch in rejected if stretch.cause != "excluded"):
        lost_s = sum(stretch.end_s - stretch.start_s for stretch in rejected)
        yield Finding(
            "signal_left_out", f"{lost_s:.1f} s of noisy or missing signal were left out."
        )
