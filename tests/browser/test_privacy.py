"""A person whose names are markup: drawn, exported and erased on the real server."""

import re
import zipfile

import numpy as np
from playwright.sync_api import expect

from analysis.simulator.model import Model, simulate
from analysis.two_signals.synthetic import with_pulse

MARK = "zqxj"
# A channel with a per cent sign in its name is not taken for a pulse wave.
TAGS = f"<b>{MARK}</b><br><a href=/>a</a>&lt;"
MARKUP = TAGS + "%{x}"


def ecg_and_pulse(path, seed):
    ecg, pulse = with_pulse(simulate(Model(duration_s=15), seed)).channels
    table = np.column_stack([np.arange(len(ecg.samples)) / ecg.rate_hz, ecg.samples, pulse.samples])
    header = f'time (s),"ECG {MARKUP} (mV)","Pleth {TAGS}"'
    np.savetxt(path, table, "%.4f", ",", header=header, comments="")
    return path


def files_with_mark(folder):
    found = []
    for path in folder.rglob("*"):
        try:
            found += [path.name] * (MARK.encode() in path.read_bytes())
        except (IsADirectoryError, FileNotFoundError):
            continue
    return found


def test_markup_is_drawn_as_text_and_an_erased_person_leaves_no_byte(clinic, tmp_path):
    page, server = clinic.page, clinic.server
    patient = clinic.add_patient(MARKUP)
    for day in (1, 2):
        clinic.upload(
            patient, ecg_and_pulse(tmp_path / f"{MARK}.csv", day), f"2024-03-0{day}T09:00"
        )
    page.get_by_role("link", name="ECG and pulse").click()
    expect(page.locator("#pulse-traces .ytitle")).to_contain_text(f"Pleth {TAGS}")
    expect(page.locator("#pulse-traces .y2title")).to_contain_text(f"ECG {MARKUP}")

    page.goto(f"{patient}notes/add/")
    page.get_by_label("Date").fill("2024-03-02")
    page.get_by_label("Note").fill(MARKUP)
    page.get_by_role("button", name="Add note").click()
    expect(page.locator("#trend .legendtext").first).to_contain_text(f"ECG {MARKUP}")
    page.locator("#trend .annotation-text", has_text=re.compile("^1$")).hover(force=True)
    expect(page.locator("#trend .hovertext")).to_have_text(MARKUP)
    expect(page.locator("#trend a")).to_have_count(0)

    page.get_by_role("link", name="Edit").click()
    clinic.check_accessibility()
    page.get_by_role("link", name="Erase…").click()
    clinic.check_accessibility()
    with page.expect_download() as started:
        page.get_by_role("link", name="Export all their data").click()
    with zipfile.ZipFile(started.value.path()) as archive:
        assert archive.testzip() is None
        assert MARKUP in archive.read("README.txt").decode()
    assert files_with_mark(server.data_dir)
    page.get_by_label("Type the family name").fill(MARKUP)
    page.get_by_role("button", name="Erase for good").click()
    reference = re.search(r"reference (\w+) was erased", page.get_by_role("main").inner_text())[1]
    server.wait_until(lambda: server.store.query("SELECT 1 FROM privacy_erasure WHERE is_done"))
    assert files_with_mark(server.data_dir) == []
    assert MARK not in server.output

    page.get_by_role("link", name="Audit log").click()
    page.get_by_label("Patient’s reference").fill(reference)
    page.get_by_role("button", name="Search").click()
    expect(page.get_by_role("row").nth(1)).to_contain_text("Erased a patient")
    assert reference not in page.url
    page.get_by_role("link", name="Show everything").click()
    page.go_back()
    expect(page.get_by_label("Patient’s reference")).to_have_value(reference)
    clinic.check_accessibility()
    with page.expect_download() as started:
        page.get_by_role("button", name="Export CSV").click()
    assert "erased_patient" in started.value.path().read_text("utf-8")
