import numpy as np
from playwright.sync_api import expect

import analysis


def test_shaping_a_signal_and_taking_it_away(clinic, tmp_path):
    page = clinic.page
    page.get_by_role("link", name="Lab", exact=True).click()
    expect(page.locator("#verdict")).to_contain_text("No findings")
    page.get_by_role("button", name="Inverted T").click()
    expect(page.locator("#verdict")).to_contain_text("The T wave is inverted")

    page.get_by_role("button", name="Symmetric T").click()
    width = page.get_by_role("slider", name="Width before the peak")
    for _ in range(6):
        width.press("ArrowRight")
    page.locator("summary", has_text="Rhythm").click()
    page.get_by_label("Ventricular extrasystoles").fill("10")
    command = "phasecardio simulate --preset symmetric-t --t-before 50 --ventricular 10"
    expect(page.locator("#take code")).to_have_text(command)
    expect(page.locator("#true")).to_have_text("0.88")
    measured = page.locator("#measured").inner_text()
    assert abs(float(measured) - 44 / 50) < 0.03
    assert {"Typical", "Atypical", "Averaged"} <= set(clinic.traces("#portrait"))
    assert "Time-domain mean" in clinic.traces("#averaged")
    assert np.ptp(clinic.traces("#strip")["signal"]["y"]) > 10
    page.locator("#strip").press("ArrowRight")
    assert "Chosen" in clinic.traces("#portrait")
    clinic.check_accessibility()

    with page.expect_download() as download:
        page.get_by_role("link", name="Download CSV").click()
    download.value.save_as(tmp_path / "ecg.csv")
    assert f"{analysis.analyze(analysis.read(tmp_path / 'ecg.csv')).beta_t:.2f}" == measured

    page.get_by_role("button", name="Reset all").click()
    page.get_by_role("button", name="Ventricular tachycardia", exact=True).click()
    page.get_by_role("button", name="Tall T").click()
    expect(page.locator("#take code")).to_contain_text("ventricular-tachycardia --t-amplitude 0.9")
    expect(page.locator("#true-rhythm")).to_contain_text("tachycardia, from 10 to 20 s")
    expect(page.locator("[data-preset][aria-pressed=true]")).to_have_count(2)
    page.get_by_label("Kind").select_option(label="Atrial fibrillation")
    expect(page.locator("#true-rhythm")).to_contain_text("Atrial fibrillation, from 10 to 20 s")
    page.screenshot(path="/tmp/simold/page.png", full_page=True)  # SHOT
