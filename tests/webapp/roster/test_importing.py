from datetime import date

from webapp.people.audit.models import Action, Entry
from webapp.people.patients.models import Patient
from webapp.workplace.roster import search
from webapp.workplace.roster.models import Draft, Employee

HEADER = "Badge,Surname,First name,Born,Job\n"
ANN, BOB = "0042,Test,Ann,1990-01-02,Driver\n", "0043,Sample,Bob,1985-06-07,Driver\n"


def test_nothing_is_written_before_the_answer_and_the_file_is_not_kept_after(upload, roster):
    started = upload(HEADER + ANN + BOB)
    assert (started.outcomes, Patient.objects.count()) == (["added", "added"], 0)
    started.confirm()
    assert roster("badge") == [("0042",), ("0043",)]
    assert Entry.objects.filter(action=Action.ADDED_EMPLOYEE).count() == 2
    assert not Draft.objects.exists()
    assert search.find(Employee.objects.all(), "42").get().badge == "0042"
    assert search.find(Employee.objects.all(), "bob sam").get().badge == "0043"


def test_importing_again_updates_and_never_duplicates(upload, roster):
    upload(HEADER + ANN + BOB).confirm()
    Patient.objects.update(notes="Kept", identifier="R1")
    assert upload(HEADER + "42,TEST,A.,,\n").outcomes == ["same"]
    upload(HEADER + "42,Married,Ann,1990-01-02,Fitter\n9,Sample,Bob,1985-06-07,\n").confirm()
    assert roster("badge", "family_name", "job") == [
        ("0042", "Married", "Fitter"),
        ("9", "Sample", "Driver"),
    ]
    assert list(Patient.objects.values_list("notes", "identifier")) == [("Kept", "R1")] * 2


def test_a_badge_that_has_passed_to_someone_else_does_not_rename_its_holder(upload):
    upload(HEADER + ANN).confirm()
    for row in ("0042,Other,Carl,1970-01-01,", "0042,Test,Carl,,", "0042,Other,Ann,,"):
        assert upload(HEADER + row).outcomes == ["refused"]


def test_a_patient_who_is_already_here_gets_no_twin(upload, add_patient):
    ann = add_patient("Tést", "Ann", birth_date=date(1990, 1, 2), is_archived=True)
    add_patient("Sample", "Bob")
    started = upload(HEADER + ANN + BOB + "7,Test,Ann,1960-01-02,\n")
    assert started.outcomes == ["added", "refused", "added"]
    started.confirm()
    ann.refresh_from_db()
    assert (ann.employee.badge, ann.family_name, ann.is_archived) == ("0042", "Tést", False)
    assert Patient.objects.count() == 3


def test_each_bad_row_is_refused_by_itself(upload):
    rows = {
        ANN: "",
        ANN + "\n": "It repeats row 2",
        "1,One,,,\n": "same badge",
        "1,Two,,,\n": "same badge",
        ",Nobadge,,,\n": "no badge",
        "2,,,,\n": "no family name",
        "3,Late,,2999-01-01,\n": "between 1900 and today",
        "4,Odd,,31.02.1990,\n": "not a date",
        "1.2E+11,Rounded,,,\n": "rounded",
    }
    steps = upload(HEADER + "".join(rows)).page.context["plan"].steps
    for step, cause in zip(steps, rows.values(), strict=True):
        assert cause in step.note
        assert (step.outcome == "refused") == bool(cause)


def test_a_stale_preview_writes_nothing(upload, roster):
    first = upload(HEADER + ANN + BOB)
    upload(HEADER + ANN.replace("Driver", "Fitter")).confirm()
    assert "Nothing was imported" in first.confirm().page.text
    assert roster("job") == [("Fitter",)]
    basis = first.page.context["reading"].basis
    assert "Nothing was imported" in first.confirm(basis=basis, column_4="department").page.text
    assert roster("job") == [("Fitter",)]


def test_one_person_is_added_edited_and_deactivated_by_hand(screener, patient, roster, upload):
    person = {"family_name": "Testpatient", "given_name": "Synthetic", "badge": "01"}
    assert "already here" in screener.post("/roster/new/", person).text
    screener.post("/roster/new/", person | {"same_as": patient.pk})
    assert roster("patient") == [(patient.pk,)]
    assert "is held by" in screener.post("/roster/new/", person | {"family_name": "Other"}).text

    page = f"/roster/{Employee.objects.get().pk}/"
    screener.post(page, person | {"family_name": "Renamed", "every_days": 7, "job": "Fitter"})
    assert "Renamed" in screener.post("/roster/", {"query": "fitt"}).text
    screener.post(f"{page}deactivate/")
    assert "Stays deactivated" in upload("badge,surname\n01,Renamed").page.text
    assert roster("family_name", "every_days", "is_active") == [("Renamed", 7, False)]


def test_what_a_keyboard_or_a_terminal_did_to_a_cell_is_undone(upload, roster):
    upload(HEADER + "\uff10\uff14\uff12,\x1b[32mO'Test\x1b[0m,Ann,,\n").confirm()
    assert roster("badge", "family_name") == [("042", "O'Test")]
    assert upload(HEADER + "042,O’Test,Ann,,\n").outcomes == ["same"]


def test_a_spreadsheets_error_is_nobodys_badge_name_or_job(upload):
    rows = "#REF!,Test,Ann,,\n2,#NAME?,Bob,,\n3,Sample,Cy,,#ЗНАЧ!\n#4,Example,Di,,#1 fitter\n"
    started = upload(HEADER + rows)
    assert started.outcomes == ["refused", "refused", "refused", "added"]
    assert "“#REF!” is a spreadsheet’s error" in started.page.text


def test_a_file_with_no_people_or_a_stray_zero_byte_says_so(upload):
    assert "no rows below the headings" in upload(HEADER).page.text
    assert "Line 3 holds a zero byte" in upload(HEADER + ANN + "1,Te\0st,Bob,,\n").page.text
