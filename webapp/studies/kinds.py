"""The kinds of study. They are named by dotted paths, so that only a worker loads their code."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Kind:
    # `compute(study, progress)` returns a summary for JSON and a dict of arrays.
    compute: str
    # If this says yes to a recording's `layout`, the study follows each automatic result.
    is_due: str = ""
    # It takes the shown result's lead, polarity and left-out stretches as parameters.
    follows_lead: bool = False


KINDS: dict[str, Kind] = {
    "many_leads": Kind(
        "webapp.leads.study.compute", "analysis.many_leads.selection.has_many_leads"
    ),
    "two_signals": Kind(
        "webapp.pulse.study.compute", "webapp.pulse.study.is_due", follows_lead=True
    ),
    "classifier": Kind("webapp.classifier.study.compute"),
}
