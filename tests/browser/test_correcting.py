"""Calipers and corrections, by mouse and by keyboard."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.steps import reading


def drag(page, chart, from_x, to_x):
    """Drag with the mouse between two values of a chart's x axis."""
    page.locator(chart).evaluate("chart => chart.scrollIntoView({ block: 'center' })")
    start, end, y = page.locator(chart).evaluate(
        """(chart, values) => {
            const { xaxis } = chart._fullLayout, box = chart.getBoundingClientRect();
            return [...values.map((x) => box.x + xaxis._offset + xaxis.d2p(x)), box.y + 90];
        }""",
        [from_x, to_x],
    )
    page.mouse.move(start, y)
    page.mouse.down()
    page.mouse.move(end, y, steps=3)
    page.mouse.up()


def test_measuring_correcting_and_going_back(clinic, synthetic_csv):
    page = clinic.page
    path, truth = synthetic_csv("ecg.csv", duration_s=30, ventricular_chance=0.2)
    clinic.upload(clinic.add_patient("Synthetic"), path)
    beats_s, kinds = truth.beat_times_s, np.array(truth.beat_kinds)
    beat_s = beats_s[1:][kinds[1:] != "ventricular"][0]

    def true_mv(time_s):
        return truth.clean_mv[round(500 * time_s)]

    drag(page, "#strip", beat_s - 0.08, beat_s)
    rise_mv = true_mv(beat_s) - true_mv(beat_s - 0.08)
    assert reading(page, "#strip") == [pytest.approx(80, abs=9), pytest.approx(rise_mv, abs=0.15)]
    expect(page.locator("#chosen")).to_be_empty()

    page.locator("#workings summary").click()
    page.get_by_label("Calipers on the cycle").press("Space")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Shift+ArrowRight")
    page.keyboard.press("ArrowLeft")
    assert reading(page, "#averaged")[0] == 218

    page.get_by_role("link", name="Correct", exact=True).click()
    clinic.wait_for_charts()
    page.get_by_role("button", name="Include all").first.click()
    page.get_by_role("button", name=f"Undo: {sum(kinds == 'ventricular')} cycles included").click()
    clinic.click_at("#strip", beat_s, 0)
    expect(page.locator("#chosen")).to_contain_text("typical")
    page.keyboard.press("x")
    drag(page, "#strip", 5, 7)
    page.get_by_role("button", name="Leave out").press("Enter")
    assert (pytest.approx(5, abs=0.02), pytest.approx(7, abs=0.02)) in clinic.bands("draft")

    t_end = page.get_by_role("slider", name="End of the T wave")
    found_ms = int(t_end.get_attribute("aria-valuenow"))
    drag(page, "#averaged", found_ms, found_ms + 20)
    t_end.press("Shift+ArrowRight")
    moved_ms = int(page.get_by_label("T ends").input_value())
    assert moved_ms == pytest.approx(found_ms + 40, abs=3)

    page.get_by_role("button", name="Analyse again").click()
    expect(page.locator("#verdict")).to_contain_text("Corrected by Test Clinician")
    steps = page.locator(".steps")
    expect(steps).to_contain_text(re.compile(f"1 cycle excluded.*s left out.*to {moved_ms} ms"))
    qt_change = page.get_by_role("row", name="QT, ms").get_by_role("cell").last
    assert int(qt_change.inner_text()) == pytest.approx(40, abs=6)

    page.get_by_role("button", name="Go back to automatic").click()
    expect(steps).to_contain_text("Went back to the automatic result")
    expect(page.locator("#verdict")).not_to_contain_text("orrected")
