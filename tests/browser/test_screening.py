"""A morning at a depot and an evening at home. Everyone named is synthetic."""

import csv
import io
import re
from datetime import UTC, datetime, timedelta

import numpy as np
import pdfplumber
from openpyxl import load_workbook
from playwright.sync_api import expect

from analysis.simulator.model import Model, simulate
from tests.browser.steps import click

# Its dates could be read either way round, and the last row has no badge.
ROSTER = """Список водіїв, депо № 3;;;;;

№;ТАБ. №;п.і.б.;Дата народження;Підрозділ;Посада
1;0041; Тестенко  Ілля ;02.03.1980;Колона 1;Водій
;;;;;
2;0042;Приклад Ганна;04/05/91;Колона 1;=1+1
3;0043;Зразок Петро;6 липня 1975 р.;Колона 2;Водій
4;0044;Проба Олена;1988-09-10;Колона 2;Водій
5;;Безномера Іван;;Колона 2;Водій
"""
# The station takes nothing under 10 s, and a replayed file ends the recording when it ends.
ECG_S = 13
OUTCOME = "Pressure 150/90 after rest"
CLINICAL = re.compile(r"β|mmHg|190/115|pressure|ECG of|bpm", re.IGNORECASE)


def accept_invitation(clinic, **options):
    """Open the link that the page shows, in a browser of the invited person's own."""
    guest = clinic.new_page(**options)
    guest.goto(clinic.page.locator(".copy code").inner_text())
    for label in ("Password", "Password again"):
        guest.get_by_label(label, exact=True).fill("another long password")
    click(guest, "Save and sign in")
    guest.wait_for_load_state()
    return guest


def invite(clinic, name, role):
    page = clinic.page
    click(page, "Users", "link")
    click(page, "Invite user", "link")
    page.get_by_label("Full name").fill(name)
    page.get_by_label("User name").fill(role.lower())
    page.get_by_label(role).check()
    click(page, "Create link")
    return accept_invitation(clinic)


def add_recorder(page):
    click(page, "Recorders", "link")
    click(page, "Add recorder", "link")
    page.get_by_label("Name").fill("Gate")
    click(page, "Save recorder")
    click(page, "Get pairing code")
    return page.get_by_text("phasecardio agent pair").inner_text().split()[3:5]


def import_the_roster(nurse, check):
    click(nurse, "Roster", "link")
    click(nurse, "Import a file", "link")
    file = {"name": "depot.csv", "mimeType": "text/csv", "buffer": ROSTER.encode("cp1251")}
    nurse.get_by_label("Drop the personnel file here").set_input_files(file)
    check(nurse)
    click(nurse, "Show the preview")
    expect(nurse.get_by_label("ТАБ. №", exact=True)).to_have_value("badge")
    nurse.get_by_label("Day first: 2 March 1980").check()
    click(nurse, "Update the preview")
    expect(nurse.get_by_role("row", name="Безномера")).to_contain_text("There is no badge")
    expect(nurse.get_by_role("row", name="Приклад")).to_contain_text("4 May 1991")
    check(nurse)
    click(nurse, "Import 4 people")
    expect(nurse.get_by_text("4 added, 0 changed, 1 refused")).to_be_visible()
    check(nurse)


def press_enter(nurse):
    nurse.wait_for_load_state()
    # The station ignores an Enter in a page's first 300 ms, which may be a scanner's second one.
    nurse.wait_for_timeout(350)
    nurse.keyboard.press("Enter")
    expect(nurse.locator("#live")).to_be_visible()


def scan(nurse, text, name):
    nurse.wait_for_load_state()
    expect(nurse.get_by_label("Badge or name")).to_be_focused()
    nurse.keyboard.type(f"{text}\n")
    expect(nurse.get_by_role("heading", level=1)).to_have_text(name)


def tab_to(nurse, target):
    for _ in range(20):
        nurse.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    raise AssertionError(f"Tab does not reach {target}")


def suggestion(nurse):
    ruling = nurse.locator("#suggestion .ruling:not([data-pending]) h2")
    ruling.wait_for()
    nurse.wait_for_load_state()
    return ruling.inner_text()


def decide(nurse, decision):
    assert suggestion(nurse) == decision
    nurse.keyboard.press("Control+Enter")
    expect(nurse.locator("#decision h2")).to_have_text(decision)


def screen_three_people(nurse, check):
    """After the page is open, nothing here touches the mouse."""
    click(nurse, "Station", "link")
    scan(nurse, "0041", "Тестенко, Ілля")
    check(nurse)
    press_enter(nurse)
    check(nurse)
    decide(nurse, "Fit")
    check(nurse)

    scan(nurse, "42", "Приклад, Ганна")
    press_enter(nurse)
    tab_to(nurse, nurse.get_by_role("button", name="Stop and keep"))
    nurse.wait_for_function("() => document.getElementById('progress').value > 1")
    nurse.keyboard.press("Enter")
    assert suggestion(nurse) == "Record again"
    press_enter(nurse)
    decide(nurse, "Fit")

    scan(nurse, "зраз", "Зразок, Петро")
    press_enter(nurse)
    assert suggestion(nurse) == "Fit"
    tab_to(nurse, nurse.get_by_label("Systolic"))
    for key in (*"190", "Tab", *"115", "Tab"):
        # Slower than a scanner, whose keys go to the badge field.
        nurse.keyboard.press(key, delay=60)
    expect(nurse.locator("#suggestion")).to_contain_text("very high: 190/115")
    check(nurse)
    decide(nurse, "Refer")


