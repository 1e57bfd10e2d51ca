from playwright.sync_api import expect

from analysis.many_leads.synthetic import ACUTE_INFERIOR_INFARCTION, eight_leads
from tests.browser.test_twelve_leads import MODEL, write


def test_two_sheets_are_laid_over_each_other(clinic, tmp_path):
    page, patient = clinic.page, clinic.add_patient("Synthetic")
    for day, lesion in enumerate((None, ACUTE_INFERIOR_INFARCTION), start=1):
        file = write(tmp_path / f"{day}.csv", eight_leads(MODEL, day, lesion))
        clinic.upload(patient, file, f"2024-01-0{day}T09:00")
    page.get_by_role("link", name="Compare").click()
    expect(page.locator("#shifts")).to_contain_text("aVF · ST at the J point")

    cells = [cell.bounding_box() for cell in page.locator("#sheets figure").all()]
    assert [len({round(cell[axis]) for cell in cells}) for axis in "xy"] == [4, 3]
    assert cells[0]["x"] == cells[2]["x"]
    earlier = page.locator("#sheets polyline.earlier").first
    expect(earlier).not_to_have_css("stroke-dasharray", "none")
    page.get_by_label("Earlier, 1 Jan 2024").uncheck()
    expect(earlier).to_be_hidden()
    expect(page.locator("#sheets polyline.later").first).to_be_visible()
    clinic.check_accessibility()

    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth === 390")
    clinic.check_accessibility()
