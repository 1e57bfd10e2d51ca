"""Findings on the averaged cycle: the shapes of Gritsenko and Fainzilberg's figure 2, and more."""

from collections.abc import Iterator

from analysis.findings.context import Context
from analysis.measurement.averaged_cycle import Measurement
from analysis.measurement.score import Score
from analysis.measurement.waves import Waves
from analysis.result import MV_DECIMALS, Finding

BORDERLINE = "beta_t_borderline"
# Leads in which a healthy heart may show a T wave of any sign, and a deep Q wave.
ANY_T_WAVE = ("III", "aVL", "V1")
ANY_Q_WAVE = ("III", "aVR", "aVL", "V1")
# A Q wave of this share of the limiting duration counts if it is also deep, and the reverse.
PARTLY = 0.6
# Between its two limits, a T wave is tall only at this share of its QRS complex.
TALL_SHARE_IN_LIMB = 0.4
TALL_SHARE_IN_CHEST = 0.75


def shape_findings(measurement: Measurement, context: Context) -> list[Finding]:
    return [
        *_t_wave(measurement.waves, context),
        *_st_segment(measurement.waves, context),
        *_q_wave(measurement.waves, context),
        *_intervals(measurement, context),
        *_symmetry(measurement, context),
    ]


def score_findings(score: Score, context: Context) -> Iterator[Finding]:
    # It was fitted on resting ECGs. QRS and PR raise it too, but have limits of their own.
    if score.flagged and score.raised_by_st_t and context.at_rest:
        yield Finding(
            "repolarisation_score",
            f"The repolarisation score is {score.value:.2f}, at or above its threshold of "
            f"{score.threshold:.2f}: the cycle resembles those seen in ischaemia.",
        )


def _mv(amplitude: float) -> str:
    """Word the value that the result holds, or the two could round to different hundredths."""
    return f"{round(amplitude, MV_DECIMALS):.2f} mV"


def _symmetry(measurement: Measurement, context: Context) -> Iterator[Finding]:
    # Healthy people pass the threshold after exertion; a note says so instead.
    if measurement.symmetry is None or not context.at_rest:
        return
    limit, beta_t = context.limits.beta_t, measurement.symmetry.beta_t
    low, high = measurement.symmetry.interval
    if low >= limit:
        yield Finding(
            "symmetric_t",
            f"The T wave has lost its usual slow rise and fast fall: β_T is {beta_t:.2f}, "
            f"and the threshold is {limit:g}.",
        )
    elif high >= limit:
        yield Finding(
            BORDERLINE,
            f"β_T is {beta_t:.2f}, too near the threshold of {limit:g} to tell: it lies between "
            f"{low:.2f} and {high:.2f}. A longer recording at rest may settle it.",
        )


def _t_wave(waves: Waves, context: Context) -> Iterator[Finding]:
    limits, height = context.limits, abs(waves.t_amplitude or 0.0)
    if context.calibrated and waves.t_wave == "upright" and height >= limits.tall_t_mv:
        share = TALL_SHARE_IN_LIMB if context.limb_lead else TALL_SHARE_IN_CHEST
        if height >= min(limits.tall_t_chest_mv, share * waves.qrs_span):
            yield Finding("tall_t", f"The T wave is unusually tall: {_mv(height)}.")
    if context.lead in ANY_T_WAVE:
        return
    if waves.t_wave == "flat":
        yield Finding("flat_t", "The T wave is flat.")
    elif waves.t_wave == "biphasic":
        yield Finding("biphasic_t", "The T wave is biphasic: it swings both ways.")
    elif context.lead == "aVR":
        if waves.t_wave == "upright":
            yield Finding("upright_t_in_avr", "The T wave is upright; in aVR it should point down.")
    elif waves.t_wave == "inverted":
        doubt = "" if context.lead else " The lead is not known; in a few leads that is normal."
        yield Finding("inverted_t", f"The T wave is inverted.{doubt}")
    elif waves.t_wave == "upright" and context.calibrated and height < limits.low_t_mv:
        yield Finding("flat_t", f"The T wave is nearly flat: {_mv(height)}.")


def _st_segment(waves: Waves, context: Context) -> Iterator[Finding]:
    if not context.calibrated:
        return
    limits, level = context.limits, waves.st_level
    elevation = limits.st_elevation_mv if context.limb_lead else limits.st_elevation_chest_mv
    depression = limits.st_depression_mv
    if context.lead == "aVR":
        # aVR faces the other way, so a healthy ST segment may lie low in it.
        depression = limits.st_elevation_mv
    if level <= -depression:
        yield Finding("st_depression", f"The ST segment is depressed by {_mv(-level)}.")
    elif level >= elevation:
        yield Finding("st_elevation", f"The ST segment is elevated by {_mv(level)}.")


def _q_wave(waves: Waves, context: Context) -> Iterator[Finding]:
    if context.lead in ANY_Q_WAVE or not waves.q_amplitude:
        return
    width = 1000 * waves.q_duration_s / context.limits.q_duration_ms
    depth = -waves.q_amplitude / (context.limits.q_to_r_ratio * waves.r_amplitude + 1e-30)
    if max(width, depth) >= 1 and min(width, depth) >= PARTLY:
        size = (
            f"{-100 * waves.q_amplitude / waves.r_amplitude:.0f} % of the R wave"
            if waves.r_amplitude > -waves.q_amplitude
            else "deeper than the R wave is tall"
        )
        yield Finding(
            "deep_q",
            f"The Q wave is wide and deep: {1000 * waves.q_duration_s:.0f} ms, and {size}.",
        )


def _intervals(measurement: Measurement, context: Context) -> Iterator[Finding]:
    limits, span = context.limits, measurement.waves.qrs_span
    if context.calibrated and span < limits.low_voltage_mv:
        yield Finding("low_voltage", f"The QRS complex is very small: {span:.2f} mV.")
    if (qrs_ms := measurement.qrs_ms) and qrs_ms >= limits.wide_qrs_ms:
        yield Finding("wide_qrs", f"The QRS complex is wide: {qrs_ms:.0f} ms.")
    if (pr_ms := measurement.pr_ms) and pr_ms >= limits.long_pr_ms:
        yield Finding("long_pr", f"The PR interval is long: {pr_ms:.0f} ms.")
    if (qtc_ms := measurement.qtc_ms) and qtc_ms >= limits.long_qtc_ms:
        yield Finding("long_qtc", f"The corrected QT interval is long: {qtc_ms:.0f} ms.")
