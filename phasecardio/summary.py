"""A result in a few lines for the terminal."""

from collections import Counter
from dataclasses import asdict
from typing import get_args

from analysis import Result
from analysis.recording import Machine
from analysis.result import EpisodeKind

VERDICTS = {
    # Not "normal": one lead cannot rule disease out.
    "normal": "No findings",
    "borderline": "Borderline",
    "attention": "Needs attention",
    "unreadable": "Unreadable",
}
CLASSES = {"st_t": "ST/T change"}
EPISODES = {"av_block": "AV block"}
MEASUREMENTS = {
    "heart_rate_bpm": "{:g} bpm",
    "pr_ms": "PR {:g} ms",
    "qrs_ms": "QRS {:g} ms",
    "qt_ms": "QT {:g} ms",
    "qtc_ms": "QTc {:g} ms",
    "p_axis_deg": "P axis {:g}°",
    "qrs_axis_deg": "QRS axis {:g}°",
    "t_axis_deg": "T axis {:g}°",
}


def summary(result: Result) -> str:
    lines = [f"- {finding.severity.title()}: {finding.message}" for finding in result.findings]
    lead = result.lead.removeprefix("Lead ")
    lines.append(f"Lead {lead}, {result.duration_s:.0f} s at {result.sampling_rate_hz:g} Hz")
    if len(result.leads_read) > 1:
        lines.append(f"Leads read: {', '.join(result.leads_read)}")
    if result.verdict != "unreadable":
        atypical = sum(cycle.atypical for cycle in result.cycles)
        rate = f", {result.heart_rate_bpm:.0f} bpm" if result.heart_rate_bpm else ""
        rhythm = (result.rhythm or "not determined").replace("_", " ")
        lines.append(f"{len(result.cycles):,} beats, {atypical:,} atypical{rate}; rhythm: {rhythm}")
        lines.append(_beta_t(result))
    if counts := [
        f"{EPISODES.get(kind, kind.replace('_', ' '))} {count:,}"
        for kind, count in episode_counts(result).items()
        if count
    ]:
        lines.append(f"Episodes: {', '.join(counts)}")
    lines += _of_all_leads(result)
    lines += [f"Note: {note.message}" for note in result.notes]
    lines += _machine(result.machine) if result.machine else []
    lines += [f"File: {warning}" for warning in result.warnings]
    verdict = "URGENT" if result.urgent else VERDICTS[result.verdict]
    if result.machine and result.machine.is_acute:
        verdict += "; the recording machine says ACUTE"
    return "\n  ".join([f"{result.file}: {verdict}", *lines])


def episode_counts(result: Result) -> dict[str, int]:
    """Return a count for every kind, the gravest first."""
    counts = Counter(episode.kind for episode in result.episodes)
    return {kind: counts[kind] for kind in get_args(EpisodeKind)}


def _of_all_leads(result: Result) -> list[str]:
    axes = asdict(result.axes_deg) if result.axes_deg else {}
    scores = asdict(result.class_scores) if result.class_scores else {}
    parts = {
        "Axes": [f"{wave.upper()} {round(deg)}°" for wave, deg in axes.items() if deg is not None],
        "Class scores": [f"{CLASSES.get(name, name)} {p:.2f}" for name, p in scores.items()],
    }
    return [f"{label}: {', '.join(values)}" for label, values in parts.items() if values]


def _machine(machine: Machine) -> list[str]:
    lines = [f"Machine says: {statement}" for statement in machine.statements]
    values = [MEASUREMENTS[key].format(value) for key, value in machine.measurements.items()]
    return [*lines, f"Machine measured: {', '.join(values)}"] if values else lines


def _beta_t(result: Result) -> str:
    if result.beta_t is None:
        return "β_T not measured"
    interval = result.beta_t_interval
    spread = f" ({interval[0]:.2f} to {interval[1]:.2f})" if interval else ""
    return f"β_T {result.beta_t:.2f}{spread}, threshold {result.options.thresholds.beta_t:g}"
