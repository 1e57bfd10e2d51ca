"""What no accepted finding excuses, at the station or at home.

The limits are ours, near the usual ones for escalation.
"""

# Findings that may call for action the same day, the gravest first.
ACUTE_FINDINGS = (
    "fast_oscillation",
    "st_elevation",
    "pause",
    "run_of_extrasystoles",
    "st_depression",
)
# Judged by change from the norm, never as findings.
BETA_T_FINDINGS = frozenset({"symmetric_t", "beta_t_borderline"})
# A flat stretch is a loose electrode or a pause, and neither is anybody's norm.
NEVER_ACCEPTED = frozenset({*ACUTE_FINDINGS, "flat_stretch"})

SLOWEST_RESTING_BPM, FASTEST_RESTING_BPM = 40, 130
LONGEST_QTC_MS = 500


def is_extreme_rate(resting_bpm: float | None) -> bool:
    return resting_bpm is not None and not SLOWEST_RESTING_BPM <= resting_bpm <= FASTEST_RESTING_BPM


def is_extreme_qtc(qtc_ms: float | None) -> bool:
    return qtc_ms is not None and qtc_ms >= LONGEST_QTC_MS
