"""A result in a few lines for the terminal."""

from analysis import Result

VERDICTS = {
    # Not "normal": one lead cannot rule disease out.
    "normal": "No findings",
    "borderline": "Borderline",
    "attention": "Needs attention",
    "unreadable": "Unreadable",
}


def summary(result: Result) -> str:
    lines = [f"- {finding.severity.title()}: {finding.message}" for finding in result.findings]
    lead = result.lead.removeprefix("Lead ")
    lines.append(f"Lead {lead}, {result.duration_s:.0f} s at {result.sampling_rate_hz:g} Hz")
    if result.verdict != "unreadable":
        atypical = sum(cycle.atypical for cycle in result.cycles)
        rate = f", {result.heart_rate_bpm:.0f} bpm" if result.heart_rate_bpm else ""
        lines.append(f"{len(result.cycles):,} beats, {atypical:,} atypical{rate}")
        lines.append(_beta_t(result))
    lines += [f"Note: {note.message}" for note in result.notes]
    lines += [f"File: {warning}" for warning in result.warnings]
    verdict = "URGENT" if result.urgent else VERDICTS[result.verdict]
    return "\n  ".join([f"{result.file}: {verdict}", *lines])


def _beta_t(result: Result) -> str:
    if result.beta_t is None:
        return "β_T not measured"
    interval = result.beta_t_interval
    spread = f" ({interval[0]:.2f} to {interval[1]:.2f})" if interval else ""
    return f"β_T {result.beta_t:.2f}{spread}, threshold {result.options.thresholds.beta_t:g}"
