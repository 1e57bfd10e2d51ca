"""ST elevation by territory, and what mimics it. The Fourth Universal Definition, table 2."""

from collections.abc import Iterator

from analysis.findings.shape import ST_ERROR_MV
from analysis.findings.statements.chart import Chart, leads_of
from analysis.measurement.leads.cycle import LeadCycle
from analysis.measurement.leads.patterns import ANY
from analysis.result import MV_DECIMALS, Finding

# At the J point in V2 and V3: for women, for men from the age below, and for younger men.
WOMEN_MV, MEN_MV, YOUNG_MEN_MV, YOUNG_YEARS = 0.15, 0.2, 0.25, 40
# In the posterior and the right chest leads, which lie far from the heart.
FAR_LEAD_MV = 0.05
# The end of the complex is hard to find on a raised segment, and may be set too early, on its
# slope. So a level 60 ms on counts too, less this rise, which a healthy segment may have.
HEALTHY_RISE_MV = {"chest": 0.1, "other": 0.05}
# The leads that face a wall from the other side, and the depression that counts in them.
OPPOSITE = {
    "inferior": ("I", "aVL"),
    "anterior": ("II", "III", "aVF"),
    "lateral": ("III", "aVF"),
    "posterior": ("V1", "V2", "V3"),
    "right ventricular": ("I", "aVL"),
}
RECIPROCAL_MV = 0.05
# Early repolarisation lifts the segment under a far taller T wave, and hypertrophy behind a deep
# S wave. An acute elevation is these shares of them.
ACUTE_ST_TO_T, ACUTE_ST_TO_S = 0.3, 0.25
# Smith's form of Sgarbossa's rule for a left block or pacing, at the stricter of its two limits:
# our J point falls late in so wide a complex.
WIDE_ST_TO_S = 0.3
# Behind a narrow complex, a level this far over its limit needs only this share of the S wave.
MARKED_EXCESS_MV, MARKED_ST_TO_S = 0.08, 0.12
# A healthy segment is raised in V2 and V3 too, but by no more than these shares of its S and T
# waves, and hardly in V1 and V4. What is left beyond them in all four is acute from this level;
# in PTB-XL's patients who are not set aside it stayed below 0.07 mV.
ACROSS_CHEST = ("V1", "V2", "V3", "V4")
HEALTHY_ST_TO_S, HEALTHY_ST_TO_T, ACROSS_CHEST_MV = 0.04, 0.08, 0.08
# Early repolarisation of this height cannot be told from an injury on one recording.
DOUBTFUL_MV = 0.25
# Sgarbossa's other sign: depression in V1 to V3, on the side of the complex.
CONCORDANT_MV = 0.1
# An elevation that is not acute needs attention if the whole ECG looks this abnormal.
CONFIRMS = 0.5
# Brugada's first type: a J point this high in V1 or V2, falling to a negative T wave.
BRUGADA_J_MV, BRUGADA_T_MV = 0.2, -0.05


def elevation_findings(chart: Chart, *, is_out_of_order: bool) -> Iterator[Finding]:
    """`is_out_of_order` is for a left block, pacing or pre-excitation, which each shift ST."""
    is_across = not is_out_of_order and _is_raised_across_chest(chart)
    coved = [n for n in ("V1", "V2") if _is_coved(chart.get(n))]
    coved = [] if is_out_of_order or is_across else coved
    if coved:
        j_mv = max(cycle.waves.st_j_level for cycle in chart.each(*coved))
        yield chart.finding("brugada_pattern", coved, j_mv=round(j_mv, MV_DECIMALS))

    def excess_mv(name: str, cycle: LeadCycle) -> float:
        return _level_mv(name, cycle) - _limit_mv(chart, name)

    def outgrows_s(name: str, cycle: LeadCycle) -> bool:
        if is_out_of_order:
            return cycle.waves.st_j_level >= WIDE_ST_TO_S * cycle.depth
        is_marked = excess_mv(name, cycle) >= MARKED_EXCESS_MV
        share = MARKED_ST_TO_S if is_marked else ACUTE_ST_TO_S
        return _level_mv(name, cycle) >= share * cycle.depth

    raised = chart.in_neighbours(lambda name, cycle: excess_mv(name, cycle) >= 0)
    if coved and set(leads_of(raised)) <= {"V1", "V2"}:
        return
    acute, reciprocal = {}, []
    for territory, names in raised.items():
        cycles = dict(zip(names, chart.each(*names), strict=True))
        own = {name: cycle for name, cycle in cycles.items() if outgrows_s(name, cycle)}
        facing = [n for n in OPPOSITE[territory] if _is_depressed(chart.get(n), RECIPROCAL_MV)]
        facing = [] if is_out_of_order or len(own) < len(cycles) else facing
        telling = [
            name
            for name, cycle in own.items()
            if _level_mv(name, cycle) >= ACUTE_ST_TO_T * cycle.t_high
            and excess_mv(name, cycle) >= (0 if facing else ST_ERROR_MV)
        ]
        if len(telling) >= (1 if facing else 2):
            acute[territory] = names
            reciprocal += facing
    if is_across:
        acute["anterior"] = list(ACROSS_CHEST)
    if acute:
        names = [cycle.name for cycle in chart.each(*dict.fromkeys(reciprocal))]
        yield _finding(chart, "st_elevation", acute, is_clear=True, is_acute=True, reciprocal=names)
    elif is_out_of_order:
        yield from _concordant_depression(chart)
    elif raised:
        cycles_of = chart.each(*leads_of(raised))
        if all(c.waves.st_j_level < min(ACUTE_ST_TO_T * c.t_high, DOUBTFUL_MV) for c in cycles_of):
            yield _finding(chart, "early_repolarisation", raised)
        else:
            is_clear = chart.resembles(ANY, CONFIRMS)
            yield _finding(chart, "st_elevation", raised, is_clear=is_clear, is_acute=False)


