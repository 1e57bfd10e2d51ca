"""Gathering the findings into one verdict."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from analysis.findings import notes, trace, unreadable
from analysis.findings.context import Context, clock
from analysis.findings.rhythm import rate_findings, rhythm_findings
from analysis.findings.shape import BORDERLINE, score_findings, shape_findings
from analysis.findings.stages import Stages
from analysis.recording import Channel
from analysis.result import Finding, Verdict

# One window in many may cross a limit by chance; this many in a row are an episode.
EPISODE_WINDOWS = 2
FEW_WINDOWS = 4


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    findings: tuple[Finding, ...]
    notes: tuple[Finding, ...]


def judge(channel: Channel, stages: Stages, context: Context) -> Judgement:
    """An obstacle forbids "no findings", but never hides what was found in spite of it."""
    findings = list(_findings(channel, stages, context))
    findings += list(_episodes(stages, context, findings))
    obstacles = list(_obstacles(channel, stages))
    remarks = list(_notes(channel, stages, context, findings))
    if any(finding.code != BORDERLINE for finding in findings):
        # The result has its own place for why there is no β_T.
        remarks += [obstacle for obstacle in obstacles if obstacle.code != "no_beta_t"]
        return Judgement("attention", tuple(findings), tuple(remarks))
    if obstacles:
        return Judgement("unreadable", tuple(obstacles), tuple(remarks))
    return Judgement("borderline" if findings else "normal", tuple(findings), tuple(remarks))


def _findings(channel: Channel, stages: Stages, context: Context) -> Iterator[Finding]:
    beats, measurement = stages.beats, stages.measurement
    if measurement:
        span = measurement.waves.qrs_span
        yield from trace.fast_oscillation(stages.samples, beats, stages.rejected, span)
        yield from shape_findings(measurement, context)
    if stages.score:
        yield from score_findings(stages.score, context)
    yield from rate_findings(stages.heart_rate_bpm, context)
    yield from rhythm_findings(beats, stages.labels, stages.rejected, context)
    yield from trace.pacing(channel, beats.time_s[beats.usable])


def _obstacles(channel: Channel, stages: Stages) -> Iterator[Finding]:
    if little := unreadable.too_little_signal(channel.duration_s, stages.rejected):
        yield little
    if stages.measurement is None:
        yield unreadable.rate_too_low(channel) or unreadable.too_few_cycles()
    elif stages.measurement.symmetry is None:
        yield unreadable.no_beta_t(stages.measurement.reason)


def _notes(
    channel: Channel, stages: Stages, context: Context, findings: list[Finding]
) -> Iterator[Finding]:
    if stages.measurement:
        yield from notes.measurement_notes(stages.measurement, context)
    if stages.score:
        yield from notes.score_notes(stages.score, context)
    yield from trace.clipping(channel, stages.beats.time_s[stages.beats.usable])
    yield from notes.recording_notes(stages.labels, stages.rejected, findings)


def _episodes(stages: Stages, context: Context, known: list[Finding]) -> Iterator[Finding]:
    """Yield what holds for a part of a long recording only, at its longest stretch."""
    windows = stages.windows
    by_window = [list(rate_findings(window.heart_rate_bpm, context)) for window in windows]
    for number, measurement in stages.measurements.items():
        by_window[number] += shape_findings(measurement, context)
    codes = dict.fromkeys(finding.code for findings in by_window for finding in findings)
    least = 1 if len(windows) <= FEW_WINDOWS else EPISODE_WINDOWS
    for code in codes:
        if code == BORDERLINE or any(finding.code == code for finding in known):
            continue
        hits = [next((f for f in findings if f.code == code), None) for findings in by_window]
        stretches = groupby(zip(windows, hits, strict=True), lambda pair: pair[1] is not None)
        longest = max((list(pairs) for hit, pairs in stretches if hit), key=len)
        if len(longest) >= least and (finding := longest[len(longest) // 2][1]):
            start, end = clock(longest[0][0].start_s), clock(longest[-1][0].end_s)
            yield Finding(code, f"From {start} to {end}: {finding.message}")
