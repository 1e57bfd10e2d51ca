"""Age and sex, for the limits that depend on them."""

from dataclasses import replace

from analysis.options import OLDEST_YEARS, Options
from analysis.recording import Recording

DAYS_IN_YEAR = 365.2425


def with_person(options: Options, recording: Recording) -> Options:
    """Take from the file what the options leave open."""
    if (person := recording.person) is None:
        return options
    age = person.age_years
    if person.birth_date and recording.recorded_at:
        age = (recording.recorded_at.date() - person.birth_date).days // DAYS_IN_YEAR
    if options.age_years is None and age is not None and 0 <= age <= OLDEST_YEARS:
        options = replace(options, age_years=age)
    if options.sex is None and person.sex in ("female", "male"):
        options = replace(options, sex="female" if person.sex == "female" else "male")
    return options
