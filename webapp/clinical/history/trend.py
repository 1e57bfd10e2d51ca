"""One measure over a person's recordings, by the time of recording."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, tzinfo
from itertools import takewhile
from typing import Any
from uuid import UUID

from django.db.models import F
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from webapp.clinical.history.models import Note
from webapp.clinical.norms import services as norms
from webapp.clinical.norms.models import DEPARTURES, Restart, Status
from webapp.ecg.recordings.assessment import label_of
from webapp.ecg.recordings.measures import CONVENTIONAL, Measure
from webapp.ecg.recordings.models import (
    Condition,
    Recording,
    RecordingQuerySet,
    Result,
    Verdict,
    mark_corrected,
)
from webapp.people.patients.models import Patient

BETA_T = Measure("beta_t", "β_T", "", 2, _("Symmetry of the T wave, with its 95 % interval"))
_conventional = {measure.key: measure for measure in CONVENTIONAL}
# By their columns in `Result`.
MEASURES = {
    measure.key: measure
    for measure in (
        BETA_T,
        _conventional["heart_rate_bpm"],
        Measure("repolarisation_score", _("Score"), "", 2, _("Repolarisation; higher is worse")),
        _conventional["qtc_ms"],
        _conventional["st_mv"],
        Measure("sigma_qrs", "σ_QRS", "", 3, _("How far typical cycles lie from the reference")),
        Measure("alpha_qrs_deg", "α_QRS", "°", 0, _("Angle of the QRS loop in the portrait")),
    )
}
HIGH_PASS_LABELS = {
    norms.HIGH_PASS_UNDONE: _("filter undone"),
    norms.HIGH_PASS_DISTORTS: _("distorted by its filter"),
}


@dataclass(frozen=True)
class Selection:
    """The period includes both its days, in the site's zone."""

    measure: Measure = BETA_T
    start: date | None = None
    end: date | None = None

    def holds(self, day: date) -> bool:
        return (self.start or day) <= day <= (self.end or day)

    def recordings(self, patient: Patient) -> RecordingQuerySet:
        rows, zone = Recording.objects.in_force().filter(patient=patient), patient.site.zone
        if self.start:
            rows = rows.filter(recorded_at__gte=datetime.combine(self.start, time.min, zone))
        if self.end:
            rows = rows.filter(recorded_at__lte=datetime.combine(self.end, time.max, zone))
        return rows


EVERYTHING = Selection()


def series(
    patient: Patient, selection: Selection = EVERYTHING, current: list[norms.Group] | None = None
) -> dict[str, Any] | None:
    """Group the points by lead, condition, device and filter: only like values are comparable.

    `current` is `norms.services.current(patient)`, for a caller that has it already.
    """
    measure, zone = selection.measure, patient.site.zone
    analysed = selection.recordings(patient).filter(job__result__isnull=False)
    rows = _rows(analysed, measure)
    measured = [row for row in rows if row["value"] is not None]
    if not measured:
        return None
    # `reverse` is too slow to call for each of hundreds of points.
    blank = str(UUID(int=0))
    url = reverse("recordings:detail", args=[blank]).replace(blank, "{}")
    words = {value: str(label) for value, label in Status.choices}
    groups: dict[tuple[str, ...], dict[str, Any]] = {}
    for row in measured:
        like = row["lead"].casefold(), row["condition"], row["device"], row["high_pass"]
        if like not in groups:
            groups[like] = _group(row)
        groups[like]["points"].append(_point(row, zone, url, words))
    threshold = None
    if measure is BETA_T:
        latest = Result.objects.only("options").get(job=measured[-1]["job"])
        threshold = latest.beta_t_threshold
        for found in norms.current(patient) if current is None else current:
            like = found.lead.casefold(), Condition.REST, found.device, found.high_pass
            group = groups.get(like)
            # A period that has ended must not borrow today's band.
            if group and found.norm and selection.end is None:
                group["band"] = [found.norm.low, found.norm.high]
    return {
        "measure": {
            "label": str(measure.label),
            "unit": str(measure.unit),
            "decimals": measure.decimals,
        },
        "threshold": threshold,
        "unmeasured": len(rows) - len(measured),
        "groups": sorted(groups.values(), key=lambda g: (not g["at_rest"], -len(g["points"]))),
        "version_change": _version_change(measured, zone),
        "notes": [
            {"number": number, "date": note.date.isoformat(), "text": note.text}
            for number, note in notes(patient, selection)
        ],
        "restarts": [
            {"at": _wall_clock(restart.starts_at, zone), "reason": restart.reason}
            for restart in Restart.objects.in_force().filter(patient=patient)
            if selection.holds(restart.starts_at.astimezone(zone).date())
        ],
    }


