"""The analysis, stage by stage."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

from analysis.beats.quality import find_readable_beats
from analysis.cleaning.baseline import remove_baseline
from analysis.cleaning.high_pass import declared_high_pass_hz, undo_high_pass
from analysis.cleaning.hum import remove_hum
from analysis.cleaning.noise import suppress_noise
from analysis.cleaning.resampling import condition
from analysis.cycles.atypical import label_cycles
from analysis.cycles.corrections import oriented, relabelled
from analysis.cycles.reference import compare_cycles
from analysis.cycles.shape_groups import shape_groups
from analysis.cycles.trajectories import cycle_bounds
from analysis.findings import unreadable
from analysis.findings.catalogue import finding
from analysis.findings.context import Context
from analysis.findings.person import with_person
from analysis.findings.report import report, report_unreadable
from analysis.findings.stages import Stages
from analysis.measurement.averaged_cycle import measure, representative
from analysis.measurement.score import repolarisation_score
from analysis.options import Options
from analysis.recording import Channel, Recording
from analysis.result import Result
from analysis.signals.leads import candidate_leads, lead_named
from analysis.signals.windows import members_by_window, window_edges_s
from analysis.simulator.model import Model, simulate

Progress = Callable[[float], None]
Item = TypeVar("Item")

# The share of the work that is done after each stage, for `progress`.
HUM_DONE = 0.1
BEATS_DONE = 0.25
CLEANING_DONE = 0.35
COMPARISON_DONE = 0.6


def analyze(
    recording: Recording, options: Options | None = None, *, progress: Progress | None = None
) -> Result:
    """Analyse one lead. `progress` is called now and then with the share that is done."""
    options = with_person(options or Options(), recording)
    results = []
    for channel in candidate_leads(recording, options.lead):
        results.append(_analyze_lead(recording, channel, options, progress or (lambda share: None)))
        if results[-1].heart_rate_bpm is not None:
            break
    else:
        return results[0]
    if channel not in recording.channels:
        note = finding("derived_lead", leads=(channel.name,))
    elif skipped := ", ".join(result.lead for result in results[:-1]):
        note = finding("other_lead", leads=(channel.name,), skipped=skipped)
    else:
        return results[0]
    return replace(results[-1], notes=(note, *results[-1].notes))


def warm_up() -> None:
    """Compile the kernels, or load them from their cache, before a real recording waits."""
    analyze(simulate(Model(duration_s=10)).recording)


def _analyze_lead(
    recording: Recording, channel: Channel, options: Options, progress: Progress
) -> Result:
    corrections = options.corrections
    channel = oriented(channel, corrections)
    if obstacle := unreadable.before_analysis(channel):
        return report_unreadable(recording, channel, options, obstacle)

    recorded = condition(channel)
    lead, hum = remove_hum(recorded, channel.rate_hz)
    progress(HUM_DONE)
    edges_s = window_edges_s(len(lead.samples) / lead.rate_hz)
    beats, rejected = find_readable_beats(lead, options.detector, edges_s, corrections.left_out_s)
    progress(BEATS_DONE)
    if obstacle := unreadable.no_heartbeat(beats, lead, hum):
        return report_unreadable(recording, channel, options, obstacle, rejected)

    high_pass_hz = declared_high_pass_hz(channel, options.high_pass_hz)
    restored = None
    if high_pass_hz and not channel.has_unknown_filter:
        restored = undo_high_pass(lead.samples, beats, high_pass_hz)
    if restored is not None:
        lead = replace(lead, samples=restored)
    context = Context(
        lead_named(channel.name),
        channel.calibrated,
        options,
        channel.duration_s,
        high_pass_hz,
        is_high_pass_undone=restored is not None,
    )

    windows = members_by_window(beats.time_s, edges_s)
    samples, noise = suppress_noise(remove_baseline(lead.samples, beats, windows), beats)
    bounds = cycle_bounds(beats, len(samples))
    comparisons = {
        number: compare_cycles(samples, beats, bounds, members)
        for number, members in _with_progress(
            list(enumerate(windows)), progress, CLEANING_DONE, COMPARISON_DONE
        )
        if beats.usable[members].any()
    }
    automatic = label_cycles(beats, list(comparisons.values()))
    labels = relabelled(automatic, beats, corrections)
    groups = shape_groups(samples, beats, automatic.shape)

    measurable = [] if unreadable.rate_too_low(channel) else list(comparisons.items())
    measurements = {
        number: measurement
        for number, comparison in _with_progress(measurable, progress, COMPARISON_DONE, 1.0)
        if (measurement := measure(samples, beats, labels, comparison, corrections.t_bounds_s))
    }
    chosen = representative(measurements)
    score = None
    if (
        chosen is not None
        and context.lead == "I"
        and context.calibrated
        and not context.is_distorted
    ):
        score = repolarisation_score(measurements[chosen], options.thresholds.repolarisation_score)

    stages = Stages(
        samples=lead.with_gaps(samples),
        recorded=lead.with_gaps(recorded.samples),
        hum=hum,
        noise=noise,
        beats=beats,
        rejected=rejected,
        bounds=bounds,
        edges_s=edges_s,
        labels=labels,
        shape_groups=groups,
        comparisons=comparisons,
        measurements=measurements,
        chosen=chosen,
        score=score,
    )
    return report(recording, channel, context, stages)


def _with_progress(
    items: list[Item], progress: Progress, start: float, end: float
) -> Iterator[Item]:
    for done, item in enumerate(items, 1):
        yield item
        progress(start + (end - start) * done / len(items))
