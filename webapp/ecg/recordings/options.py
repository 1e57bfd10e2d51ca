"""What the analysis is told of a job, its recording, the patient and the site."""

from typing import cast

import analysis
from analysis.options import OLDEST_YEARS, Condition, Policy, Sex
from webapp.ecg.recordings import edits
from webapp.ecg.recordings.models import Job, Recording

# The limits know no other.
SEXES: dict[str, Sex] = {"female": "female", "male": "male"}


def options_for(job: Job) -> analysis.Options:
    """An age or a sex that the patient's record does not give is left to the file."""
    recording = job.recording
    return analysis.Options(
        portrait_lead=job.lead or None,
        condition=cast(Condition, recording.condition),
        corrections=edits.from_json(job.corrections),
        policy=cast(Policy, recording.patient.site.policy),
        age_years=_age_years(recording),
        sex=SEXES.get(recording.patient.sex),
    )


def _age_years(recording: Recording) -> int | None:
    if (born := recording.patient.birth_date) is None:
        return None
    day = recording.recorded_at.astimezone(recording.patient.site.zone).date()
    years = day.year - born.year - ((day.month, day.day) < (born.month, born.day))
    # A recorder with an unset clock can date a recording before the birth.
    return years if 0 <= years <= OLDEST_YEARS else None
