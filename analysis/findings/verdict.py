"""Gathering the findings into one verdict."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from analysis.findings import notes, unreadable
from analysis.findings.catalogue import (
    GRAVEST_FIRST,
    OF_BETA_T,
    finding,
    gravest_first,
    reaches,
    revised,
)
from analysis.findings.clipping import clipping
from analysis.findings.context import Context
from analysis.findings.cycle import cycle_findings
from analysis.findings.ectopy import ectopy_findings
from analysis.findings.episodes import oscillation_findings
from analysis.findings.rhythm import rate_findings, rhythm_findings
from analysis.findings.stages import Stages
from analysis.recording import Channel
from analysis.result import Finding, Verdict
from analysis.signals.leads import in_usual_order

# A long recording crosses every limit now and then, by posture or by chance. A shift of the ST
# segment, a rate or a wide complex counts from two windows in a row, and any other from five.
EPISODE_WINDOWS = 5
SHORT_EPISODE_WINDOWS = 2
SHORT_EPISODES = frozenset({"st_elevation", "st_depression", "slow_rate", "fast_rate", "wide_qrs"})
# T waves that have no β_T however clean the signal is.
WITHOUT_BETA_T = ("flat", "biphasic")


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    findings: tuple[Finding, ...]
    notes: tuple[Finding, ...]
    leads_read: tuple[str, ...] = ()

    def for_portrait_in(self, lead: str | None, stages: Stages, context: Context) -> "Judgement":
        """Return it with the note on β_T that another lead's portrait calls for."""
        kept = [each for each in self.notes if each.code != "rule_outside_lead_i"]
        if lead != "I" and stages.measurement and stages.measurement.symmetry:
            kept.append(finding("rule_outside_lead_i", threshold=context.limits.beta_t))
        return replace(self, notes=gravest_first(kept))


def judge(channel: Channel, stages: Stages, context: Context) -> Judgement:
    """An obstacle forbids a mild verdict, but never hides what was found in spite of it."""

    def listed(*groups: list[Finding]) -> tuple[Finding, ...]:
        return gravest_first(
            each if each.leads else revised(each, leads=(channel.name,) if len(read) < 2 else ())
            for group in groups
            for each in group
        )

    read = _leads_read(channel, stages)
    found = _findings(channel, stages, context)
    findings = [each for each in found if reaches(each, "borderline")]
    remarks = [each for each in found if not reaches(each, "borderline")]
    obstacles = list(_obstacles(channel, stages))
    if stages.rhythm.atria.is_illegible and not any(map(_outweighs_noise, findings)):
        return Judgement("unreadable", listed([finding("too_noisy")]), listed(findings, remarks))
    if any(reaches(each, "attention") for each in findings):
        # The result has its own place for why there is no β_T.
        remarks += [obstacle for obstacle in obstacles if obstacle.code != "no_beta_t"]
        return Judgement("attention", listed(findings), listed(remarks), read)
    if obstacles:
        return Judgement("unreadable", listed(obstacles), listed(findings, remarks))
    verdict: Verdict = "borderline" if findings else "normal"
    return Judgement(verdict, listed(findings), listed(remarks), read)


def _outweighs_noise(found: Finding) -> bool:
    """Noise gives rise to most findings. Another recording settles those that can wait for it."""
    return found.severity == "urgent" or found.code in (
        "ventricular_tachycardia",
        "fast_oscillation",
    )


def _leads_read(channel: Channel, stages: Stages) -> tuple[str, ...]:
    if not (stages.leads and stages.measurement and stages.measurement.leads):
        return (channel.name,)
    recorded = stages.leads.names[: stages.leads.recorded_count]
    return in_usual_order(name for name in recorded if name in stages.measurement.leads.cycles)


def _findings(channel: Channel, stages: Stages, context: Context) -> list[Finding]:
    beats, measurement = stages.beats, stages.measurement
    is_paced = stages.rhythm.is_paced
    found = [
        *rate_findings(stages.heart_rate_bpm, context),
        *rhythm_findings(stages, context),
        *ectopy_findings(stages, context),
        *oscillation_findings(stages.rhythm.oscillations),
        *clipping(channel, beats.time_s[beats.usable]),
        *notes.signal_left_out(stages.rejected),
    ]
    if measurement and stages.chosen is not None:
        window = stages.windows[stages.chosen]
        found += notes.measurement_notes(measurement, context)
        found += [
            revised(each, start_s=window.start_s, end_s=window.end_s)
            for each in cycle_findings(measurement, stages.score, context, is_paced=is_paced)
        ]
    if len(stages.windows) > 1:
        found += _passing(stages, context, is_paced=is_paced)
    # The first of each code is then its gravest, and the whole recording's if they tie.
    return list({each.code: each for each in reversed(gravest_first(found))}.values())


def _obstacles(channel: Channel, stages: Stages) -> Iterator[Finding]:
    if little := unreadable.too_little_signal(channel.duration_s, stages.rejected):
        yield little
    if stages.measurement is None:
        yield unreadable.rate_too_low(channel) or unreadable.too_few_cycles()
    elif not (found := stages.measurement).symmetry and found.waves.t_wave not in WITHOUT_BETA_T:
        # Where other leads show the T wave, the verdict does not hang on this one's.
        cycles = found.leads.cycles.values() if found.leads else ()
        if not any(cycle.beta_t for cycle in cycles):
            yield unreadable.no_beta_t(found.reason)


def _passing(stages: Stages, context: Context, *, is_paced: bool) -> Iterator[Finding]:
    """Yield what holds for a part of the recording only, at its longest stretch of each degree."""
    windows = stages.windows
    by_window = [list(rate_findings(window.heart_rate_bpm, context)) for window in windows]
    for number, measurement in stages.measurements.items():
        by_window[number] += cycle_findings(measurement, None, context, is_paced=is_paced)
    codes = dict.fromkeys(each.code for found in by_window for each in found)
    for code in (code for code in codes if code not in OF_BETA_T):
        least = SHORT_EPISODE_WINDOWS if code in SHORT_EPISODES else EPISODE_WINDOWS
        for severity in GRAVEST_FIRST[:-1]:
            hits = [
                next((f for f in found if f.code == code and reaches(f, severity)), None)
                for found in by_window
            ]
            stretches = groupby(zip(windows, hits, strict=True), lambda pair: pair[1] is not None)
            longest = max((list(pairs) for hit, pairs in stretches if hit), key=len, default=[])
            if len(longest) >= (least if context.is_long else 1):
                mildest = gravest_first(hit for _, hit in longest if hit)[-1]
                start_s, end_s = longest[0][0].start_s, longest[-1][0].end_s
                yield revised(mildest, start_s=start_s, end_s=end_s, is_episode=True)
                break