def notes(patient: Patient, selection: Selection = EVERYTHING) -> list[tuple[int, Note]]:
    """Return the period's notes, each with the number that marks it in any period."""
    every = Note.objects.in_force().filter(patient=patient).select_related("made_by")
    return [(number, note) for number, note in enumerate(every, 1) if selection.holds(note.date)]


def _rows(recordings: RecordingQuerySet, measure: Measure) -> list[dict[str, Any]]:
    columns = {
        "value": f"job__result__{measure.key}",
        "lead": "job__result__lead",
        "from_home": "is_from_home",
        "verdict": "job__result__verdict",
        "urgent": "job__result__is_urgent",
        "corrected": "job__result__automatic_verdict",
        "version": "job__result__algorithm_version",
        "notes": "job__result__report__notes",
    }
    if measure is BETA_T:
        columns |= {
            "low": "job__result__beta_t_low",
            "high": "job__result__beta_t_high",
            "status": "standing__status",
            "band_low": "standing__low",
            "band_high": "standing__high",
        }
    named = {name: F(column) for name, column in columns.items()}
    rows = recordings.reverse().values("pk", "job", "recorded_at", "condition", "device", **named)
    plain: list[dict[str, Any]] = [dict(row) for row in rows]
    return [row | {"high_pass": norms.high_pass_of(row["notes"])} for row in plain]


def _version_change(rows: list[dict[str, Any]], zone: tzinfo) -> dict[str, str | None] | None:
    """Return the newest of several algorithms, and from when on all the points are its own.

    Signed results keep their algorithm, so older and newer can alternate up to the last point.
    """
    if len(versions := {row["version"] for row in rows}) == 1:
        return None
    newest = max(versions, key=lambda version: [*map(int, re.findall(r"\d+", version))])
    since = list(takewhile(lambda row: row["version"] == newest, reversed(rows)))
    return {"version": newest, "at": _wall_clock(since[-1]["recorded_at"], zone) if since else None}


def _group(row: dict[str, Any]) -> dict[str, Any]:
    high_pass = str(HIGH_PASS_LABELS.get(row["high_pass"], ""))
    return {
        "lead": row["lead"],
        "condition": str(Condition(row["condition"]).label),
        "at_rest": row["condition"] == Condition.REST,
        "device": ", ".join(filter(None, (row["device"], high_pass))),
        # What the next recording will be judged against.
        "band": None,
        "points": [],
    }


def _point(row: dict[str, Any], zone: tzinfo, url: str, words: dict[str, str]) -> dict[str, Any]:
    status = row.get("status")
    return {
        "at": _wall_clock(row["recorded_at"], zone),
        "value": row["value"],
        "low": row.get("low"),
        "high": row.get("high"),
        "verdict": mark_corrected(label_of(row["verdict"], row["urgent"]), bool(row["corrected"])),
        "needs_attention": row["verdict"] == Verdict.ATTENTION,
        "standing": status and words[status],
        "from_home": row["from_home"],
        "version": row["version"],
        "departs": status in DEPARTURES,
        # What this recording was judged against.
        "band": None if row.get("band_low") is None else [row["band_low"], row["band_high"]],
        "url": url.format(row["pk"]),
    }


def _wall_clock(moment: datetime, zone: tzinfo) -> str:
    """With no offset, so that the browser's own zone cannot shift it."""
    return moment.astimezone(zone).replace(tzinfo=None).isoformat(" ", "seconds")
