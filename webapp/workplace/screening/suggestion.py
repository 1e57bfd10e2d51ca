"""What the software suggests at the station, and why. Pure: no database and no clock.

Each rule gives reasons, and the gravest reason is the suggestion. docs/screening.md has the
limits' sources.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from django.utils.translation import gettext as _

from analysis.findings import catalogue, stored
from analysis.result import Finding
from webapp.clinical.norms import usual
from webapp.ecg.recordings.assessment import departs_upward, stored_policy, with_departure
from webapp.ecg.recordings.machine import acute_words
from webapp.ecg.recordings.rhythms import ATRIAL

Advice = Literal["fit", "repeat", "refer"]
GRAVEST_FIRST: tuple[Advice, ...] = ("refer", "repeat", "fit")

# T waves that have no β_T however clean the signal is.
WITHOUT_BETA_T = frozenset({"flat_t", "biphasic_t"})

# The length of a standard resting ECG; less says too little about the rhythm.
SHORTEST_S = 10
MOST_TAKES = 3
# Systolic and diastolic: stages 2 and 3 of the US guidance for commercial drivers.
HIGH_MMHG, VERY_HIGH_MMHG = (160, 100), (180, 110)
LOW_SYSTOLIC_MMHG = 90
# Coming in from heat or cold can pass for either of the outer two.
LOW_C, RAISED_C, FEVER_C = 35.0, 37.5, 38.0


@dataclass(frozen=True)
class Ecg:
    is_readable: bool = True
    # With the person's norm counted.
    findings: tuple[Finding, ...] = ()
    notes: tuple[Finding, ...] = ()
    # Against the person's norm: a status of `analysis.norm`, or None.
    standing: str | None = None
    # The findings that a clinician accepted with the norm; None if no norm is accepted.
    accepted: frozenset[str] | None = None
    departs_upward: bool = False
    # The papers' rule flags a fifth of the healthy, so under it β_T is judged by the norm alone.
    by_papers: bool = False
    # Why it cannot be read, if that is known.
    trouble: str = ""
    # What the recording machine called acute. It counts whatever we make of the signal.
    machine_alert: str = ""

    @classmethod
    def of(
        cls,
        report: Mapping[str, Any],
        standing: str | None,
        accepted: frozenset[str] | None,
        drift: float | None = None,
    ) -> "Ecg":
        """Read a result as `analysis.Result.to_dict` gives it."""
        findings, notes = stored.findings_of(report, _), stored.notes_of(report, _)
        alert = acute_words(report.get("machine"))
        if report["verdict"] == "unreadable":
            trouble = " ".join(found.message for found in findings)
            return cls(is_readable=False, trouble=trouble, machine_alert=alert)
        # Beside a finding these are only notes, so the verdict alone does not show them.
        obstacles = [note.message for note in notes if note.code in catalogue.OBSTACLES]
        if report["duration_s"] < SHORTEST_S:
            obstacles.append(_("It is shorter than %d s.") % SHORTEST_S)
        shapes = {f"{report['t_wave']}_t", *(found.code for found in findings)}
        has_t_wave = report["beta_t"] is not None or bool(WITHOUT_BETA_T & shapes)
        rises = departs_upward(standing, drift)
        return cls(
            is_readable=has_t_wave and not obstacles,
            findings=with_departure(findings, notes) if rises else findings,
            notes=notes,
            standing=standing,
            accepted=accepted,
            departs_upward=rises,
            by_papers=stored_policy(report) == "papers",
            trouble=" ".join(obstacles),
            machine_alert=alert,
        )

    @property
    def new_findings(self) -> tuple[Finding, ...]:
        new = usual.new_findings(self.findings, self.accepted, departs_upward=self.departs_upward)
        return tuple(f for f in new if not (self.by_papers and f.code in catalogue.OF_BETA_T))


@dataclass(frozen=True)
class Vitals:
    systolic_mmhg: int | None = None
    diastolic_mmhg: int | None = None
    temperature_c: float | None = None
    alcohol: str = ""
    complaints: str = ""


@dataclass(frozen=True)
class Reason:
    advice: Advice
    text: str
    is_urgent: bool = False


@dataclass(frozen=True)
class Suggestion:
    # The gravest first.
    reasons: tuple[Reason, ...]
    needs_retake: bool

    @property
    def decision(self) -> Advice:
        return self.reasons[0].advice

    @property
    def is_urgent(self) -> bool:
        return self.reasons[0].is_urgent

    def is_graver_than(self, decision: str) -> bool:
        milder = GRAVEST_FIRST[GRAVEST_FIRST.index(self.decision) + 1 :]
        return decision in milder


def suggest(
    takes: Sequence[Ecg],
    vitals: Vitals,
    *,
    before_rest: Vitals | None = None,
    hold: str | None = None,
) -> Suggestion:
    """Judge a visit by its takes, oldest first.

    `before_rest` is given if the person was sent to rest and has come back. `hold` is their
    open referral or a clinician's "not fit", as `Fitness.hold` gives it.
    """
    # What persists after rest is for a clinician.
    doubt: Advice = "repeat" if before_rest is None else "refer"
    reasons = [*_vitals(vitals, doubt)]
    if hold == "not_fit":
        reasons.append(Reason("refer", _("The person came after a clinician’s “not fit”.")))
    elif hold:
        reasons.append(Reason("refer", _("The person came with an open referral.")))
    if before_rest:
        reasons += _not_measured_again(before_rest, vitals)
    is_read = bool(takes) and takes[-1].is_readable
    # A retake mends a bad signal. It does not take back what an earlier take showed.
    for take in takes:
        reasons += _warnings(take, doubt)
    if is_read:
        reasons += _remarks(takes[-1])
        reasons += _against_norm(takes[-1], has_rested=before_rest is not None)
        reasons += (Reason("fit", note.message) for note in takes[-1].notes)
    else:
        reasons.append(_no_ecg(takes))
    ordered = sorted(
        dict.fromkeys(reasons),
        key=lambda reason: (GRAVEST_FIRST.index(reason.advice), not reason.is_urgent),
    )
    return Suggestion(tuple(ordered), bool(takes) and not is_read and ordered[0].advice != "refer")


def held_because(hold: str) -> str:
    if hold == "not_fit":
        return _("A clinician has found this person not fit.")
    return _("This person’s referral awaits a clinician.")


def is_routine(ecg: Ecg) -> bool:
    """Whether the recording holds nothing that a clinician has yet to see."""
    departs = ecg.standing in ("above", "below", "drifting")
    return not (ecg.new_findings or ecg.machine_alert or departs)


def _no_ecg(takes: Sequence[Ecg]) -> Reason:
    if not takes:
        return Reason("repeat", _("No ECG was recorded."))
    if sum(not take.is_readable for take in takes) >= MOST_TAKES:
        return Reason("refer", _("No ECG could be read in %d attempts.") % MOST_TAKES)
    return Reason("repeat", f"{_('The ECG cannot be read.')} {takes[-1].trouble}".strip())


def _warnings(ecg: Ecg, doubt: Advice) -> Iterator[Reason]:
    if ecg.machine_alert:
        text = _("The recording machine says: “%(words)s”") % {"words": ecg.machine_alert}
        yield Reason("refer", text, is_urgent=True)
    for found in ecg.new_findings:
        if found.severity == "urgent":
            yield Reason("refer", found.message, is_urgent=True)
        elif found.code in ATRIAL:
            # It is told from the rhythm, so it counts even where the T wave cannot be read.
            yield Reason("refer", found.message)
        elif found.severity == "attention":
            is_lasting = catalogue.is_lasting(found)
            # A poor signal mimics much, so only what can be nobody's norm counts in spite of it.
            if ecg.is_readable or (is_lasting and not catalogue.can_be_accepted(found)):
                is_news = ecg.accepted is not None and catalogue.can_be_accepted(found)
                text = _("New: %s") % found.message if is_news else found.message
                yield Reason("refer" if is_lasting else doubt, text)


def _remarks(ecg: Ecg) -> Iterator[Reason]:
    """What stops nobody is shown all the same."""
    if not (ecg.new_findings or ecg.machine_alert):
        yield Reason("fit", _("The ECG has no new findings."))
    for found in ecg.findings:
        if found.severity == "borderline" and found.code not in catalogue.OF_BETA_T:
            yield Reason("fit", _("Borderline, which stops nobody: %s") % found.message)


def _against_norm(ecg: Ecg, *, has_rested: bool) -> Iterator[Reason]:
    """Short of a finding that needs attention, β_T asks for one rest at most, and never refers."""
    if any(found.code in catalogue.OF_BETA_T for found in ecg.new_findings):
        return
    advice: Advice = "fit"
    if ecg.accepted is None:
        if any(found.code in catalogue.OF_BETA_T for found in ecg.findings):
            text = _("β_T is high, as in many healthy people. It counts once a norm is accepted.")
        else:
            text = _("No norm is accepted yet, so the ECG is judged by its findings alone.")
    elif ecg.standing == "above" and not has_rested:
        advice, text = "repeat", _("β_T is above this person’s accepted norm.")
    elif ecg.standing in ("above", "below", "drifting"):
        text = _("β_T departs from the norm. That alone bars nobody; a clinician will see it.")
    elif ecg.standing == "within":
        text = _("β_T is within this person’s accepted norm.")
    else:
        text = _("β_T cannot be compared, so the ECG is judged by new findings alone.")
    yield Reason(advice, text)


def _vitals(vitals: Vitals, doubt: Advice) -> Iterator[Reason]:
    yield from _pressure(vitals, doubt)
    yield from _temperature(vitals, doubt)
    if vitals.alcohol == "positive":
        yield Reason("refer", _("The alcohol test is positive."))
    if vitals.complaints.strip():
        yield Reason("refer", _("The person has complaints."))


def _pressure(vitals: Vitals, doubt: Advice) -> Iterator[Reason]:
    systolic, diastolic = vitals.systolic_mmhg, vitals.diastolic_mmhg

    def reaches(limits: tuple[int, int]) -> bool:
        return (systolic or 0) >= limits[0] or (diastolic or 0) >= limits[1]

    reading = f"{systolic or '—'}/{diastolic or '—'}"
    if reaches(VERY_HIGH_MMHG):
        yield Reason("refer", _("Blood pressure is very high: %s mmHg.") % reading)
    elif reaches(HIGH_MMHG):
        yield Reason(doubt, _("Blood pressure is high: %s mmHg.") % reading)
    elif systolic and systolic < LOW_SYSTOLIC_MMHG:
        yield Reason(doubt, _("Blood pressure is low: %s mmHg.") % reading)


def _temperature(vitals: Vitals, doubt: Advice) -> Iterator[Reason]:
    if (degrees := vitals.temperature_c) is None:
        return
    if degrees >= FEVER_C:
        yield Reason("refer", _("The person has a fever: %.1f °C.") % degrees)
    elif degrees >= RAISED_C:
        yield Reason(doubt, _("The temperature is raised: %.1f °C.") % degrees)
    elif degrees < LOW_C:
        yield Reason(doubt, _("The temperature is low: %.1f °C.") % degrees)


def _not_measured_again(before: Vitals, now: Vitals) -> Iterator[Reason]:
    """An empty field must not clear what sent the person to rest."""
    if now.systolic_mmhg is None and any(_pressure(before, "repeat")):
        yield Reason("repeat", _("Measure the blood pressure again: it was out of range."))
    if now.temperature_c is None and any(_temperature(before, "repeat")):
        yield Reason("repeat", _("Measure the temperature again: it was out of range."))
    if not now.alcohol and before.alcohol == "positive":
        yield Reason("repeat", _("Repeat the alcohol test: it was positive."))
