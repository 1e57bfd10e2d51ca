"""How often the station suggests anything but "fit" to the volunteers of ECG-ID."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import django

from analysis.norm import LEAST_RECORDINGS, Observation, personal_norm
from benchmarks.datasets import analyze_channel, first_channel
from benchmarks.table import Row

if TYPE_CHECKING:
    from webapp.workplace.screening.suggestion import Suggestion


def run(data: Path) -> Iterator[Row]:
    # The rules import models. These settings touch no data folder.
    os.environ["DJANGO_SETTINGS_MODULE"] = "webapp.settings_test"
    django.setup()
    people = [list(_visits(person)) for person in sorted((data / "ecgid").iterdir())]
    visits = [visit for person in people for visit in person]
    for name, column in (("With an accepted norm", 0), ("The same recordings without one", 1)):
        counts = Counter(
            "retake" if visit[column].needs_retake else visit[column].decision for visit in visits
        )
        other = len(visits) - counts.pop("fit", 0)
        kinds = ", ".join(f"{count} {kind}" for kind, count in counts.most_common())
        beside = f"{other} of {len(visits)} recordings of {sum(map(bool, people))} people: {kinds}"
        yield Row(f"{name}: not “fit”", f"{100 * other / len(visits):.1f} %", beside=beside)
    causes = Counter(
        re.sub(r"[\d.]*\d", "…", accepted.reasons[0].text)
        for accepted, _ in visits
        if accepted.decision != "fit"
    )
    for cause, count in causes.most_common():
        yield Row(cause, str(count))


def _visits(person: Path) -> Iterator[tuple["Suggestion", "Suggestion"]]:
    """Accept the norm at the first chance, with all its findings, and judge every later one."""
    from webapp.workplace.screening.suggestion import Ecg, Vitals, suggest

    dated = []
    for header in person.glob("*.hea"):
        date = re.search(r"ECG date: (\S+)", header.read_text(encoding="utf-8"))[1]
        key = header.stem.split("_")[1].zfill(3)
        dated.append((datetime.strptime(date, "%d.%m.%Y"), key, header.with_suffix("")))
    if len(dated) <= LEAST_RECORDINGS:
        return
    results = [(day, key, analyze_channel(first_channel(path))) for day, key, path in sorted(dated)]
    standings = personal_norm(
        Observation(key, day, result.beta_t, result.beta_t_interval)
        for day, key, result in results
        if result.beta_t is not None and result.verdict != "unreadable"
    ).assessments
    known, readable = frozenset(), 0
    for _, key, result in results:
        if readable >= LEAST_RECORDINGS:
            status = standings[key].status if key in standings else None
            accepted, unaccepted = (Ecg.of(result.to_dict(), status, a) for a in (known, None))
            yield suggest([accepted], Vitals()), suggest([unaccepted], Vitals())
        elif result.verdict != "unreadable":
            known |= {finding.code for finding in result.findings}
            readable += 1
