"""What the patterns of `patterns.py` are told from: each lead's averaged cycle, and the whole.

After a change here or in any stage before, run `python -m benchmarks.fit_patterns`.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from analysis.cycles.averaging import RATE_HZ
from analysis.measurement.leads import AllLeads
from analysis.measurement.leads.cycle import LeadCycle
from analysis.measurement.waves import Marks
from analysis.signals.arrays import Floats
from analysis.signals.leads import STANDARD_LEADS

# Smoothed until 100 and 500 samples a second give much the same.
P_SMOOTHING_S, QRS_SMOOTHING_S, T_SMOOTHING_S = 0.008, 0.005, 0.012
# Where each lead is read: as shares of the P wave and of the complex, from the start of the
# complex's first hundredth, from the J point, and from the beat at 60 a minute.
P_SHARES, QRS_SHARES = np.linspace(0.25, 0.75, 3), np.linspace(0.09, 0.91, 10)
FIRST_SHARE, EARLY_S = 0.01, np.array([0.006, 0.014, 0.022, 0.03, 0.038, 0.048])
AFTER_J_S, T_WAVE_S = np.array([0.01, 0.06]), np.linspace(0.18, 0.38, 6)
# Up to about these heights a value counts in proportion, and beyond them by its logarithm.
QRS_KNEE_MV, EARLY_KNEE_MV, T_KNEE_MV = 0.3, 0.1, 0.06
# Added to a height before it divides or its logarithm is taken.
LEAST_SPAN_MV, LEAST_R_MV = 0.1, 0.04
# What stands in for an interval that cannot be measured.
USUAL_PR_MS, USUAL_QTC_MS = 170.0, 430.0
# The leads in which a healthy T wave is upright.
UPRIGHT_T = ("I", "II", "V3", "V4", "V5", "V6")
MOST_MISSING_LEADS = 2


@dataclass(frozen=True, eq=False)
class Inputs:
    """The first three have a row for each of the twelve leads."""

    p: Floats
    qrs: Floats
    st_t: Floats
    whole: Floats

    def flat(self) -> Floats:
        return np.concatenate([part.ravel() for part in vars(self).values()], dtype=np.float32)


def pattern_inputs(
    leads: AllLeads, pr_ms: float | None, qtc_ms: float | None, interval_s: float
) -> Inputs | None:
    """Return None without nearly all twelve leads. A missing one is stood in for by the nearest."""
    if len(set(STANDARD_LEADS) - set(leads.standard)) > MOST_MISSING_LEADS:
        return None
    cycles = {name: _or_nearest(name, leads.standard) for name in STANDARD_LEADS}
    if not all(cycles.values()):
        return None
    twelve = {name: cycle for name, cycle in cycles.items() if cycle}
    z, marks = np.array([cycle.z for cycle in twelve.values()]), leads.marks
    qrs = _smoothed(z, QRS_SMOOTHING_S)
    span = np.ptp(qrs[:, marks.onset : marks.offset + 1], axis=1)[:, None] + LEAST_SPAN_MV
    after_j = _smoothed(z[:, np.arange(z.shape[1]).clip(marks.offset)], T_SMOOTHING_S)
    t_at = leads.beat + T_WAVE_S * interval_s**0.5 * RATE_HZ
    st_t = np.column_stack(
        [
            _at(after_j, np.append(marks.offset + AFTER_J_S * RATE_HZ, t_at)),
            [(cycle.t_low, cycle.t_high) for cycle in twelve.values()],
        ]
    )
    p: Floats = np.zeros((len(z), len(P_SHARES)))
    if marks.p:
        p_at = marks.p.onset + P_SHARES * (marks.p.offset - marks.p.onset)
        p = _at(_smoothed(z, P_SMOOTHING_S), p_at)
    return Inputs(
        p=p,
        qrs=_complexes(qrs, span, marks, list(twelve.values())),
        st_t=np.arcsinh(np.hstack([st_t, st_t / span]) / T_KNEE_MV),
        whole=_whole(leads, twelve, st_t, (pr_ms, qtc_ms, interval_s)),
    )


_NEAREST = {"I": ("aVL",), "II": ("aVF",), "III": ("aVF",), "aVL": ("I",), "aVF": ("II",)} | {
    f"V{n}": (f"V{n + 1}", f"V{n - 1}") for n in range(1, 7)
}


def _or_nearest(name: str, standard: dict[str, LeadCycle]) -> LeadCycle | None:
    nearest = ("V1",) if name == "aVR" else _NEAREST[name]
    return next((standard[each] for each in (name, *nearest) if each in standard), None)


def _complexes(z: Floats, span: Floats, marks: Marks, cycles: list[LeadCycle]) -> Floats:
    inside = z[:, marks.onset : marks.offset + 1]
    travelled = np.cumsum(np.linalg.norm(inside, axis=0))
    start = marks.onset + np.searchsorted(travelled, FIRST_SHARE * travelled[-1])
    across = _at(z, marks.onset + QRS_SHARES * (marks.offset - marks.onset))
    early = _at(z, start + EARLY_S * RATE_HZ)
    speed = np.diff(inside) / span
    return np.column_stack(
        [
            np.arcsinh(across / QRS_KNEE_MV),
            across / span,
            np.arcsinh(np.hstack([early, early / span]) / EARLY_KNEE_MV),
            np.log(span),
            # Slow, long or bent paths are those of a notched complex.
            np.log(np.abs(speed).max(axis=1) + 1e-3),
            np.abs(speed).sum(axis=1),
            np.log(np.abs(np.diff(speed)).sum(axis=1) + 1e-3),
            [
                (
                    *(np.sqrt(-c.q.mv), c.q.ms, c.s.mv, c.s.ms, c.terminal_mv),
                    *(
                        c.r.mv,
                        c.r.ms,
                        c.r.peak_ms,
                        *np.log(np.add([c.r.mv, c.first_r.mv], LEAST_R_MV)),
                    ),
                )
                for c in cycles
            ],
        ]
    )


def _whole(
    leads: AllLeads,
    c: dict[str, LeadCycle],
    st_t: Floats,
    timing: tuple[float | None, float | None, float],
) -> Floats:
    pr_ms, qtc_ms, interval_s = timing
    qrs_deg, t_deg = (leads.axes.qrs, leads.axes.t) if leads.axes else (None, None)
    qrs_areas = np.array([cycle.qrs_area for cycle in c.values()])
    t_areas = st_t[:, len(AFTER_J_S) : -2].sum(axis=1)
    t_size = np.linalg.norm(t_areas) + 1e-3
    chest = [c[name] for name in STANDARD_LEADS[6:]]
    return np.array(
        [
            leads.marks.offset - leads.marks.onset,
            leads.marks.p.offset - leads.marks.p.onset if leads.marks.p else 0,
            *(pr_ms or USUAL_PR_MS, pr_ms is None, qtc_ms or USUAL_QTC_MS, qtc_ms is None),
            np.log(interval_s),
            *(
                way(np.radians(deg)) if deg is not None else 0
                for deg in (qrs_deg, t_deg)
                for way in (np.cos, np.sin)
            ),
            qrs_areas @ t_areas / t_size / (np.linalg.norm(qrs_areas) + 1e-9),
            np.log(t_size),
            c["V1"].depth + max(c["V5"].r.mv, c["V6"].r.mv),
            c["aVL"].r.mv + c["V3"].depth,
            c["I"].r.mv + c["III"].depth,
            max(each.depth for each in chest) + max(each.r.mv for each in chest),
            min(c["II"].q.ms, c["aVF"].q.ms),
            min(c["III"].q.ms, c["aVF"].q.ms),
            np.log(min(c["V2"].first_r.mv, c["V3"].first_r.mv) + LEAST_R_MV),
            np.log(max(c["V1"].first_r.mv, c["V2"].first_r.mv) + LEAST_R_MV),
            np.arcsinh(min(c[name].t_high for name in UPRIGHT_T) / T_KNEE_MV),
            np.arcsinh(min(c[name].t_low for name in UPRIGHT_T) / T_KNEE_MV),
        ],
        float,
    )


def _smoothed(z: Floats, width_s: float) -> Floats:
    return np.asarray(ndimage.gaussian_filter1d(z, width_s * RATE_HZ, axis=1, mode="nearest"))


def _at(z: Floats, indices: Floats) -> Floats:
    return z.take(np.rint(indices).astype(np.int64), axis=1, mode="clip")
