"""Findings on the averaged cycle: the shapes of Gritsenko and Fainzilberg's figure 2, and more."""

from collections.abc import Iterator

from analysis.findings.catalogue import finding
from analysis.findings.context import Context
from analysis.measurement.waves import Waves
from analysis.result import MV_DECIMALS, Finding

# Leads in which a healthy heart may show a T wave of any sign, and a deep Q wave.
ANY_T_WAVE = ("III", "aVL", "V1")
ANY_Q_WAVE = ("III", "aVR", "aVL", "V1")
# Between its two limits, a T wave is tall only at this share of its QRS complex.
TALL_SHARE_IN_LIMB = 0.4
TALL_SHARE_IN_CHEST = 0.75
# The Fourth Universal Definition asks this much of a Q wave, and this depth of an inverted T.
LEAST_Q_MS, LEAST_Q_MV = 30.0, 0.1
LEAST_INVERSION_MV = 0.1
# Beyond these a value outweighs its measuring error.
ST_ERROR_MV, Q_ERROR_MS = 0.02, 4.0
# Early repolarisation lifts the ST segment under a far taller T wave. An acute elevation is at
# least this share of it.
ACUTE_ST_TO_T = 0.35
# After a deep S wave the ST segment rises by itself, and more so behind a recorder's filter. An
# acute elevation is this share of the S wave; one that is marked, the second.
ACUTE_ST_TO_S, MARKED_ST_TO_S = 0.5, 0.25
MARKED_ST_EXCESS_MV = 0.15
# Posture moves the ST segment of someone who walks about by less than this.
AMBULATORY_ST_MV = 0.1


def shape_findings(waves: Waves, context: Context) -> Iterator[Finding]:
    yield from _t_wave(waves, context)
    yield from _st_segment(waves, context)
    yield from _q_wave(waves, context)
    if context.calibrated and (span := waves.qrs_span) < context.limits.low_voltage_mv:
        yield finding("low_voltage", mv=round(span, MV_DECIMALS))


def points_down(waves: Waves) -> bool:
    return waves.qrs_span - waves.r_amplitude > waves.r_amplitude


def seems_swapped(waves: Waves, context: Context) -> bool:
    is_all_down = (
        points_down(waves) and waves.t_wave == "inverted" and (waves.p_amplitude or 0) <= 0
    )
    return is_all_down and context.lead in ("I", "II", None)


def _t_wave(waves: Waves, context: Context) -> Iterator[Finding]:
    limits, height = context.limits, round(abs(waves.t_amplitude or 0.0), MV_DECIMALS)
    if context.calibrated and waves.t_wave == "upright" and height >= limits.tall_t_mv:
        share = TALL_SHARE_IN_LIMB if context.limb_lead else TALL_SHARE_IN_CHEST
        if height >= min(limits.tall_t_chest_mv, share * waves.qrs_span):
            yield finding("tall_t", mv=height)
    if context.lead in ANY_T_WAVE:
        return
    # In a calibrated lead I the score weighs a doubtful T wave. Elsewhere nothing else does.
    is_unscored = context.lead == "I" and not context.calibrated
    is_deep = not context.calibrated or height >= LEAST_INVERSION_MV
    if waves.t_wave in ("flat", "biphasic"):
        yield finding(f"{waves.t_wave}_t", is_unscored=is_unscored)
    elif context.lead == "aVR":
        if waves.t_wave == "upright":
            yield finding("upright_t_in_avr", is_clear=is_deep)
    elif waves.t_wave == "inverted":
        yield finding("inverted_t", is_clear=is_deep, is_lead_unknown=not context.lead)


def _st_segment(waves: Waves, context: Context) -> Iterator[Finding]:
    if not context.calibrated:
        return
    limits, level = context.limits, round(waves.st_level, MV_DECIMALS)
    elevation = limits.st_elevation_mv if context.limb_lead else limits.st_elevation_chest_mv
    # aVR faces the other way, so a healthy ST segment may lie low in it.
    depression = limits.st_elevation_mv if context.lead == "aVR" else limits.st_depression_mv
    if level <= -depression:
        clear_mv = max(depression + ST_ERROR_MV, AMBULATORY_ST_MV if context.is_long else 0)
        yield finding("st_depression", mv=-level, is_clear=-level >= clear_mv)
    elif level >= elevation:
        at_j = waves.st_j_level
        is_clear = level >= elevation + ST_ERROR_MV
        is_acute = is_clear and _is_acute(level, at_j, elevation, waves, context)
        # A Holter's electrodes lie on the chest, where early repolarisation is at its largest.
        is_clear &= is_acute or not context.is_long
        j_mv = round(at_j, MV_DECIMALS)
        yield finding("st_elevation", mv=level, j_mv=j_mv, is_clear=is_clear, is_acute=is_acute)


def _is_acute(level: float, at_j: float, limit: float, waves: Waves, context: Context) -> bool:
    """Whether neither early repolarisation, a deep S wave nor swapped cables explain it."""
    if seems_swapped(waves, context) or level < ACUTE_ST_TO_T * (waves.t_amplitude or 0):
        return False
    s_depth = waves.qrs_span - waves.r_amplitude
    if level >= limit + MARKED_ST_EXCESS_MV:
        return level >= MARKED_ST_TO_S * s_depth
    return at_j >= limit and level >= ACUTE_ST_TO_S * s_depth


def _q_wave(waves: Waves, context: Context) -> Iterator[Finding]:
    q_ms, depth = round(1000 * waves.q_duration_s), -waves.q_amplitude
    if context.lead in ANY_Q_WAVE or q_ms < LEAST_Q_MS:
        return
    if context.calibrated and depth < LEAST_Q_MV:
        return
    is_deep = depth >= context.limits.q_to_r_ratio * waves.r_amplitude
    if is_deep or (context.calibrated and q_ms >= context.limits.q_duration_ms):
        q_mv = round(depth, MV_DECIMALS) if context.calibrated else None
        is_clear = is_deep and q_ms >= LEAST_Q_MS + Q_ERROR_MS
        yield finding("deep_q", q_ms=q_ms, q_mv=q_mv, is_clear=is_clear)