def _finding(chart: Chart, code: str, found: dict[str, list[str]], **values: object) -> Finding:
    leads = leads_of(found)
    j_mv = chart.by_lead(leads, lambda cycle: cycle.waves.st_j_level)
    st_mv = chart.by_lead(leads, lambda cycle: cycle.waves.st_level)
    return chart.finding(
        code,
        leads,
        territories=list(found),
        mv=max(st_mv.values()),
        j_mv=max(j_mv.values()),
        j_by_lead_mv=j_mv,
        st_by_lead_mv=st_mv,
        **values,
    )


def _level_mv(name: str, cycle: LeadCycle) -> float:
    rise_mv = HEALTHY_RISE_MV["chest" if name in ("V1", "V2", "V3", "V4") else "other"]
    j_mv, st_mv = cycle.waves.st_j_level, cycle.waves.st_level
    # A notch at the J point that has gone 60 ms later is no raised segment.
    return max(min(j_mv, st_mv + rise_mv), st_mv - rise_mv)


def _limit_mv(chart: Chart, name: str) -> float:
    options = chart.context.options
    if name not in ("V2", "V3"):
        is_far = name.endswith("R") or name in ("V7", "V8", "V9")
        return FAR_LEAD_MV if is_far else chart.context.limits.st_elevation_mv
    if options.sex == "female":
        return WOMEN_MV
    return MEN_MV if (options.age_years or 0) >= YOUNG_YEARS else YOUNG_MEN_MV


def _is_raised_across_chest(chart: Chart) -> bool:
    cycles = chart.each(*ACROSS_CHEST)
    return len(cycles) == len(ACROSS_CHEST) and all(
        (c.waves.st_j_level + c.waves.st_level) / 2
        - HEALTHY_ST_TO_S * c.depth
        - HEALTHY_ST_TO_T * max(c.t_high, 0)
        >= ACROSS_CHEST_MV
        for c in cycles
    )


def _is_depressed(cycle: LeadCycle | None, least_mv: float) -> bool:
    return cycle is not None and max(cycle.waves.st_j_level, cycle.waves.st_level) <= -least_mv


def _is_coved(cycle: LeadCycle | None) -> bool:
    if cycle is None or cycle.q.mv < 0:
        return False
    # The high take-off is often counted to the complex, as a late R wave.
    j_mv = max(cycle.waves.st_j_level, 0)
    return j_mv >= BRUGADA_J_MV and cycle.waves.st_level < j_mv and cycle.t_low <= BRUGADA_T_MV


def _concordant_depression(chart: Chart) -> Iterator[Finding]:
    leads = [
        name
        for name in ("V1", "V2", "V3")
        if (c := chart.get(name)) and c.qrs_area < 0 and _is_depressed(c, CONCORDANT_MV)
    ]
    if leads:
        mv = max(chart.by_lead(leads, lambda cycle: -cycle.waves.st_level).values())
        yield chart.finding("st_depression", leads, mv=mv, territories=["anterior"], is_clear=True)
