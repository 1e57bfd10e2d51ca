"""The devices that the pairing page offers, and what each needs on the command line."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Kind:
    label: "StrOrPromise"
    # What only the recorder's own computer knows, and how to find it out there.
    option: str
    advice: "StrOrPromise"


_PORT = _("For PORT put the serial port, such as COM3. “phasecardio agent devices” lists them.")

KINDS = {
    "serial": Kind(_("AD8232, or another that sends text lines"), "--port PORT", _PORT),
    "olimex": Kind("Olimex EKG/EMG", "--port PORT", _PORT),
    "bitalino": Kind("BITalino", "--port PORT", _PORT),
    "polar": Kind(
        "Polar H10",
        "--address ADDRESS",
        _("For ADDRESS put the strap’s Bluetooth address. “phasecardio agent devices” lists them."),
    ),
    "brainflow": Kind(
        _("A BrainFlow board"),
        "--board BOARD",
        _("For BOARD put its name, such as cyton, and add --port or --address if it has one."),
    ),
    "replay": Kind(
        _("No device: replay a file, for a trial"),
        "--file FILE",
        _("For FILE put the path of an ECG file."),
    ),
}
