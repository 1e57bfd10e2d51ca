"""Every editing page, opened twice."""

import pytest
from django.urls import reverse

from tests.webapp.tabs import Tab
from webapp.people.accounts.models import Role
from webapp.workplace.journal.shifts import Calendar
from webapp.workplace.roster.models import Employee

REFUSED = "changed after you opened the page"


@pytest.fixture
def admin(member, site):
    return member(site, Role.ADMINISTRATOR)


def two_tabs(client, name, pk):
    return (Tab(client, reverse(name, args=[pk])) for _ in range(2))


def stored(row, *names):
    row.refresh_from_db()
    return tuple(getattr(row, name) for name in names)


def test_a_note_is_not_erased(clinician, patient):
    old, new = two_tabs(clinician, "patients:edit", patient.pk)
    new.press("Save patient", notes="Has a pacemaker\r\n<b>since May</b>")
    old.press("Save patient", given_name="Typed")
    assert REFUSED in old.text
    assert "Has a pacemaker<br>&lt;b&gt;since" in old.text
    assert stored(patient, "given_name") == ("Synthetic",)
    assert REFUSED in old.reload().text
    old.press("Save patient")
    assert stored(patient, "given_name") == ("Typed",)
    assert patient.notes.splitlines() == ["Has a pacemaker", "<b>since May</b>"]


def test_a_mistake_in_a_stale_form_does_not_hide_the_change(clinician, patient):
    old, new = two_tabs(clinician, "patients:edit", patient.pk)
    new.press("Save patient", notes="Has a pacemaker")
    assert REFUSED in old.press("Save patient", birth_date="never").text
    old.press("Save patient", birth_date="1970-01-01")
    assert stored(patient, "notes") == ("Has a pacemaker",)


def test_the_roster_does_not_undo_the_patients_page(clinician, patient, site):
    employee = Employee.objects.create(patient=patient, site=site, badge="7")
    roster = Tab(clinician, reverse("roster:edit", args=[employee.pk]))
    record = Tab(clinician, reverse("patients:edit", args=[patient.pk]))
    record.press("Save patient", sex="female", birth_date="1980-02-03")
    assert REFUSED in roster.press("Save person", job="Driver").text
    assert stored(employee, "job") == ("",)
    roster.press("Save person")
    assert stored(employee, "job") + stored(patient, "sex") == ("Driver", "female")
    assert str(patient.birth_date) == "1980-02-03"


def test_a_role_that_was_taken_away_is_not_given_back(admin, member, site):
    user = member(site, Role.CLINICIAN, Role.SCREENER).user
    old, new = two_tabs(admin, "staff:detail", user.pk)
    new.press("Save roles", **{site.pk.hex: ["screener"]})
    old.press("Save roles", **{site.pk.hex: ["clinician", "screener", "supervisor"]})
    assert REFUSED in old.text
    assert {each.role for each in user.memberships.all()} == {"screener"}
    old.press("Save roles")
    assert {each.role for each in user.memberships.all()} == {"screener", "supervisor"}


def test_a_role_at_a_site_that_the_page_did_not_show_is_kept(admin, clinician, other_site):
    tab = Tab(admin, reverse("staff:detail", args=[clinician.user.pk]))
    admin.user.memberships.create(site=other_site, role=Role.ADMINISTRATOR)
    clinician.user.memberships.create(site=other_site, role=Role.SCREENER)
    assert REFUSED in tab.press("Save roles").text
    tab.press("Save roles")
    assert clinician.user.memberships.count() == 2


def test_a_name_is_replaced_only_knowingly(admin, clinician):
    old, new = two_tabs(admin, "staff:detail", clinician.user.pk)
    new.press("Save name", full_name="First Spelling")
    assert "Saving again replaces" in old.press("Save name", full_name="Second Spelling").text
    assert stored(clinician.user, "full_name") == ("First Spelling",)
    old.press("Save name")
    assert stored(clinician.user, "full_name") == ("Second Spelling",)


@pytest.mark.parametrize(
    ("page", "button", "first", "second"),
    [
        ("staff:edit_site", "Save site", {"time_zone": "Asia/Tokyo"}, {"name": "North"}),
        ("staff:sign_in_rules", "Save rules", {"allows_wall_board": True}, {"idle_minutes": 5}),
    ],
)
def test_a_sites_settings_keep_both_changes(admin, site, page, button, first, second):
    old, new = two_tabs(admin, page, site.pk)
    new.press(button, **first)
    assert REFUSED in old.press(button, **second).text
    assert stored(site, *second) != tuple(second.values())
    old.press(button)
    assert stored(site, *first, *second) == (*first.values(), *second.values())


def test_a_new_shift_is_not_dropped(admin, site):
    old, new = two_tabs(admin, "journal:shifts", site.pk)
    new.press("Save shifts", name5="Extra", start5="03:30")
    assert "03:30 Extra" in old.press("Save shifts", lead_minutes=17).text
    old.press("Save shifts")
    table = Calendar(site).timetables[-1]
    assert (table.starts["Extra"], table.lead_minutes) == ("03:30", 17)


def test_a_recorder_keeps_both_changes(admin, site):
    recorder = site.recorders.create(name="Room 1")
    old, new = two_tabs(admin, "recorders:edit", recorder.pk)
    new.press("Save recorder", name="Room 2")
    assert REFUSED in old.press("Save recorder", next_service_on="2040-01-01").text
    old.press("Save recorder")
    assert [*map(str, stored(recorder, "name", "next_service_on"))] == ["Room 2", "2040-01-01"]


def test_a_recorder_that_was_moved_is_neither_moved_again_nor_edited(admin, site, other_site):
    admin.user.memberships.create(site=other_site, role=Role.ADMINISTRATOR)
    recorder = site.recorders.create(name="Room 1")
    old, new = two_tabs(admin, "recorders:detail", recorder.pk)
    editing = Tab(admin, reverse("recorders:edit", args=[recorder.pk]))
    new.press("Move", to=other_site.pk)
    assert "moved or retired after" in old.press("Move", to=other_site.pk).text
    assert "moved or retired after" in editing.press("Save recorder", name="Room 2").text
    assert [each.name for each in other_site.recorders.all()] == ["Room 1"]


def test_a_home_recorder_is_neither_swapped_nor_taken_back_unknowingly(clinician, patient, site):
    first, second = (site.recorders.create(name=name, token_hash=name) for name in "AB")
    old, new = two_tabs(clinician, "home:manage", patient.pk)
    new.press("Assign", recorder=first.pk)
    assert REFUSED in old.press("Assign", recorder=second.pk).text
    assert stored(first, "assigned_to") == (patient,)
    old.press("Assign")
    assert REFUSED in new.press("Take back").text
    assert stored(first, "assigned_to") + stored(second, "assigned_to") == (None, patient)
    new.press("Take back")
    assert stored(second, "assigned_to") == (None,)


def test_a_first_invitation_does_not_end_one_made_meanwhile(clinician, patient):
    old, new = two_tabs(clinician, "home:manage", patient.pk)
    link = new.press("Invite").response.context["link"]
    assert REFUSED in old.press("Invite").text
    assert "no longer works" not in clinician.get(link).text
