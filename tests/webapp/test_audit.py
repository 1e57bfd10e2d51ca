import csv
from datetime import timedelta
from uuid import UUID

import pytest
from asgiref.sync import async_to_sync
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils.html import strip_tags

from webapp.core.streaming import StreamedDownload
from webapp.operations.audit_log import export, views
from webapp.operations.privacy.erasing.services import erase
from webapp.people.accounts.models import Role
from webapp.people.audit import log
from webapp.people.audit.models import Action, Entry


@pytest.mark.parametrize(
    "tamper", [lambda rows: rows.update(detail="edited"), lambda rows: rows.delete()]
)
def test_the_database_refuses_to_alter_the_log(patient, tamper):
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        tamper(Entry.objects.all())
    assert Entry.objects.get().detail == ""


def test_a_visit_leaves_who_did_what_to_whom(clinician, patient, queued):
    clinician.get(queued.get_absolute_url())
    clinician.post(reverse("patients:edit", args=[patient.pk]), {"family_name": "Renamed"})
    clinician.post(reverse("patients:archive", args=[patient.pk]))
    entries = Entry.objects.reverse()
    assert [entry.action for entry in entries] == [
        Action.CREATED_PATIENT,
        Action.VIEWED_PATIENT,
        Action.ADDED_RECORDING,
        Action.VIEWED_RECORDING,
        Action.CHANGED_PATIENT,
        Action.ARCHIVED_PATIENT,
    ]
    assert {(e.actor, e.patient_id) for e in entries} == {(clinician.user, patient.pk)}
    assert entries[4].detail == "family_name, given_name"


def test_fetching_the_signal_alone_is_a_viewing_too(clinician, analysed, ecg_file):
    recording = analysed(ecg_file())
    for _ in range(3):
        clinician.get(reverse("recordings:strip", args=[recording.result.pk]))
    assert Entry.objects.get(action=Action.VIEWED_RECORDING).recording_id == recording.pk


def test_coming_back_later_is_another_viewing(clinician, patient, monkeypatch):
    clinician.get(patient.get_absolute_url())
    monkeypatch.setattr(log, "ONE_VIEWING", timedelta(0))
    clinician.get(patient.get_absolute_url())
    assert Entry.objects.filter(action=Action.VIEWED_PATIENT).count() == 2


def test_an_administrator_sees_references_and_no_names(member, site, patient):
    page = member(site, Role.ADMINISTRATOR).get(reverse("audit:list")).text
    assert patient.pk.hex[:8] in page
    assert patient.family_name not in page


def test_a_search_keeps_to_what_is_asked_and_to_the_own_sites(member, site, other_site):
    reader, colleague = member(site, Role.ADMINISTRATOR), member(site, Role.CLINICIAN).user
    colleague.full_name = "Ірина Synthetic"
    colleague.save()
    person, neighbour = UUID("abcdef01" + "f" * 24), UUID("abcdef02" + "0" * 24)

    def entry(at, actor=colleague, action=Action.VIEWED_PATIENT, patient_id=None, site=site):
        return Entry.objects.create(
            at=f"2024-03-{at}Z", actor=actor, action=action, site=site, patient_id=patient_id
        )

    # The site's clock is two hours ahead.
    before, first = entry("01T21:59", patient_id=person), entry("01T22:00", patient_id=neighbour)
    last, after = entry("02T21:59", reader.user), entry("02T22:00", action=Action.SIGNED_REPORT)
    entry("02T12:00", patient_id=person, site=other_site)
    for asked, expected in (
        ({}, [after, last, first, before]),
        ({"first": "2024-03-02", "last": "2024-03-02"}, [last, first]),
        ({"user": "ІРИНА"}, [after, first, before]),
        ({"user": reader.user.username, "last": "2024-03-01"}, []),
        ({"action": "signed_report"}, [after]),
        ({"patient": " ABCDEF01 "}, [before]),
        ({"patient": str(neighbour)}, [first]),
    ):
        page = reader.post(reverse("audit:list"), asked, follow=True).context["page"]
        assert list(page) == expected, asked


def test_each_search_has_an_address_to_go_back_to_which_tells_nothing(
    member, site, add_patient, monkeypatch
):
    monkeypatch.setattr(views, "PAGE_SIZE", 1)
    reader, people = member(site, Role.ADMINISTRATOR), [add_patient("A"), add_patient("B")]
    urls = [reader.post("/audit/", {"patient": each.pk.hex[:8]}).url for each in people]
    for person, url in zip(people, urls, strict=True):
        assert person.pk.hex[:8] not in url
        assert [entry.patient_id for entry in reader.get(url).context["page"]] == [person.pk]
    both = reader.post("/audit/", {"action": "created_patient"}).url
    assert reader.get(f"{both}&page=2").context["page"][0].patient_id == people[0].pk
    assert "no longer kept" in member(site, Role.ADMINISTRATOR).get(urls[0]).text


def test_every_time_says_its_zone(member, site, other_site):
    reader = member(site, Role.ADMINISTRATOR)
    reader.user.memberships.create(site=other_site, role=Role.ADMINISTRATOR)
    for where, month in ((site, 1), (site, 7), (other_site, 7)):
        Entry.objects.create(at=f"2024-0{month}-01T10:00Z", actor=reader.user, site=where)
    page = strip_tags(reader.get("/audit/").text)
    for time in ("12:00:00 UTC+02:00", "13:00:00 UTC+03:00", "10:00:00 UTC+00:00"):
        assert time in page


def test_an_erasure_takes_searches_for_the_name_out_of_sessions(member, site, clinician, patient):
    reader = member(site, Role.ADMINISTRATOR)
    reader.post("/audit/", {"user": "testpatient"})
    assert "testpatient" in str(dict(reader.session))
    erase(clinician.user, patient.pk)
    assert "testpatient" not in str(dict(reader.session))


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"patient": "Testpatient"}, "eight characters"),
        ({"last": "9999-12-31"}, "Check the year"),
        ({"first": "2024-03-02", "last": "2024-03-01"}, "after the last"),
    ],
)
def test_a_bad_search_exports_nothing_and_says_why(member, site, patient, asked, cause):
    page = member(site, Role.ADMINISTRATOR).post(reverse("audit:export"), asked, follow=True).text
    assert cause in page
    assert patient.pk.hex[:8] not in page


def test_the_export_has_every_entry_found_and_is_itself_logged(
    member, site, other_site, add_patient, monkeypatch
):
    monkeypatch.setattr(export, "ROWS_AT_ONCE", 2)
    people = [add_patient("Testpatient") for _ in range(5)]
    add_patient("Testpatient", site=other_site)
    reader = member(site, Role.ADMINISTRATOR)
    asked = {"action": "created_patient", "user": "Test"}
    text = reader.post(reverse("audit:export"), asked).getvalue().decode("utf-8-sig")
    found = [row["Patient"] for row in csv.DictReader(text.splitlines())]
    assert found == [str(each.pk) for each in reversed(people)]
    assert "Testpatient" not in text
    logged = Entry.objects.get(action=Action.EXPORTED_AUDIT)
    assert (logged.actor, logged.detail) == (reader.user, "user: …, action: created_patient")


def test_the_server_sends_a_chunk_before_the_next_is_made():
    made = []
    response = StreamedDownload((made.append(n) or b"row" for n in range(3)), "a.csv", "text/csv")

    async def receive():
        return [len(made) async for _chunk in response]

    assert async_to_sync(receive)() == [1, 2, 3]
