"""What is measured on the averaged cycles of several leads together."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.cleaning.lead_set import LeadSet
from analysis.cycles.averaging import Average
from analysis.evidence import Boundaries
from analysis.measurement.leads.averages import Fault, average_leads
from analysis.measurement.leads.axes import frontal_axes
from analysis.measurement.leads.cables import SWAPS, Swap, swapped_cables
from analysis.measurement.leads.cycle import LeadCycle, lead_cycle, t_end
from analysis.measurement.leads.marks import shared_marks
from analysis.measurement.symmetry import usable_symmetry
from analysis.measurement.waves import Marks, waves_at
from analysis.options import Corrections
from analysis.result import Axes
from analysis.signals.leads import further_lead


@dataclass(frozen=True, eq=False)
class AllLeads:
    # The leads that can be read, as recorded, by name.
    cycles: dict[str, LeadCycle]
    faults: dict[str, Fault]
    # Those with a standard name, by that name, as they would be with the cables in place.
    standard: dict[str, LeadCycle]
    swap: Swap | None
    marks: Marks
    # The index of time zero.
    beat: int
    boundaries: Boundaries
    axes: Axes | None


def measure_leads(
    leads: LeadSet, first: Average, corrections: Corrections, *, fibrillating: bool
) -> AllLeads | None:
    """Return None if no lead can be read."""
    by_row, faults = average_leads(leads, first)
    if not by_row:
        return None
    averages = {leads.names[row]: average for row, average in by_row.items()}
    marks = shared_marks(list(averages.values()), corrections, fibrillating=fibrillating)
    largest = max(float(np.ptp(a.z[marks.onset : marks.offset + 1])) for a in averages.values())
    cycles = {}
    for name, average in averages.items():
        cycle = lead_cycle(name, average, marks, largest)
        waves = cycle.waves
        if waves.t and not corrections.t_bounds_s:
            # A lead's trailing limb may outlast the shared end, and a fit cut short reads low.
            waves = replace(waves, t=replace(waves.t, stop=len(cycle.z) - 1))
        symmetry = usable_symmetry(average, waves)[0]
        cycles[name] = replace(cycle, beta_t=symmetry.beta_t if symmetry else None)

    def turned(name: str, source: str) -> LeadCycle:
        average = averages[source]
        return lead_cycle(name, replace(average, z_rows=-average.z_rows), marks, largest)

    names = {leads.standard[row]: leads.names[row] for row in by_row}
    standard = {lead: cycles[name] for lead, name in names.items() if lead and lead != "-aVR"}
    standard |= {lead: cycle for name, cycle in cycles.items() if (lead := further_lead(name))}
    if "-aVR" in names and "aVR" not in standard:
        standard["aVR"] = turned(names["-aVR"], names["-aVR"])
    if swap := swapped_cables(standard):
        recorded = dict(standard)
        for lead, (sign, source) in SWAPS[swap].items():
            standard.pop(lead, None)
            if source in recorded and source in names:
                name = names.get(lead, lead)
                standard[lead] = (
                    replace(recorded[source], name=name)
                    if sign > 0
                    else turned(name, names[source])
                )
    return AllLeads(
        cycles=cycles,
        faults={leads.names[row]: fault for row, fault in sorted(faults.items())},
        standard=standard,
        swap=swap,
        marks=marks,
        beat=first.beat,
        boundaries=waves_at(first, marks).boundaries,
        axes=frontal_axes(standard, t_end(first, marks)),
    )
