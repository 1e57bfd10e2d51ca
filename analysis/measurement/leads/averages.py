"""Every lead's averaged cycle, from the beats and the matching of the portrait's own."""

from dataclasses import replace
from typing import Literal

import numpy as np

from analysis.cleaning.lead_set import LeadSet
from analysis.cycles.averaging import Average
from analysis.measurement.waves.deflection import samples
from analysis.result import Stretch
from analysis.signals.arrays import Floats, Mask
from analysis.signals.kernels import sample_with_slope
from analysis.signals.leads import LIMB_WEIGHTS

Fault = Literal["flat", "noisy"]

# A machine that records its columns in turn leaves a lead only this many cycles.
FEWEST_CYCLES = 2
# A cycle loses weight from this multiple of the lead's usual squared distance to its median cycle.
OUTLIER_DISTANCE_RATIO = 3.0
# A lead's size is its span within this time of the beat.
QRS_REACH_S = 0.1
# Shares of the usual lead's size. Below the first a lead is flat. Above the second, the noise
# that is left in its average could pass for a shift of the ST segment.
FLAT_SHARE = 0.035
NOISE_SHARE = 0.06
# A complex stands out from the noise of its average by this factor; averaged noise does not.
LEAST_OVER_NOISE = 8.0


def average_leads(leads: LeadSet, first: Average) -> tuple[dict[int, Average], dict[int, Fault]]:
    """Return the averages of the leads that can be read, and the faults of the others, by row."""
    averages: dict[int, Average] = {}
    faults: dict[int, Fault] = {}
    noise = {}
    for row, (signal, missing) in enumerate(zip(leads.samples, leads.missing, strict=True)):
        whole = _whole(first.positions / leads.rate_hz, missing) if missing else slice(None)
        positions, weights = first.positions[whole], first.weights[whole]
        if len(weights) < FEWEST_CYCLES:
            faults[row] = "flat"
            continue
        z, slope = sample_with_slope(signal, positions)
        distance = np.mean((z - np.sort(z, axis=0)[len(z) // 2]) ** 2, axis=1) + 1e-30
        usual = np.sort(distance)[len(z) // 2]
        weights = weights * np.minimum(1, OUTLIER_DISTANCE_RATIO * usual / distance)
        weights /= weights.sum()
        averages[row] = replace(first, z_rows=z, dz_rows=slope * leads.rate_hz, weights=weights)
        noise[row] = float(np.sqrt(usual * (weights @ weights)))

    core = slice(max(first.beat - samples(QRS_REACH_S), 0), first.beat + samples(QRS_REACH_S))
    sizes = {row: float(np.ptp(average.z[core])) for row, average in averages.items()}
    clear = [row for row in sizes if sizes[row] > LEAST_OVER_NOISE * noise[row]]
    usual_size = np.median([sizes[row] for row in clear] or [0])
    for row, average in averages.items():
        if sizes[row] <= FLAT_SHARE * usual_size:
            faults[row] = "flat"
        elif (
            row not in clear
            or noise[row] > NOISE_SHARE * max(usual_size, sizes[row])
            or (not leads.standard[row] and not _is_steepest_in(average, core))
        ):
            faults[row] = "noisy"
    for row in _across_the_axis(leads, averages, faults, FLAT_SHARE * usual_size):
        del faults[row]
    faults |= _made_from_faulty(leads, averages, faults)
    return {row: each for row, each in averages.items() if row not in faults}, faults


def _whole(time_s: Floats, missing: tuple[Stretch, ...]) -> Mask:
    start_s, end_s = np.array([(stretch.start_s, stretch.end_s) for stretch in missing]).T
    return ~((time_s[:, :1] < end_s) & (time_s[:, -1:] > start_s)).any(axis=1)


def _is_steepest_in(average: Average, core: slice) -> bool:
    """A pulse wave or a pressure follows the beats too, but moves after the QRS complex."""
    steepest = np.abs(average.weights @ average.dz_rows).argmax()
    return bool(core.start <= steepest < core.stop)


def _across_the_axis(
    leads: LeadSet, averages: dict[int, Average], faults: dict[int, Fault], tolerance: float
) -> list[int]:
    """Return the limb leads that seem faulty, but are just as small as sound I and II make them."""
    sound = {leads.standard[row]: each.z for row, each in averages.items() if row not in faults}
    if not {"I", "II"} <= sound.keys():
        return []
    return [
        row
        for row in faults.keys() & averages.keys()
        if (weights := LIMB_WEIGHTS.get(leads.standard[row] or ""))
        and np.ptp(averages[row].z - weights[0] * sound["I"] - weights[1] * sound["II"])
        <= tolerance
    ]


def _made_from_faulty(
    leads: LeadSet, averages: dict[int, Average], faults: dict[int, Fault]
) -> dict[int, Fault]:
    """Machines work the other limb leads out from I and II, as we do, and so pass a fault on."""
    rows = {name: row for row, name in enumerate(leads.standard)}
    one, two, three = (rows.get(name) for name in ("I", "II", "III"))
    if one is None or two is None or not (fault := faults.get(one) or faults.get(two)):
        return {}
    made = list(range(leads.recorded_count, len(leads.names)))
    if three is not None and fault == "flat":
        i, ii, iii = (averages[row].z if row in averages else 0 for row in (one, two, three))
        if np.std(ii - i - iii) <= FLAT_SHARE * np.std(iii):
            made += [rows[name] for name in ("III", "aVR", "-aVR", "aVL", "aVF") if name in rows]
    return dict.fromkeys(made, fault)
