"""A live recording's original says which high-pass filter its recorder had."""

import json

import pytest
from django.urls import reverse

from analysis import Person
from devices import protocol
from devices.drivers.bitalino import Bitalino
from devices.protocol import Hello, Signal
from webapp.acquisition.live.agent_commands import _with_filter
from webapp.acquisition.recorders import presence
from webapp.acquisition.recorders.models import Recorder
from webapp.ecg.recordings import identity
from webapp.people.accounts.models import Role


async def test_a_recording_keeps_the_filter_that_was_declared_when_it_began(room, patient):
    await room.connect()
    await Recorder.objects.aupdate(high_pass_hz=0.5)
    take = await room.record(patient)
    await Recorder.objects.aupdate(high_pass_hz=None)
    await take.end(take.frames)
    assert (await take.stored()).high_pass_hz == 0.5
    later = await room.record(patient)
    await later.end(later.frames)
    assert (await later.stored()).high_pass_hz is None


@pytest.mark.parametrize(("declared_hz", "expected_hz"), [(None, 0.5), (0, 0), (0.16, 0.16)])
def test_a_declaration_overrules_the_driver_for_the_ecg_alone(declared_hz, expected_hz):
    signals = Bitalino("COM3", pulse_input=1).channels
    assert [_with_filter(each, declared_hz).high_pass_hz for each in signals] == [expected_hz, None]


def test_a_hello_may_leave_the_filter_out():
    hello = Hello("0.1.0", "serial", "Board", (Signal("I", "mV"),), 250.0)
    fields = json.loads(protocol.encode(hello)) | {"channels": [{"name": "I", "unit": "mV"}]}
    assert protocol.decode(json.dumps(fields)) == hello


def test_an_administrator_declares_the_filter_on_the_recorders_page(room, member, site):
    admin, recorder = member(site, Role.ADMINISTRATOR), room.recorder
    presence.note_hello(recorder, "s", Hello("1", "polar", "H10", (Signal("ECG", "mV", 0.7),), 130))
    assert "0.7 Hz, by its driver" in admin.get(recorder.get_absolute_url()).text

    def declare(typed):
        form = {"name": recorder.name, "high_pass_hz": typed}
        return admin.post(reverse("recorders:edit", args=[recorder.pk]), form, follow=True)

    assert "0.5 Hz, as declared here" in declare("0.5").text
    assert "None, as declared here" in declare("0").text
    for wrong in ("-1", "40", "nan"):
        assert "high_pass_hz" in declare(wrong).context["form"].errors


def test_an_age_alone_is_no_conflict_of_identity(patient):
    assert identity.differences(Person(age_years=3), patient) == []
