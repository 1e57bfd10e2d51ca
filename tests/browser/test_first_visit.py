"""From an empty data folder to a trend: with real recordings, and with their synthetic twins."""

import re

import pytest
from playwright.sync_api import expect

from analysis.simulator.model import Shape


def check_beats_and_choose(clinic, beats, ventricular_s):
    page = clinic.page
    counted = int(page.locator("#beat-count").inner_text().replace(",", ""))
    assert counted == pytest.approx(beats, abs=3)
    assert "Chosen" not in clinic.traces("#portrait")

    page.get_by_text("Cycle by cycle").click()
    clock = "{}:{:02}".format(*divmod(int(ventricular_s), 60))
    row = page.locator("#atypical").get_by_role("button", name=re.compile(f"^{clock} "))
    while not row.count():
        shown = page.locator("#atypical .pager span").inner_text()
        page.locator("#atypical").get_by_role("button", name="Next").click(timeout=5000)
        expect(page.locator("#atypical .pager span")).not_to_have_text(shown)
    row.first.click()
    expect(row.first).to_have_attribute("aria-pressed", "true")

    ((start_s, end_s),) = clinic.bands("chosen")
    assert start_s < ventricular_s < end_s < start_s + 2
    portrait = clinic.traces("#portrait")
    (index,) = set(portrait["Chosen"]["customdata"])
    assert str(index) == row.first.get_attribute("data-cycle")
    assert index in portrait["Atypical"]["customdata"]
    assert {"Typical", "Reference", "Averaged"} <= {name.split()[0] for name in portrait}


def check_trend(clinic, patient_url, recording_urls):
    page = clinic.page
    page.goto(patient_url)
    expect(page.locator("#trend .scatterlayer .trace").first.locator(".point")).to_have_count(2)
    trend, *_ = clinic.traces("#trend").values()
    assert [clinic.server.url + path for path in trend["customdata"]] == recording_urls
    clinic.click_at("#trend", trend["x"][1], trend["y"][1])
    expect(page).to_have_url(recording_urls[1])
    expect(page.locator("#beta-t .figure")).to_have_text(f"{trend['y'][1]:.2f}")
    clinic.wait_for_charts()
    return trend["y"]


def test_first_visit_with_real_recordings(shared_data, clinic):
    def record(name):
        return [shared_data / f"{name}.{extension}" for extension in ("hea", "dat")]

    clinic.upload(clinic.add_patient("MIT-BIH 100"), record("mitdb/100"))
    # The cardiologists' labels: 2,273 beats, the one ventricular beat at sample 546,792.
    check_beats_and_choose(clinic, beats=2273, ventricular_s=546_792 / 360)

    patient_url = clinic.add_patient("ECG-ID 01")
    urls = [
        clinic.upload(patient_url, record(f"ecgid/Person_01/rec_{n}"), f"2005-01-0{n}T09:00")
        for n in (1, 2)
    ]
    check_trend(clinic, patient_url, urls)


def test_first_visit_with_synthetic_recordings(clinic, synthetic_csv):
    path, truth = synthetic_csv("long.csv", duration_s=300, ventricular_chance=0.02)
    clinic.upload(clinic.add_patient("Synthetic one"), path)
    beats = zip(truth.beat_times_s, truth.beat_kinds, strict=True)
    # Clear of the half second, where the list might round to the other side.
    late = [s for s, kind in beats if kind == "ventricular" and abs(s % 1 - 0.5) > 0.1][-1]
    check_beats_and_choose(clinic, beats=len(truth.beat_times_s), ventricular_s=late)

    cleaned = clinic.traces("#strip")["signal"]["y"]
    clinic.page.get_by_label("Trace", exact=True).select_option("As recorded")
    expect(clinic.page.locator("#strip-scale")).to_contain_text("As recorded")
    assert clinic.traces("#strip")["signal"]["y"] != cleaned

    patient_url = clinic.add_patient("Synthetic two")
    urls = []
    for day, beta_t in ((1, 0.6), (2, 0.9)):
        path, _ = synthetic_csv("short.csv", duration_s=20, shape=Shape().with_beta_t(beta_t))
        urls.append(clinic.upload(patient_url, path, f"2024-03-0{day}T09:00"))
    assert check_trend(clinic, patient_url, urls) == pytest.approx([0.6, 0.9], abs=0.05)
    assert "Synthetic" not in clinic.server.output
