"""The analysis, stage by stage."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeVar

from analysis.beats.fusion import Fused, fuse
from analysis.beats.pacing import paced_beats
from analysis.beats.quality import find_readable_beats
from analysis.cleaning.baseline import remove_baseline
from analysis.cleaning.high_pass import declared_high_pass_hz, filter_design, undo_high_pass
from analysis.cleaning.hum import Hum, remove_hum
from analysis.cleaning.lead_set import LeadSet, as_long, gather_leads
from analysis.cleaning.noise import suppress_noise
from analysis.cleaning.resampling import condition
from analysis.cycles.atypical import label_cycles
from analysis.cycles.corrections import oriented, relabelled
from analysis.cycles.reference import compare_cycles
from analysis.cycles.shape_groups import shape_groups
from analysis.cycles.trajectories import cycle_bounds
from analysis.findings import unreadable
from analysis.findings.context import Context
from analysis.findings.notes import is_left_out, with_lead_notes
from analysis.findings.person import with_person
from analysis.findings.report import report, report_unreadable
from analysis.findings.stages import Stages
from analysis.findings.verdict import judge
from analysis.measurement.averaged_cycle import Measurement, measure, representative
from analysis.measurement.leads.pattern_inputs import pattern_inputs
from analysis.measurement.leads.patterns import match_patterns
from analysis.measurement.score import repolarisation_score
from analysis.options import Options
from analysis.recording import Channel, Recording
from analysis.result import Finding, Result
from analysis.rhythm.account import read_rhythm, with_rhythm
from analysis.rhythm.episodes import find_episodes
from analysis.rhythm.families import beat_families
from analysis.rhythm.kinds import vote_on_beats
from analysis.rhythm.oscillating import truly_rejected, without_beats, without_fibrillation
from analysis.rhythm.ventricles import Oscillations, find_oscillations
from analysis.signals.arrays import Floats, Indices
from analysis.signals.beat_series import Beats
from analysis.signals.leads import (
    STANDARD_LEADS,
    first_leads,
    lead_named,
    named_channel,
    other_leads,
)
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
    """Analyse every usable ECG lead. `progress` is called now and then with the share done."""
    options = with_person(options or Options(), recording)
    recording = oriented(recording, options.corrections)
    results = []
    for channel in first_leads(recording, options.lead, options.portrait_lead):
        results.append(_analyze(recording, channel, options, progress or (lambda share: None)))
        if results[-1].heart_rate_bpm is not None and not is_left_out(results[-1], channel.name):
            return with_lead_notes(recording, results[-1], results[:-1])
    with_beats = (result for result in results if result.heart_rate_bpm is not None)
    return next(with_beats, max(results, key=lambda result: result.urgent))


def warm_up() -> None:
    """Compile the kernels, or load them from their cache, before a real recording waits."""
    (lead,) = simulate(Model(duration_s=10)).recording.channels
    analyze(Recording(tuple(replace(lead, name=name) for name in STANDARD_LEADS)))


def _analyze(
    recording: Recording, channel: Channel, options: Options, progress: Progress
) -> Result:
    """Time the beats and choose the typical cycles in this channel, and read the others with it."""
    corrections = options.corrections
    if obstacle := unreadable.before_analysis(channel):
        return report_unreadable(recording, channel, options, obstacle)

    recorded = condition(channel)
    lead, hum = remove_hum(recorded, channel.rate_hz)
    others = [] if options.lead else other_leads(recording, channel)
    leads = gather_leads(channel.name, lead, others) if others else None
    progress(HUM_DONE)

    edges_s = window_edges_s(len(lead.samples) / lead.rate_hz)
    traces = leads or LeadSet.of_one(channel.name, lead)
    fused, oscillations, obstacle = _find_beats(traces, hum, options, edges_s)
    rejected = truly_rejected(fused.rejected, oscillations)
    if obstacle:
        return report_unreadable(recording, channel, options, obstacle, rejected, oscillations)
    beats = fused.in_first_lead
    windows = members_by_window(beats.time_s, edges_s)
    progress(BEATS_DONE)

    high_pass_hz = declared_high_pass_hz(channel, options.high_pass_hz)
    design = None
    if high_pass_hz and not channel.has_unknown_filter:
        design = filter_design(lead.samples, beats, high_pass_hz)
    context = Context(
        lead_named(channel.name),
        channel.calibrated,
        options,
        channel.duration_s,
        high_pass_hz,
        is_high_pass_undone=design is not None,
    )

    def levelled(samples: Floats, by: Beats) -> Floats:
        if high_pass_hz and design:
            samples = undo_high_pass(samples, lead.rate_hz, high_pass_hz, design)
        return remove_baseline(samples, by, windows)

    samples, noise = suppress_noise(levelled(lead.samples, beats), beats)
    if leads:
        leads = replace(leads, samples=levelled(leads.samples, fused.beats))
        # In counts, I and II may have gains of their own.
        leads = leads.with_derived() if channel.calibrated else leads

    bounds = cycle_bounds(beats, len(samples))
    comparisons = {
        number: compare_cycles(samples, beats, bounds, members)
        for number, members in _with_progress(
            list(enumerate(windows)), progress, CLEANING_DONE, COMPARISON_DONE
        )
        if beats.usable[members].any()
    }
    compared = list(comparisons.values())
    automatic = label_cycles(beats, compared)
    labels = relabelled(automatic, beats, corrections)
    traces = leads or LeadSet.of_one(channel.name, replace(lead, samples=samples))
    votes = vote_on_beats(traces, samples, fused.beats, bounds, windows, automatic, compared)
    spiked = paced_beats([channel, *others], beats.time_s)
    included = labels.typical & ~automatic.typical
    rhythm = read_rhythm(traces, fused.beats, votes, spiked, oscillations, included, automatic)
    labels = with_rhythm(labels, rhythm, compared)

    measured = partial(measure, samples, beats, labels, corrections=corrections, leads=leads)
    measurable = [] if unreadable.rate_too_low(channel) else list(comparisons.items())
    measurements = {
        number: measurement
        for number, comparison in _with_progress(measurable, progress, COMPARISON_DONE, 1.0)
        if (measurement := measured(comparison, fibrillating=rhythm.lacks_p(comparison)))
    }
    if context.calibrated:
        measurements = {number: _with_patterns(each) for number, each in measurements.items()}
    chosen = representative(measurements)
    score = None
    if chosen is not None and context.can_be_scored and not measurements[chosen].is_swapped:
        score = repolarisation_score(measurements[chosen], options.thresholds.repolarisation_score)

    stages = Stages(
        samples=lead.with_gaps(samples),
        recorded=lead.with_gaps(recorded.samples),
        hum=hum,
        noise=noise,
        leads=leads,
        beats=fused.beats,
        rhythm=rhythm,
        episodes=find_episodes(fused.beats, rhythm, rejected, options.thresholds, edges_s[-1]),
        rejected=rejected,
        bounds=bounds,
        edges_s=edges_s,
        labels=labels,
        shape_groups=shape_groups(samples, beats, automatic.shape),
        families=beat_families(samples, beats.rate_hz, bounds, labels, rhythm, compared),
        comparisons=comparisons,
        measurements=measurements,
        chosen=chosen,
        score=score,
    )
    if context.calibrated:
        stages = stages.with_flat_t_below(context.limits.low_t_mv)
    judgement = judge(channel, stages, context)
    if leads and (wanted := options.portrait_lead):
        shown = named_channel(recording, wanted)
        if shown.name != channel.name and shown.name in leads.names:
            channel, stages = shown, _drawn_in(shown, stages, beats, windows, context)
            judgement = judgement.for_portrait_in(lead_named(shown.name), stages, context)
    return report(recording, channel, context, stages, judgement)


def _find_beats(
    leads: LeadSet, hum: Hum | None, options: Options, edges_s: Floats
) -> tuple[Fused, Oscillations, Finding | None]:
    """Return the beats, the ventricular rhythms, and why there is no heartbeat if there is none."""
    lead = leads.lead(0)

    def outside(left_out_s: tuple[tuple[float, float], ...]) -> tuple[Fused, Finding | None]:
        find = partial(
            find_readable_beats,
            detector=options.detector,
            window_edges_s=edges_s,
            left_out_s=left_out_s,
        )
        own = find(lead)
        obstacle = unreadable.no_heartbeat(own[0], lead, hum)
        return fuse(own, None if obstacle else leads, find), obstacle

    fused, obstacle = outside(options.corrections.left_out_s)
    oscillations = find_oscillations(leads, fused.beats, fused.rejected)
    if obstacle and oscillations.episodes:
        # An episode makes its whole minute look like noise, the beats around it too.
        spans_s = ((each.start_s, each.end_s) for each in oscillations.episodes)
        fused, obstacle = outside((*options.corrections.left_out_s, *spans_s))
    fused = without_fibrillation(fused, oscillations, edges_s[-1])
    obstacle = obstacle or unreadable.no_heartbeat(fused.in_first_lead, lead, hum)
    return fused, without_beats(oscillations, edges_s[-1]) if obstacle else oscillations, obstacle


def _with_patterns(found: Measurement) -> Measurement:
    inputs = found.leads and pattern_inputs(
        found.leads, found.pr_ms, found.qtc_ms, found.interval_s
    )
    return replace(found, patterns=match_patterns(inputs)) if inputs else found


def _drawn_in(
    channel: Channel, stages: Stages, beats: Beats, windows: list[Indices], context: Context
) -> Stages:
    """Return the stages with the portrait of another lead, from the same beats and cycles."""
    assert stages.leads is not None
    lead = stages.leads.lead(stages.leads.names.index(channel.name))
    samples, noise = suppress_noise(lead.samples.copy(), beats)
    comparisons = {
        number: compare_cycles(samples, beats, stages.bounds, windows[number])
        for number in stages.comparisons
    }
    distance = stages.labels.distance.copy()
    for comparison in comparisons.values():
        distance[comparison.members] = comparison.distance
    labels = replace(stages.labels, distance=distance)
    measured = partial(measure, samples, beats, labels, corrections=context.options.corrections)
    lacks_p = {number: stages.rhythm.lacks_p(each) for number, each in stages.comparisons.items()}
    measurements = {
        number: replace(own, leads=shared.leads, patterns=shared.patterns)
        for number, shared in stages.measurements.items()
        if (own := measured(comparisons[number], fibrillating=lacks_p[number]))
    }
    recorded = as_long(condition(channel), len(samples), lead.rate_hz)
    drawn = replace(
        stages,
        samples=lead.with_gaps(samples),
        recorded=lead.with_gaps(recorded.samples),
        noise=noise,
        labels=labels,
        comparisons=comparisons,
        measurements=measurements,
    )
    return drawn.with_flat_t_below(context.limits.low_t_mv) if context.calibrated else drawn


def _with_progress(
    items: list[Item], progress: Progress, start: float, end: float
) -> Iterator[Item]:
    for done, item in enumerate(items, 1):
        yield item
        progress(start + (end - start) * done / len(items))
