import re

import pytest
from django.urls import reverse

from analysis.simulator.model import Shape


@pytest.fixture
def recorded(analysed, ecg_file):
    """Return a function that gives an analysed recording of this β_T, made on a day of March."""

    def record(day, beta_t=0.6, **model):
        file = ecg_file(shape=Shape().with_beta_t(beta_t), **{"duration_s": 12} | model)
        return analysed(file, recorded_at=f"2024-03-{day:02}T09:00")

    return record


@pytest.fixture
def listed(clinician):
    def recordings(**filters):
        items = clinician.get(reverse("review:worklist"), filters).context["items"]
        return [item.recording for item in items]

    return recordings


@pytest.fixture
def open_form():
    """Return a function that opens a recording, and gives a function that submits its form."""

    def open_page(client, recording):
        page = client.get(recording.get_absolute_url()).text
        action = re.search(r'action="([^"]+/(?:sign|set-aside)/)"', page)[1]
        hidden = dict(re.findall(r'name="(seen|opened_at)" value="([^"]+)"', page))
        return lambda text, **more: client.post(action, hidden | {"text": text} | more, follow=True)

    return open_page
