"""Putting what the stages found into a result."""

from dataclasses import replace
from typing import Literal

import numpy as np

from analysis.cycles.atypical import as_cycles
from analysis.evidence import Evidence
from analysis.findings.catalogue import gravest_first, revised
from analysis.findings.context import Context
from analysis.findings.episodes import oscillation_findings
from analysis.findings.report_leads import with_leads
from analysis.findings.stages import Stages
from analysis.findings.unreadable import rate_too_low, too_few_cycles
from analysis.findings.verdict import Judgement
from analysis.measurement.averaged_cycle import Measurement
from analysis.measurement.score import Score
from analysis.options import Options
from analysis.recording import Channel, Recording
from analysis.result import MV_DECIMALS, Finding, Noise, Result, Stretch
from analysis.rhythm.episodes import in_order, unreadable_episodes
from analysis.rhythm.variability import heart_rate_variability
from analysis.rhythm.ventricles import Oscillations
from analysis.signals.arrays import Floats


def report_unreadable(
    recording: Recording,
    channel: Channel,
    options: Options,
    obstacle: Finding,
    rejected: tuple[Stretch, ...] = (),
    oscillations: Oscillations | None = None,
) -> Result:
    """Return a result with no values, but with the trace as recorded, so that the cause shows."""
    samples = np.asarray(channel.samples)
    finite = np.isfinite(samples)
    centre = np.median(samples[finite]) if finite.any() else 0
    signal = np.where(finite, samples - centre, np.nan).astype(np.float32)
    result = _empty_result(recording, channel, options, signal, channel.rate_hz)
    oscillations, leads = oscillations or Oscillations(), (channel.name,)
    result = replace(
        result,
        findings=(revised(obstacle, leads=leads),),
        rejected=rejected,
        episodes=in_order([*oscillations.episodes, *unreadable_episodes(rejected)]),
    )
    found = gravest_first(revised(each, leads=leads) for each in oscillation_findings(oscillations))
    if not oscillations.episodes:
        return replace(result, notes=found)
    # What hides the beats is the gravest rhythm of all.
    return replace(
        result, verdict="attention", urgent=True, findings=found, leads_read=leads, rhythm="other"
    )


def report(
    recording: Recording, channel: Channel, context: Context, stages: Stages, judgement: Judgement
) -> Result:
    """Return the result for a lead that holds a heartbeat."""
    beats, rhythm, main = stages.beats, stages.rhythm, stages.main_rhythm
    sinus = stages.labels.typical & rhythm.normal & ~(rhythm.atria.without_p | rhythm.in_block)
    normal = np.isfinite(beats.interval_s) & sinus & np.roll(sinus, 1)
    nn_time_s, nn_ms = beats.time_s[normal], 1000 * beats.interval_s[normal]
    result = replace(
        _empty_result(recording, channel, context.options, stages.samples, beats.rate_hz),
        verdict=judgement.verdict,
        urgent=any(each.severity == "urgent" for each in judgement.findings),
        leads_read=judgement.leads_read,
        findings=judgement.findings,
        notes=judgement.notes,
        beta_t_reason=(rate_too_low(channel) or too_few_cycles()).message,
        heart_rate_bpm=stages.heart_rate_bpm,
        noise=_noise(stages, channel),
        rejected=stages.rejected,
        windows=stages.windows,
        window=stages.chosen,
        rhythm=main,
        episodes=stages.episodes,
        cycles=as_cycles(beats, stages.labels, rhythm.kinds),
        evidence=Evidence(
            signal=stages.samples,
            recorded=stages.recorded,
            rate_hz=beats.rate_hz,
            cycle_bounds=stages.bounds,
            nn_time_s=nn_time_s,
            nn_ms=nn_ms,
            shape_groups=stages.shape_groups,
            families=stages.families,
        ),
    )
    result = with_leads(result, stages, context)
    measurement = stages.measurement
    # A β_T from a scrap of signal must not reach a trend.
    if measurement is None or (measurement.symmetry and judgement.verdict == "unreadable"):
        return result
    result = _with_measurement(result, measurement, context)
    if main in ("atrial_fibrillation", "atrial_flutter"):
        result = replace(result, pr_ms=None)
    elif rhythm.atria.doubtful.mean() < 0.5:
        result = replace(result, hrv=heart_rate_variability(nn_time_s, nn_ms))
    return _with_score(result, stages.score) if stages.score else result


def _empty_result(
    recording: Recording, channel: Channel, options: Options, signal: Floats, rate_hz: float
) -> Result:
    return Result(
        file=recording.file,
        sampling_rate_hz=channel.rate_hz,
        duration_s=round(recording.duration_s, 3),
        leads=recording.leads,
        lead=channel.name,
        calibrated=channel.calibrated,
        verdict="unreadable",
        findings=(),
        warnings=recording.warnings,
        beta_t_reason="The recording cannot be read.",
        machine=recording.machine,
        options=options,
        evidence=Evidence(
            signal,
            signal,
            rate_hz,
            np.empty((0, 2), np.int64),
            np.empty(0),
            np.empty(0),
            np.empty(0, np.int64),
        ),
    )


def _noise(stages: Stages, channel: Channel) -> Noise:
    usable = stages.beats.usable
    level_mv = float(np.median(stages.noise.level[usable]))
    return Noise(
        hum_hz=stages.hum.mains_hz if stages.hum else None,
        level_uv=round(1000 * level_mv, 1) if channel.calibrated else None,
        robust_kurtosis=round(float(np.median(stages.noise.robust_kurtosis[usable])), 3),
    )


def _with_score(result: Result, score: Score) -> Result:
    return replace(
        result,
        repolarisation_score=score.value,
        repolarisation_flag=score.flagged,
        repolarisation_threshold=score.threshold,
        repolarisation_features=score.contributions,
    )


def _with_measurement(result: Result, measurement: Measurement, context: Context) -> Result:
    waves, symmetry = measurement.waves, measurement.symmetry

    def in_mv(amplitude: float | None) -> float | None:
        if amplitude is None or not context.calibrated:
            return None
        return round(amplitude, MV_DECIMALS)

    if symmetry:
        is_over = symmetry.beta_t >= context.limits.beta_t
        rule: Literal["normal", "attention"] = "attention" if is_over else "normal"
        result = replace(
            result,
            beta_t=symmetry.beta_t,
            beta_t_interval=symmetry.interval,
            beta_t_rule=None if context.is_distorted else rule,
        )
    return replace(
        result,
        beta_t_reason=measurement.reason,
        t_wave=waves.t_wave,
        alpha_qrs_deg=measurement.alpha_qrs_deg and round(measurement.alpha_qrs_deg, 1),
        sigma_qrs=round(measurement.sigma_qrs, 4),
        t_amplitude_mv=in_mv(waves.t_amplitude),
        st_mv=in_mv(waves.st_level),
        pr_ms=measurement.pr_ms,
        qrs_ms=measurement.qrs_ms,
        qt_ms=measurement.qt_ms,
        qtc_ms=measurement.qtc_ms,
        qtc_bazett_ms=measurement.qtc_bazett_ms,
        evidence=replace(
            result.evidence,
            averaged=measurement.cycle,
            boundaries=waves.boundaries,
            t_slopes=(symmetry.leading, symmetry.trailing) if symmetry else None,
            qrs_axis=measurement.qrs_axis,
            scale=measurement.comparison.scale,
        ),
    )
