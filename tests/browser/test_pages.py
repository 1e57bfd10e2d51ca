"""What only a browser can show: dropping a file, and linked charts."""

import numpy as np
from playwright.sync_api import expect

from analysis.simulator.model import Model, simulate

MARKUP = "<b>Bold</b><img src=x>"


def drop(page, name, text):
    transfer = page.evaluate_handle(
        """([name, text]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], name));
            return transfer;
        }""",
        [name, text],
    )
    page.locator(".dropzone").dispatch_event("drop", {"dataTransfer": transfer})


def test_a_dropped_file_stays_chosen_while_its_rate_is_asked_for(clinic):
    page = clinic.page
    patient_url = clinic.add_patient(MARKUP)
    page.goto(f"{patient_url}upload/")
    truth = simulate(Model(duration_s=20))
    drop(
        page, "ecg.csv", "\n".join(["ECG<i>one</i>", *(f"{mv * 200:.0f}" for mv in truth.clean_mv)])
    )
    page.get_by_label("After load").check()
    page.get_by_label("Unit").select_option("counts")
    page.get_by_role("button", name="Upload and analyse").click()

    expect(page.get_by_label("Sampling rate")).to_be_focused()
    expect(page.get_by_label("After load")).to_be_checked()
    page.keyboard.type("500")
    page.keyboard.press("Enter")
    clinic.wait_for_charts()
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    assert "calibration" not in clinic.traces("#strip")

    page.goto(patient_url)
    expect(page.locator("#trend .legendtext").first).to_have_text("Lead ECG<i>one</i> · After load")


def test_a_cycle_chosen_in_one_view_is_marked_in_all(clinic, synthetic_csv):
    page = clinic.page
    path, truth = synthetic_csv("ecg.csv", duration_s=40, ventricular_chance=0.1)
    clinic.upload(clinic.add_patient("Synthetic"), path)

    def expect_chosen(index):
        page.wait_for_function(
            "index => document.getElementById('portrait').data.at(-1).customdata[0] === index",
            arg=index,
        )
        ((start_s, end_s),) = clinic.bands("chosen")
        assert start_s < truth.beat_times_s[index] < end_s
        assert clinic.traces("#distances")["Chosen"]["customdata"] == [index]
        pressed = page.locator('#atypical [aria-pressed="true"]')
        expect(pressed).to_have_count(int(truth.beat_kinds[index] == "ventricular"))

    clinic.click_at("#strip", truth.beat_times_s[3], 5)
    expect_chosen(3)
    for index in range(4, 14):
        page.keyboard.press("ArrowRight")
        expect_chosen(index)

    atypical = clinic.traces("#portrait")["Atypical"]
    farthest = np.nanargmax(np.array(atypical["x"], float))
    clinic.click_at("#portrait", atypical["x"][farthest], atypical["y"][farthest])
    expect_chosen(atypical["customdata"][farthest])
