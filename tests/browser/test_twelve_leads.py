"""A synthetic inferior infarction, from its upload to a signed PDF."""

import re

import numpy as np
import pdfplumber
import pytest
from playwright.sync_api import expect

from analysis.many_leads.synthetic import ACUTE_INFERIOR_INFARCTION, eight_leads
from analysis.simulator.model import Model, Shape, simulate
from tests.browser.steps import click, reading

MODEL = Model(duration_s=14)


def write(path, recording):
    rate_hz = recording.channels[0].rate_hz
    columns = [channel.samples for channel in recording.channels]
    table = np.column_stack([np.arange(len(columns[0])) / rate_hz, *columns])
    header = ",".join(["time (s)", *(f"{name} (mV)" for name in recording.leads)])
    np.savetxt(path, table, "%.4f", ",", header=header, comments="")
    return path


def drag_in_rhythm_strip(page, from_s, to_s):
    frame = page.locator("#sheet .cell").last.locator(".frame")
    frame.scroll_into_view_if_needed()
    box = frame.bounding_box()
    page.mouse.move(box["x"] + box["width"] * from_s / 10, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * to_s / 10, box["y"] + box["height"] / 2, steps=3)
    page.mouse.up()


def test_an_inferior_infarction_goes_from_upload_to_a_signed_pdf(clinic, synthetic_csv, tmp_path):
    page = clinic.page
    milder, _ = synthetic_csv("milder.csv", duration_s=15, shape=Shape().with_beta_t(0.9))
    clinic.upload(clinic.add_patient("Waiting"), milder, "2024-01-01T09:00")
    ecg = eight_leads(MODEL, lesion=ACUTE_INFERIOR_INFARCTION)
    url = clinic.upload(clinic.add_patient("Infarction"), write(tmp_path / "ecg.csv", ecg))

    click(page, "Worklist", "link")
    first = page.locator("#worklist tbody tr").first
    expect(first).to_contain_text(re.compile("Infarction.*Urgent", re.S))
    first.get_by_role("link", name="Infarction").first.click()
    expect(page).to_have_url(url)
    clinic.wait_for_charts()
    expect(page.locator("#sheet")).to_be_in_viewport()
    lit = page.locator("#sheet .lit .name")
    assert {"II", "III", "aVF"} <= set(lit.all_text_contents())
    assert not {"V1", "V4"} & set(lit.all_text_contents())
    expect(page.locator("#chosen")).not_to_contain_text("ST segment")
    clinic.check_accessibility()

    page.get_by_label("Start of the sheet").press("Home")
    expect(page.locator("#sheet-span")).to_have_text("0:00–0:10")
    beats_s = simulate(MODEL, 0).beat_times_s
    drag_in_rhythm_strip(page, beats_s[2] - 0.08, beats_s[2])
    expect(page.get_by_label("Trace to measure")).to_have_value("II, rhythm")
    two = ecg.channels[1]
    start_mv, peak_mv = two.samples[np.round(two.rate_hz * (beats_s[2] - [0.08, 0])).astype(int)]
    span_ms, rise_mv = reading(page, "#sheet")
    assert (span_ms, rise_mv) == (
        pytest.approx(80, abs=9),
        pytest.approx(peak_mv - start_mv, abs=0.2),
    )
    page.get_by_role("slider", name="Caliper B").press("Shift+ArrowRight")
    assert reading(page, "#sheet")[0] == span_ms + 20

    click(page, "Forward 10 s")
    expect(page.locator("#sheet-span")).to_have_text("0:04–0:14")
    page.get_by_label("Layout").select_option("6x2")
    expect(page.locator("#sheet .name").nth(1)).to_have_text("V1")

    click(page, "Correct", "link")
    clinic.wait_for_charts()
    qrs_start = page.get_by_role("slider", name="Start of the QRS complex")
    for _ in range(5):
        qrs_start.press("ArrowLeft")
    expect(page.locator("#changes")).to_contain_text("QRS complex from")
    page.get_by_label("Lead of the portrait").select_option("V5")
    clinic.check_accessibility()
    click(page, "Analyse again")
    expect(page.locator("#verdict")).to_contain_text(re.compile("Urgent.*Corrected by", re.S))
    clinic.wait_for_charts()
    qrs_change = page.get_by_role("row", name="QRS, ms").get_by_role("cell").last
    assert int(qrs_change.inner_text()) == pytest.approx(10, abs=2)
    expect(page.locator("#sheet .name").nth(1)).to_have_text("V1")
    expect(lit.first).to_be_visible()

    page.set_viewport_size({"width": 390, "height": 800})
    page.emulate_media(color_scheme="dark")
    page.wait_for_function("() => document.documentElement.scrollWidth === 390")
    clinic.check_accessibility()

    finding = page.locator("#verdict .severity.urgent + span").first.inner_text()
    assert re.search("ST.*inferior|inferior.*ST", finding, re.I)
    click(page, "Sign")
    expect(page.locator("#report")).to_contain_text("Signed by Test Clinician")
    with page.expect_download() as download:
        click(page, "PDF", "link")
    with pdfplumber.open(download.value.path()) as pdf:
        printed = " ".join(" ".join(sheet.extract_text() for sheet in pdf.pages).split())
    for words in ("Infarction", "(corrected)", "Test Clinician", "aVF", finding[:40]):
        assert words in printed
