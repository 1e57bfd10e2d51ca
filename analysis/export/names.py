"""Names and units for the formats whose headers are ASCII."""

import re

from analysis.recording import Channel
from analysis.signals.leads import standard_lead

_SPELLED_OUT = str.maketrans({"µ": "u", "μ": "u", "°": "deg", "Ω": "Ohm", "²": "2", "₂": "2"})


def ascii_name(channel: Channel, number: int, longest: int) -> str:
    """Return the name if it fits, else the lead that it stands for, else what is left of it."""
    name = channel.name.translate(_SPELLED_OUT).strip()
    is_plain = name.isascii() and name.isprintable()
    if is_plain and 0 < len(name) <= longest:
        return name
    return standard_lead(name) or (is_plain and name[:longest].strip()) or f"ch{number}"


def ascii_unit(channel: Channel, longest: int) -> str:
    """Never return an empty unit, which WFDB would take for mV."""
    unit = channel.unit.translate(_SPELLED_OUT).replace(" ", "")
    return unit if re.fullmatch(rf"[\w^%/-]{{1,{longest}}}", unit, re.ASCII) else "unknown"
