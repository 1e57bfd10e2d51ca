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


# Each app adds its own in `listeners.py`. The keys are stored with the studies.
KINDS: dict[str, Kind] = {}
