"""The exports are read back by readers that share no code with their writers."""

import io
import re
import zipfile
from datetime import date, datetime

import pandas as pd
import pdfplumber
from django.urls import reverse
from python_calamine import CalamineWorkbook

from webapp.people.accounts.models import Role
from webapp.people.audit.models import Action, Entry
from webapp.workplace.journal import exports

JOURNAL, EXPORT = reverse("journal:entries"), reverse("journal:export")
RANDOM = re.compile(r"[\w-]{32,}")


def xlsx(client, url=EXPORT, **query):
    book = CalamineWorkbook.from_filelike(io.BytesIO(client.get(url, query).content))
    headings, *rows = book.get_sheet_by_index(0).to_python()
    return [dict(zip(headings, row, strict=True)) for row in rows]


def pdf(client):
    with pdfplumber.open(io.BytesIO(client.get(EXPORT, {"format": "pdf"}).content)) as document:
        return " ".join(page.extract_text(use_text_flow=True) for page in document.pages)


def test_a_night_keeps_its_entries_past_midnight_and_the_change_of_clocks(
    supervisor, hire, screened
):
    driver, fitter = hire("Driver", department="Buses"), hire("Fitter", department="Workshop")
    for moment in ("25T19:59+03", "25T23:59+03", "26T03:30+03", "26T03:30+02", "26T04:00+02"):
        screened(driver, f"2025-10-{moment}")
    screened(fitter, "2025-10-25T21:00+03")
    night = {"first": "2025-10-25", "last": "2025-10-25", "shift": "Night"}
    assert len(supervisor.get(JOURNAL, night).context["lines"]) == 4
    rows = xlsx(supervisor, **night, department="Buses")
    assert [(row["Screened at"], row["Time zone"]) for row in rows] == [
        (datetime(2025, 10, 25, 23, 59), "UTC+03:00"),
        (datetime(2025, 10, 26, 3, 30), "UTC+03:00"),
        (datetime(2025, 10, 26, 3, 30), "UTC+02:00"),
    ]
    assert {row["Shift date"] for row in rows} == {date(2025, 10, 25)}
    assert len(xlsx(supervisor, first="2024-11-01", last="2025-10-31", shift="Night")) == 4
    assert Entry.objects.filter(action=Action.EXPORTED_JOURNAL).count() == 2


def test_peoples_text_stays_text(clinician, hire, screened):
    typed = {"complaints": "+1 <b>день</b>\x07", "reason": '@SUM(A1);"x"\n' + "long " * 1500}
    screened(hire("=2+3", "00417", department="-Депо"), **typed)

    (row,) = xlsx(clinician)
    assert (row["Name"], row["Badge"], row["Department"]) == ("=2+3", "00417", "-Депо")
    assert (row["Complaints"], row["Reason given"]) == ("+1 <b>день</b>\ufffd", typed["reason"])
    with zipfile.ZipFile(io.BytesIO(clinician.get(EXPORT).content)) as parts:
        assert b"<f>" not in parts.read("xl/worksheets/sheet1.xml")

    content = clinician.get(EXPORT, {"format": "csv"}).content
    assert content.startswith(b"\xef\xbb\xbf")
    (row,) = pd.read_csv(io.BytesIO(content)).to_dict("records")
    assert (row["Name"], row["Badge"], row["Department"]) == ("'=2+3", "'00417", "'-Депо")
    assert (row["Reason given"], row["Decision"]) == (f"'{typed['reason']}", "Fit")

    printed = pdf(clinician)
    assert all(words in printed for words in ("=2+3", "00417", "-Депо", "<b>день</b>"))
    assert printed.count("long") == 1500
    assert "<b>день" not in clinician.get(JOURNAL).text


def test_a_supervisor_gets_decisions_and_nothing_clinical(
    supervisor, clinician, other_site, hire, screened, set_clock
):
    set_clock("2025-01-10T10:00+02:00")
    supervisor.user.memberships.create(site=other_site, role=Role.CLINICIAN)
    other_site.name = "Z"
    other_site.save()
    visit = screened(
        hire("Driver"),
        decision="refer",
        suggestion="repeat",
        reasons=["FINDING-MARK"],
        reason="REASON-MARK",
        complaints="COMPLAINT-MARK",
        systolic_mmhg=287,
        diastolic_mmhg=193,
        temperature_c=41.7,
        alcohol="positive",
    )
    markers = ("FINDING-MARK", "REASON-MARK", "COMPLAINT-MARK", "287", "193", "41.7", "ositive")
    markers += ("Repeat after rest",)

    def outputs(client):
        def page(url, **headers):
            response = client.get(url, headers=headers)
            # Random text may hold a marker's digits by chance.
            return RANDOM.sub("", response.text)

        journal = [page(JOURNAL), page(f"{EXPORT}?format=csv"), str(xlsx(client)), pdf(client)]
        board = reverse("journal:board")
        return journal, [page(board), page(board, **{"X-Fragment": "1"})]

    for output in outputs(clinician)[0]:
        assert all(marker in output for marker in markers)
    for output in (output for group in outputs(supervisor) for output in group):
        assert "Driver" in output
        assert "Refer" in output
        assert [marker for marker in markers if marker in output] == []
    assert str(visit.pk) not in supervisor.get(JOURNAL).text
    assert xlsx(supervisor, reverse("journal:export_history"))[-1] == {
        "Shift date": date(2025, 1, 10),
        **{"Fit": 0, "Repeat after rest": 0, "Refer": 1, "Not fit": 0, "Total": 1},
    }


def test_another_sites_journal_and_board_are_hidden(member, site, other_site):
    outsider = member(other_site, Role.CLINICIAN)
    for name in ("entries", "export", "board", "history", "export_history"):
        assert outsider.get(reverse(f"journal:{name}"), {"site": site.pk}).status_code == 404


def test_a_request_that_cannot_be_met_says_why(supervisor, hire, screened, monkeypatch):
    screened(hire("Driver"))
    monkeypatch.setitem(exports.MAX_ENTRIES, "pdf", 0)
    for query, cause in (
        ({"first": "2025-02-02", "last": "2025-02-01"}, "after the last"),
        ({"first": "2020-01-01", "last": "2025-02-01"}, "at most a year"),
        ({"last": "9999-12-31"}, "Check the year"),
        ({"first": "soon"}, "valid date"),
        ({"shift": "Lunch"}, "valid choice"),
        ({"format": "pdf"}, "Choose fewer days"),
    ):
        assert cause in supervisor.get(EXPORT, query, follow=True).text
