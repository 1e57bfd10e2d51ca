"""Putting each lead's trace and values into a result."""

from dataclasses import replace

from analysis.cycles.averaging import RATE_HZ
from analysis.evidence import LeadTrace
from analysis.findings.context import Context
from analysis.findings.stages import Stages
from analysis.measurement.leads.cycle import LeadCycle
from analysis.result import MV_DECIMALS, LeadValues, Result
from analysis.signals.leads import in_usual_order
from analysis.signals.portrait import trajectory


def with_leads(result: Result, stages: Stages, context: Context) -> Result:
    if (leads := stages.leads) is None:
        return result
    measured = stages.measurement.leads if stages.measurement else None
    cycles = measured.cycles if measured else {}
    if stages.measurement and result.lead in cycles:
        # One lead has one β_T: the portrait's own.
        own = stages.measurement.symmetry
        beta_t = own.beta_t if own else None
        cycles = cycles | {result.lead: replace(cycles[result.lead], beta_t=beta_t)}
    traces = []
    for name in in_usual_order(leads.names):
        row = leads.names.index(name)
        lead = leads.lead(row)
        z, dz = trajectory(cycles[name].z, RATE_HZ) if name in cycles else (None, None)
        is_derived = row >= leads.recorded_count
        signal = lead.with_gaps(lead.samples)
        traces.append(LeadTrace(name, leads.standard[row], is_derived, signal, z, dz))
    boundaries = measured.boundaries if measured else None
    patterns = stages.measurement.patterns if stages.measurement else None
    return replace(
        result,
        lead_values=tuple(_values(cycles[name], context) for name in in_usual_order(cycles)),
        axes_deg=measured.axes if measured and context.calibrated else None,
        class_scores=patterns.class_scores if patterns else None,
        evidence=replace(result.evidence, leads=tuple(traces), global_boundaries=boundaries),
    )


def _values(cycle: LeadCycle, context: Context) -> LeadValues:
    def mv(height: float | None) -> float | None:
        return round(height, MV_DECIMALS) if height is not None and context.calibrated else None

    waves = cycle.waves
    return LeadValues(
        lead=cycle.name,
        p_mv=mv(float(max(cycle.p_wave, key=abs)) if len(cycle.p_wave) else None),
        q_mv=mv(cycle.q.mv),
        q_ms=round(cycle.q.ms),
        r_mv=mv(cycle.r.mv),
        s_mv=mv(cycle.s.mv),
        st_j_mv=mv(waves.st_j_level),
        st_mv=mv(waves.st_level),
        t_mv=mv(waves.t_amplitude),
        t_wave=waves.t_wave,
        beta_t=cycle.beta_t,
    )