def answer_the_referral(page, check):
    click(page, "Worklist", "link")
    expect(page.locator("main tbody tr").first).to_contain_text(
        re.compile("Зразок.*Referred", re.S)
    )
    check(page)
    click(page, "Зразок, Петро", "link")
    expect(page.get_by_text("Blood pressure is very high")).to_be_visible()
    ecg = page.get_by_role("link", name="ECG of").get_attribute("href")
    page.get_by_label("Not fit").check()
    page.get_by_label("Reason").fill(OUTCOME)
    check(page)
    click(page, "Send to the station")
    return ecg


def export(page, kind):
    with page.expect_download() as download:
        click(page, f"Export {kind}", "link")
    return io.BytesIO(download.value.path().read_bytes())


def export_the_journal(page):
    """Return the text of each of the three files."""
    click(page, "Journal", "link")
    cells = [cell for row in load_workbook(export(page, "XLSX")).active for cell in row]
    assert {"0041", "=1+1"} <= {cell.value for cell in cells if cell.data_type == "s"}
    rows = list(csv.DictReader(io.TextIOWrapper(export(page, "CSV"), "utf-8-sig")))
    assert sorted(row["Decision"] for row in rows) == ["Fit", "Fit", "Not fit", "Refer"]
    assert not any(row["Job"].startswith("=") for row in rows)
    with pdfplumber.open(export(page, "PDF")) as pdf:
        printed = " ".join(sheet.extract_text(use_text_flow=True) for sheet in pdf.pages)
    texts = [" ".join(str(cell.value) for cell in cells), str(rows), " ".join(printed.split())]
    assert all("Тестенко" in text for text in texts)
    return texts


def watch_export(days_ago):
    (channel,) = simulate(Model(duration_s=30, rate_hz=512), days_ago).recording.channels
    when = datetime.now(UTC) - timedelta(days_ago, minutes=1)
    head = (
        f"Recorded Date,{when:%Y-%m-%d %H:%M:%S %z}\nSample Rate,512 hertz\nLead,Lead I\nUnit,µV\n"
    )
    file = io.BytesIO()
    np.savetxt(file, 1000 * channel.samples, "%.1f", header=head, comments="", encoding="utf-8")
    return {"name": "ecg.csv", "mimeType": "text/csv", "buffer": file.getvalue()}


def take_a_patient_to_their_indicator(clinic, check):
    clinic.add_patient("Testpatient")
    click(clinic.page, "Home monitoring", "link")
    click(clinic.page, "Invite")
    check(clinic.page)
    phone = accept_invitation(clinic, viewport={"width": 390, "height": 844})
    # Four days make a norm, and today is set against it.
    for days_ago in (4, 3, 2, 1, 0):
        click(phone, "Upload from my watch", "link")
        phone.get_by_label("Choose the ECG file").set_input_files(watch_export(days_ago))
        if not days_ago:
            check(phone)
        click(phone, "Send")
        expect(phone.locator("#indicator:not([data-watch])")).to_be_visible()
    expect(phone.locator("#indicator")).to_have_attribute("data-state", "usual")
    for part in (".gauge", ".advice", ".urgent-care"):
        expect(phone.locator(part)).to_be_in_viewport()
    expect(phone.locator(".history li")).to_have_count(5)
    assert phone.evaluate("document.documentElement.scrollWidth") <= 390
    check(phone)


def test_from_the_roster_to_the_journal_and_home(clinic, pair_agent, synthetic_csv):
    page, check = clinic.page, clinic.check_accessibility
    pair_agent(*add_recorder(page), synthetic_csv("driver.csv", duration_s=ECG_S)[0])
    nurse = invite(clinic, "Test Nurse", "Screener")
    supervisor = invite(clinic, "Test Supervisor", "Supervisor")
    import_the_roster(nurse, check)
    screen_three_people(nurse, check)

    # The board has been open since before the import, and is never reloaded.
    states = {"Тестенко": "Cleared", "Приклад": "Cleared", "Зразок": "Referred", "Проба": "Due"}
    for name, state in states.items():
        expect(supervisor.get_by_role("row", name=name)).to_contain_text(state)
    ecg = answer_the_referral(page, check)
    expect(nurse.locator("#decision")).to_contain_text(re.compile(f"Not fit.*{OUTCOME}", re.S))
    expect(supervisor.get_by_role("row", name="Зразок")).to_contain_text("Not fit")
    check(supervisor)

    seen = [supervisor.locator("main").inner_html(), *export_the_journal(supervisor)]
    for text in (*seen, supervisor.locator("main").inner_html()):
        assert not CLINICAL.search(text)
    check(supervisor)
    for url in (nurse.url, *(clinic.server.url + path for path in (ecg, "/roster/", "/station/"))):
        assert supervisor.request.get(url).status == 404
    assert all(CLINICAL.search(text) for text in export_the_journal(nurse))
    check(nurse)

    take_a_patient_to_their_indicator(clinic, check)
