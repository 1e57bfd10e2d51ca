"""The station and the clinician, out of step with each other. Everyone named is synthetic."""

from playwright.sync_api import expect

from tests.browser.steps import click


def open_a_visit(page, url):
    page.goto(f"{url}/station/")
    page.get_by_label("Badge or name").fill("0041")
    click(page, "Find")
    click(page, "Go on without an ECG")
    expect(page.locator("#suggestion")).to_be_visible()
    page.wait_for_load_state()


def test_nobody_is_cleared_against_a_clinicians_word(clinic):
    station, url = clinic.page, clinic.server.url
    other = station.context.new_page()
    station.goto(f"{url}/roster/")
    click(station, "Add person", "link")
    station.get_by_label("Family name").fill("Testdriver")
    station.get_by_label("Badge").fill("0041")
    station.get_by_label("Badge").press("Enter")
    expect(station.get_by_role("row", name="Testdriver")).to_be_visible()

    open_a_visit(station, url)
    other.goto(station.url)
    station.get_by_label("Systolic").fill("128")
    station.get_by_label("Alcohol test").select_option("positive")
    expect(station.locator("#suggestion")).to_contain_text("alcohol test is positive")
    station.reload()
    expect(station.get_by_label("Systolic")).to_have_value("128")
    other.get_by_label("Diastolic").fill("82")
    other.get_by_label("Diastolic").blur()
    expect(other.get_by_label("Alcohol test")).to_have_value("positive")
    expect(other.get_by_label("Diastolic")).to_have_value("82")
    other.get_by_role("button", name="Refer").click()
    expect(other.locator("#decision h2")).to_have_text("Refer")
    click(other, "Answer as a clinician", "link")

    open_a_visit(station, url)
    expect(station.get_by_role("button", name="Fit", exact=True)).to_have_count(0)
    station.get_by_label("Complaints").fill("Dizzy")
    station.get_by_role("button", name="Refer").click()
    expect(station.locator("#decision h2")).to_have_text("Refer")

    other.get_by_label("Not fit").check()
    other.get_by_label("Reason").fill("Sent home")
    click(other, "Send to the station")
    expect(other.get_by_role("alert")).to_contain_text("There is a new entry")
    for words in ("alcohol test is positive", "Dizzy"):
        expect(other.locator("main")).to_contain_text(words)
    clinic.check_accessibility(other)
    click(other, "Send to the station")
    expect(station.locator("#decision h2")).to_have_text("Not fit")
    other.goto(f"{url}/board/")
    expect(other.get_by_role("row", name="Testdriver")).to_contain_text("Not fit")
