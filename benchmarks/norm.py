"""The personal norm: false alarms on repeated recordings, and how soon it sees a change."""

import re
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from analysis.measurement.repeat_error import with_repeat_error
from analysis.norm import Observation, personal_norm
from benchmarks.datasets import analyze_channel, first_channel
from benchmarks.table import Row, at_most

HISTORIES = 500
BEFORE, AFTER = 10, 40


def run(data: Path) -> Iterator[Row]:
    alarms = [alarm for person in sorted((data / "ecgid").iterdir()) for alarm in _alarms(person)]
    beside = f"{sum(alarms)} of the {len(alarms)} recordings that have a norm before them"
    yield at_most("False alarms on ECG-ID", 100 * np.mean(alarms), 5, " %", beside)
    for spread in (0.03, 0.05):
        person = f"a spread of {spread}"
        steady = _departures(spread, lambda day: 0 * day)
        yield Row(f"False alarms, {person}", f"{100 * steady.mean():.1f} %")
        for name, change in (
            ("A step of 0.15", lambda day: 0.15 + 0 * day),
            ("A drift of 0.005 a recording", lambda day: 0.005 * day),
        ):
            departs = _departures(spread, change)
            delay = np.where(departs.any(axis=1), departs.argmax(axis=1) + 1, np.inf)
            middle, late = np.quantile(delay, (0.5, 0.9), method="higher")
            beside = f"nine in ten by recording {late:.0f}"
            yield Row(f"{name}, {person}", f"seen at recording {middle:.0f}", beside=beside)


def _alarms(person: Path) -> list[bool]:
    history = []
    for header in person.glob("*.hea"):
        result = analyze_channel(first_channel(header.with_suffix("")))
        date = re.search(r"ECG date: (\S+)", header.read_text(encoding="utf-8"))[1]
        if result.beta_t is not None:
            key, day = header.stem.split("_")[1].zfill(3), datetime.strptime(date, "%d.%m.%Y")
            history.append(Observation(key, day, result.beta_t, result.beta_t_interval))
    return [a.departs for a in personal_norm(history).assessments.values() if a.norm]


def _departures(spread: float, change: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Return which recordings depart after the change begins, a row a synthetic history."""
    shift = np.concatenate([np.zeros(BEFORE), change(np.arange(1, AFTER + 1))])
    values = 0.6 + shift + np.random.default_rng(0).normal(0, spread, (HISTORIES, len(shift)))
    start = datetime(2020, 1, 1)
    histories = (
        personal_norm(
            Observation(str(day), start + timedelta(day), value, _interval(value))
            for day, value in enumerate(row)
        )
        for row in values.tolist()
    )
    return np.array([[a.departs for a in h.assessments.values()][BEFORE:] for h in histories])


def _interval(beta_t: float) -> tuple[float, float]:
    return with_repeat_error(beta_t, (beta_t - 0.03, beta_t + 0.03))
