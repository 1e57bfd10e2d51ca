"""Which findings an accepted norm excuses, at the station and at home. Pure: no database."""

from collections.abc import Collection, Iterable

from analysis.findings import catalogue
from analysis.result import Finding


def key_of(found: Finding) -> str:
    """Return what an acceptance stores. To accept a borderline finding is not to accept worse."""
    return found.code if catalogue.reaches(found, "attention") else f"{found.code}:borderline"


def is_accepted(found: Finding, accepted: Collection[str]) -> bool:
    is_named = found.code in accepted or key_of(found) in accepted
    return is_named and catalogue.can_be_accepted(found)


def new_findings(
    findings: Iterable[Finding], accepted: Collection[str] | None, *, departs_upward: bool
) -> tuple[Finding, ...]:
    """Return what a clinician has yet to see. `accepted` is None until a norm is accepted."""

    def is_new(found: Finding) -> bool:
        if found.code in catalogue.OF_BETA_T:
            # Accepting a norm accepts its level of β_T, however high, but no rise from it.
            return catalogue.reaches(found, "attention") and (accepted is None or departs_upward)
        return catalogue.reaches(found, "borderline") and not is_accepted(found, accepted or ())

    return tuple(filter(is_new, findings))
