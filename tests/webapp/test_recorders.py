from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import strip_tags

from devices.protocol import Hello, Signal
from webapp.acquisition.recorders import presence, services, tokens
from webapp.acquisition.recorders.models import SILENCE, Recorder
from webapp.people.accounts.models import Role

HELLO = Hello("1.2.3", "olimex", "<b>Shield</b>", (Signal("I", "counts"),), 256.0)


@pytest.fixture
def admin(member, site):
    return member(site, Role.ADMINISTRATOR)


@pytest.fixture
def room(site):
    recorder = Recorder.objects.create(site=site, name="Room 2")
    tokens.issue(recorder)
    return recorder


def listing(admin):
    response = admin.get(reverse("recorders:list"), headers={"X-Fragment": "1"})
    return " ".join(strip_tags(response.text).split())


def test_a_recorder_is_online_from_its_hello_until_it_leaves(admin, room):
    assert "Offline" in listing(admin)
    presence.note_hello(room, "socket", HELLO)
    assert "Online olimex agent 1.2.3 Now" in listing(admin)
    assert "&lt;b&gt;Shield" in admin.get(room.get_absolute_url()).text
    presence.note_disconnect(room, "socket")
    assert "Offline" in listing(admin)


def test_a_recorder_goes_offline_by_itself_when_its_web_process_is_killed(admin, room):
    presence.note_hello(room, "socket", HELLO)
    Recorder.objects.update(last_contact_at=timezone.now() - SILENCE)
    assert "Offline" in listing(admin)


def test_a_replaced_or_revoked_socket_has_no_say(admin, room):
    presence.note_hello(room, "old", HELLO)
    presence.note_hello(room, "new", HELLO)
    presence.note_disconnect(room, "old")
    assert not presence.note_contact(room, "old")
    assert "Online" in listing(admin)
    services.revoke(admin.user, Recorder.objects.get())
    assert not presence.note_contact(room, "new")
    assert not presence.note_hello(room, "late", HELLO)
    assert "Revoked" in listing(admin)


def test_loss_and_unreadable_share_are_recent_totals_that_name_nobody(
    admin, room, patient, analysed, ecg_file
):
    def session(received, lost, **fields):
        counts = {"received_samples": received, "lost_samples": lost}
        room.sessions.create(started_by=admin.user, length_s=30, state="saved", **counts | fields)

    readable, too_short = analysed(ecg_file()), analysed(ecg_file(duration_s=3))
    assert (readable.result.verdict, too_short.result.verdict) == ("normal", "unreadable")
    session(500, 0, patient=patient, recording=readable)
    session(275, 25, patient=patient, recording=too_short)
    session(200, 0)
    session(0, 9_000, started_at=timezone.now() - timedelta(days=31))
    assert "2.50 % 50 % (1 of 2)" in listing(admin)
    for url in (reverse("recorders:list"), room.get_absolute_url()):
        assert patient.family_name not in admin.get(url).text


@pytest.mark.parametrize(("days", "is_overdue"), [(-1, True), (0, False)])
def test_service_is_overdue_from_the_day_after(admin, room, site, days, is_overdue):
    due = timezone.localdate(timezone=site.zone) + timedelta(days=days)
    admin.post(reverse("recorders:edit", args=[room.pk]), {"name": "New", "next_service_on": due})
    assert "New Test clinic" in listing(admin)
    assert ("Overdue" in listing(admin)) == is_overdue


def test_a_name_is_used_once_at_a_site_until_its_recorder_retires(admin, room, site):
    def add():
        return admin.post(reverse("recorders:create"), {"name": "room 2", "site": site.pk})

    assert "already has a recorder named" in add().text
    admin.post(reverse("recorders:retire", args=[room.pk]))
    assert add().status_code == 302
    assert admin.post(reverse("recorders:code", args=[room.pk])).status_code == 404


def test_a_recorder_goes_only_to_its_administrators_sites_and_leaves_its_sessions(
    admin, room, site, other_site
):
    room.sessions.create(started_by=admin.user, length_s=30, state="tested")
    move = reverse("recorders:move", args=[room.pk])
    admin.post(reverse("recorders:create"), {"name": "Planted", "site": other_site.pk})
    admin.post(move, {"to": other_site.pk})
    assert not other_site.recorders.exists()
    admin.user.memberships.create(site=other_site, role=Role.ADMINISTRATOR)
    admin.post(move, {"to": other_site.pk})
    moved = other_site.recorders.get()
    assert (moved.name, moved.state, moved.sessions.count()) == ("Room 2", "unpaired", 0)
    assert site.recorders.get().state == "retired"
