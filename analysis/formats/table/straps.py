"""Add the units and the device that two apps for the Polar H10 chest strap leave out."""

from dataclasses import replace
from datetime import UTC, datetime

from analysis.formats.table.headings import Heading, Role
from analysis.formats.table.layout import Layout

DEVICE = "Polar H10"
# Nanoseconds since 1970 have had this many digits since 2001.
NANOSECOND_DIGITS = 19


def with_polar_details(layout: Layout) -> Layout:
    names = [heading.name.lower() for heading in layout.headings if heading.name]
    if names[:2] == ["phone timestamp", "sensor timestamp"] and "ecg" in names:
        # Polar Sensor Logger. The phone's clock gives the date, and the strap's the rate.
        phone, *others = layout.headings
        return replace(layout, headings=(replace(phone, unit=""), *others), device=DEVICE)
    stamp = layout.first_rows[0][0]
    if names == ["time", "ecg", "hr", "rr"] and stamp.isdecimal():
        if len(stamp) != NANOSECOND_DIGITS:
            return layout
        # ECGLogger.
        time, ecg = Heading("time", Role.TIME, "ns"), Heading("ecg", Role.SIGNAL, "mV")
        return replace(
            layout,
            headings=(time, ecg, *layout.headings[2:]),
            recorded_at=datetime.fromtimestamp(int(stamp) // 10**9, UTC),
            device=DEVICE,
        )
    return layout
