"""The files that people really have, from the browser to a result."""

import re
from http.client import HTTPConnection

import numpy as np
from playwright.sync_api import expect

from analysis.simulator.model import Model, simulate


def choose(clinic, patient_url, file):
    clinic.page.goto(f"{patient_url}upload/")
    clinic.page.get_by_label("Drop the ECG file here").set_input_files(file)
    clinic.page.get_by_role("button", name="Upload and analyse").click()


def expect_source(clinic, text):
    clinic.wait_for_charts()
    source = clinic.page.locator("section", has=clinic.page.get_by_role("heading", name="Source"))
    expect(source).to_contain_text(re.compile(text, re.S))


def test_real_files_are_uploaded_singly_and_as_a_batch(clinic, shared_data, tmp_path):
    page, formats = clinic.page, shared_data / "formats"
    patient_url = clinic.add_patient("Synthetic")
    muse = formats / "ge_muse" / "egm_muse_sinus.xml"
    choose(clinic, patient_url, muse)
    expect_source(clinic, "from the file.*MUSE.*500 Hz")
    choose(clinic, patient_url, formats / "dicom" / "anonymous_ecg.dcm")
    expect_source(clinic, "from the file.*DICOM.*1000 Hz")

    choose(clinic, patient_url, formats / "apple_watch" / "ecg_2021-12-17.csv")
    expect(page.get_by_role("row", name="Name")).to_contain_text(
        re.compile("Test Person.*Synthetic")
    )
    clinic.check_accessibility()
    page.get_by_label("I have checked").check()
    page.get_by_role("button", name="Upload and analyse").click()
    expect_source(clinic, "Watch5,1.*17 Dec 2021")

    text = tmp_path / "bare.txt"
    np.savetxt(
        text, simulate(Model(duration_s=15)).clean_mv, "%.4f", header="ECG (mV)", comments=""
    )
    choose(clinic, patient_url, text)
    preview = page.get_by_role("group", name="How the file begins")
    expect(preview.get_by_role("columnheader")).to_have_text(["ECG"])
    clinic.check_accessibility()
    page.get_by_label("Sampling rate").fill("500")
    page.get_by_role("button", name="Upload and analyse").click()
    expect_source(clinic, "bare.txt.*500 Hz")

    page.goto(f"{patient_url}upload/")
    page.get_by_role("link", name="Upload many").click()
    page.wait_for_load_state()
    chooser = page.get_by_label("Drop the files")
    with (huge := tmp_path / "huge.edf").open("wb") as file:
        file.truncate(1_100_000_000)
    chooser.set_input_files(huge)
    expect(page.get_by_role("alert")).to_contain_text("larger than 1000 MB")
    assert not chooser.evaluate("input => input.form.checkValidity()")
    huge.unlink()

    (scan := tmp_path / "scan.pdf").write_bytes(b"%PDF-1.7\n")
    record = [shared_data / "ecgid" / "Person_01" / f"rec_1.{end}" for end in ("hea", "dat")]
    chooser.set_input_files([*record, muse, scan])
    page.get_by_role("button", name="Upload and match").click()
    expect(page.locator("#summary")).to_have_text("0 of 3 saved, 1 ready to confirm")
    expect(page.get_by_role("row", name=muse.name)).to_contain_text("Duplicate")
    expect(page.get_by_role("row", name="scan.pdf")).to_contain_text("holds no samples")
    clinic.check_accessibility()
    page.get_by_role("button", name="Save the ticked").click()
    expect(page.locator("#summary")).to_have_text("1 of 3 saved")

    # The server answers a declared length that is too large without waiting for the body.
    connection = HTTPConnection("127.0.0.1", clinic.server.port, timeout=60)
    connection.request("POST", "/batches/", headers={"Content-Length": "1100000000"})
    with connection.getresponse() as response:
        assert response.status == 413
        assert b"larger than 1000 MB" in response.read()
