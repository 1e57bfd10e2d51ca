import csv
import io
import json
import zipfile
from pathlib import Path

import pdfplumber
from django.urls import reverse

from webapp.clinical.review import services as review
from webapp.operations.privacy.personal_tables import PERSONAL_TABLES


def unpacked(response):
    with zipfile.ZipFile(io.BytesIO(response.getvalue())) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_a_person_gets_all_of_their_data_and_nobody_elses(
    whole_person, clinician, add_patient, record, sign
):
    made = whole_person("mine{}".format)
    person, recording = made.person, made.recording
    other = add_patient("Otherfamily", identifier="other-number")
    record(other, "other-file.csv")
    misfiled = record(other)
    sign(misfiled, "Sinus rhythm.")
    review.move(clinician.user, misfiled.pk, other.pk, person, "A slip")

    by_clinician = unpacked(clinician.get(reverse("privacy:export", args=[person.pk])))
    files = unpacked(made.at_home.get(reverse("privacy:export_own")))
    assert files.keys() == by_clinician.keys()
    assert {f"records/{table.name}.json" for table in PERSONAL_TABLES} <= files.keys()
    whole = b"".join(files.values())
    typed = ("family", "notes", "note", "report", "amend", "ills", "slip", "badge", "arrays")
    assert [tag for tag in typed if f"mine{tag}".encode() not in whole] == []
    secrets = (
        made.at_home.user.password,
        made.at_home.session.session_key,
        "minecode",
        clinician.user.username,
    )
    for unwanted in ("Otherfamily", "other-number", "other-file", str(other.pk), *secrets):
        assert unwanted.encode() not in whole

    (details,) = json.loads(files["records/person.json"])
    assert (details["birth_date"], details["site"]) == ("1961-02-03", "Test clinic")
    folder, result = f"recordings/{recording.pk}", recording.result
    assert files[f"{folder}/original/minefile"] == recording.originals.get().file.read()
    assert files[result.arrays.name] == result.arrays.read()
    with pdfplumber.open(io.BytesIO(files[f"{folder}/signed-report.pdf"])) as pdf:
        assert "minereport" in pdf.pages[0].extract_text()
    accesses = list(csv.DictReader(files["access.csv"].decode("utf-8-sig").splitlines()))
    exporters = [row["User"] for row in accesses if row["Action’s code"] == "exported_patient"]
    assert exporters == [made.at_home.user.username, clinician.user.full_name]
    assert b"minefamily, minegiven" in files["README.txt"]
    assert b"damaged" not in files["README.txt"]


def test_a_lost_or_damaged_file_is_named_and_costs_no_other(clinician, patient, record, sign):
    lost, damaged = record(patient, "lost.csv"), record(patient, "damaged.csv")
    sign(lost, "Sinus rhythm.")
    Path(lost.originals.get().file.path).unlink()
    Path(lost.result.signal.path).unlink()
    Path(damaged.originals.get().file.path).write_text("0")
    files = unpacked(clinician.get(reverse("privacy:export", args=[patient.pk])))
    faulty = files["README.txt"].decode().partition("from a backup:")[2]
    assert "original/lost.csv" in faulty
    assert "original/damaged.csv" in faulty
    assert files[damaged.result.signal.name] == damaged.result.signal.read()
