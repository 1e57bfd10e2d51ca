"""What was wrong with the leads, and what could not be judged without them."""

from collections.abc import Iterator

from analysis.findings.catalogue import finding
from analysis.findings.context import Context
from analysis.findings.statements.chart import TERRITORIES
from analysis.measurement.averaged_cycle import Measurement
from analysis.measurement.leads.cables import SWAPS
from analysis.result import Finding
from analysis.signals.leads import in_usual_order, lead_named

# What the twelve leads are expected to show.
WALLS = ("inferior", "anterior", "lateral")


def lead_notes(measurement: Measurement, context: Context) -> Iterator[Finding]:
    leads = measurement.leads
    read = set(leads.standard) if leads else {context.lead}
    unseen = _unseen(read)
    if leads and leads.faults:
        recorded = read | set(map(lead_named, leads.faults))
        yield finding(
            "lead_unreadable",
            leads=in_usual_order(leads.faults),
            faults=dict(leads.faults),
            hides_a_wall=unseen != _unseen(recorded),
        )
    if leads and leads.swap:
        moved = (cycle.name for name, cycle in leads.standard.items() if name in SWAPS[leads.swap])
        yield finding("electrodes_swapped", leads=in_usual_order(moved), cables=leads.swap)
    if unseen:
        lacks_chest = "V1" not in read
        yield finding("not_judged", walls=unseen, lacks_chest_leads=lacks_chest)


def _unseen(read: set[str | None] | set[str]) -> list[str]:
    return [
        wall
        for wall in WALLS
        if not any(len(read.intersection(chain)) >= 2 for chain in TERRITORIES[wall])
    ]
