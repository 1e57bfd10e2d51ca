"""What no accepted finding excuses, at the station or at home.

The limits are ours, near the usual ones for escalation.
"""

SLOWEST_RESTING_BPM, FASTEST_RESTING_BPM = 40, 130
LONGEST_QTC_MS = 500


def is_extreme_rate(resting_bpm: float | None) -> bool:
    return resting_bpm is not None and not SLOWEST_RESTING_BPM <= resting_bpm <= FASTEST_RESTING_BPM


def is_extreme_qtc(qtc_ms: float | None) -> bool:
    return qtc_ms is not None and qtc_ms >= LONGEST_QTC_MS
