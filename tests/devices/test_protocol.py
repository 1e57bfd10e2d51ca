import json
from uuid import UUID

import numpy as np
import pytest

from devices.protocol import Close, Frame, Hello, ProtocolError, Signal, Start, decode, encode

ID = UUID("00112233-4455-6677-8899-aabbccddeeff")
# Written from the table in docs/protocol.md.
FRAME = bytes.fromhex(f"01 02 0100 {ID.hex} 07000000 00010000 0000803f 000000c0")
HELLO = json.loads(encode(Hello("1", "serial", "", (Signal("I", "mV"),), 250)))


def test_a_frame_has_the_documented_layout():
    assert encode(Frame(ID, 7, 256, np.array([[1, -2]]))) == FRAME
    frame = decode(FRAME)
    assert (frame.recording, frame.sequence, frame.first_sample) == (ID, 7, 256)
    assert frame.samples.tolist() == [[1, -2]]


def test_what_a_later_release_adds_is_ignored():
    start = {"type": "start", "recording": str(ID), "length_s": 30, "colour": "red"}
    assert decode(json.dumps(start)) == Start(ID, 30)
    assert decode('{"type": "battery"}') is None


@pytest.mark.parametrize(
    ("data", "words", "code"),
    [
        (FRAME[:9], "shorter", Close.MALFORMED),
        (FRAME[:-1], "size", Close.MALFORMED),
        (FRAME[:-4] + b"\0\0\x80\x7f", "infinite", Close.MALFORMED),
        (bytes(70_000), "over", Close.TOO_LARGE),
        ("[" * 9_000, "not JSON", Close.MALFORMED),
        ("[]", "no type", Close.MALFORMED),
        ('{"type": "stop"}', "stop.recording is missing", Close.MALFORMED),
        ('{"type": "stop", "recording": "7"}', "not a UUID", Close.MALFORMED),
        (json.dumps(HELLO | {"protocol": 2}), "protocol 1", Close.UNSUPPORTED_VERSION),
        (json.dumps(HELLO | {"rate_hz": np.nan}), "rate_hz is outside", Close.MALFORMED),
        (json.dumps(HELLO | {"rate_hz": True}), "rate_hz has a wrong", Close.MALFORMED),
        (json.dumps(HELLO | {"channels": []}), "channels is outside", Close.MALFORMED),
        (json.dumps(HELLO | {"channels": ["I"]}), "must be an object", Close.MALFORMED),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_faulty_message_is_refused_with_its_cause(data, words, code):
    with pytest.raises(ProtocolError, match=words) as refusal:
        decode(data)
    assert refusal.value.code == code


# As release 0.1.0 wrote them.
@pytest.mark.parametrize(
    "text",
    [
        '{"type": "hello", "agent_version": "0.1.0", "driver": "serial", "device": "\\u00e9", '
        f'"channels": [{{"name": "I", "unit": "mV"}}], "rate_hz": 250.0, "spooled": ["{ID}"], '
        '"protocol": 1}',
        '{"type": "status", "lead_off": true, "trouble": ""}',
        f'{{"type": "end", "recording": "{ID}", "last_sequence": 3, "reason": "disk", '
        '"rate_hz": null, "lost_samples": 0, "detail": ""}',
        f'{{"type": "start", "recording": "{ID}", "length_s": 30.5}}',
        f'{{"type": "ack", "recording": "{ID}", "sequence": 7}}',
    ],
    ids=["hello", "status", "end", "start", "ack"],
)
def test_a_message_keeps_its_released_bytes(text):
    assert encode(decode(text)) == text


def test_unprintable_letters_become_spaces():
    assert decode(json.dumps(HELLO | {"device": "a\0b\x1bc\ud800é"})).device == "a b c é"


@pytest.mark.parametrize(
    "fields",
    [
        HELLO | {"driver": "777" * 22},
        HELLO | {"driver": 777},
        HELLO | {"rate_hz": "777"},
        HELLO | {"rate_hz": 7770},
        HELLO | {"spooled": ["777"]},
        HELLO | {"protocol": True},
        {"type": "status", "lead_off": 1},
        {"type": "ack", "recording": str(ID), "sequence": 777.0},
        {"type": "end", "recording": str(ID), "last_sequence": 0, "reason": "777"},
    ],
)
def test_a_wrong_value_is_neither_converted_nor_quoted(fields):
    with pytest.raises(ProtocolError, match=rf"^{fields['type']}\.\w+ ") as refusal:
        decode(json.dumps(fields))
    assert "777" not in str(refusal.value)
