"""A healthy, a borderline and an urgent recording, through the worklist, the page and the PDF."""

import re

import numpy as np
import pdfplumber
import pytest
from playwright.sync_api import expect

from analysis.simulator.model import Shape
from tests.harness.signals import with_pause


def open_from_worklist(clinic, name):
    clinic.page.goto(f"{clinic.server.url}/worklist/")
    clinic.page.get_by_role("link", name=name, exact=True).first.click()
    clinic.wait_for_charts()
    for part in ("#verdict", "#beta-t", "#strip", "#portrait"):
        expect(clinic.page.locator(part)).to_be_in_viewport(ratio=0.99)
    return clinic.page.locator("#verdict")


def printed(page):
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF", exact=True).click()
    with pdfplumber.open(download.value.path()) as pdf:
        return [" ".join(sheet.extract_text().split()) for sheet in pdf.pages]


def test_three_verdicts_from_the_worklist_to_paper(clinic, synthetic_csv):
    page = clinic.page
    healthy, _ = synthetic_csv("healthy.csv", duration_s=15)
    symmetric, truth = synthetic_csv(
        "symmetric.csv", duration_s=15, shape=Shape().with_beta_t(0.85)
    )
    paused, beating = synthetic_csv("paused.csv", duration_s=40)
    table = np.loadtxt(paused, delimiter=",", skiprows=1)
    table[:, 1], pause_s = with_pause(beating, after_beat=25, missing=4)
    np.savetxt(paused, table, "%.4f", ",", header="time (s),I (mV)", comments="")
    for name, path in (("Healthy", healthy), ("Symmetric", symmetric), ("Paused", paused)):
        clinic.upload(clinic.add_patient(name), path)

    page.goto(f"{clinic.server.url}/worklist/")
    rows = ("Paused.*Urgent", "Symmetric.*Borderline", "Healthy.*No findings")
    expect(page.locator("#worklist tbody tr")).to_have_text([re.compile(r, re.S) for r in rows])

    verdict = open_from_worklist(clinic, "Healthy")
    expect(verdict.get_by_role("heading")).to_have_text("No findings")
    paper = " ".join(printed(page))
    assert "No findings" in paper
    assert "Where the findings are" not in paper
    assert "URGENT" not in paper

    verdict = open_from_worklist(clinic, "Symmetric")
    expect(verdict.get_by_role("heading")).to_have_text("Borderline")
    expect(page.locator("#policy")).to_contain_text(re.compile("alone: attention.*evidence policy"))
    assert clinic.bands("finding") == []
    (finding,) = verdict.get_by_role("list", name="Findings").get_by_role("button").all()
    finding.press("Enter")
    expect(page.locator("#chosen")).to_contain_text("T wave")
    ((start_s, end_s),) = clinic.bands("finding")
    beat_s = truth.beat_times_s[truth.beat_times_s < start_s][-1]
    assert beat_s + 0.05 < start_s < beat_s + Shape().t.centre_s < end_s < beat_s + 0.5
    clinic.check_accessibility()
    assert re.search(
        "Borderline Rhythm: sinus Borderline: The T wave.*Marked at.*T wave",
        " ".join(printed(page)),
    )

    verdict = open_from_worklist(clinic, "Paused")
    expect(verdict.get_by_role("heading")).to_have_text("Urgent")
    assert clinic.bands("finding") == [pytest.approx(pause_s, abs=0.03)]
    page.get_by_label("Position in the recording").press("Home")
    expect(page.locator("#strip-span")).to_contain_text("0:00")
    verdict.get_by_role("button", name=re.compile("^Urgent No beat comes")).click()
    expect(page.locator("#strip-span")).not_to_contain_text("0:00")
    assert clinic.bands("finding") == [pytest.approx(pause_s, abs=0.03)]
    sheets = printed(page)
    assert all("URGENT" in sheet for sheet in sheets)
    assert f"Marked at 0:{int(pause_s[0])}" in sheets[0]

    page.set_viewport_size({"width": 390, "height": 800})
    page.emulate_media(color_scheme="dark")
    page.wait_for_function("() => document.documentElement.scrollWidth <= 390")
    clinic.check_accessibility()
