"""How far two recordings of an unchanged heart lie apart."""

# The 95th percentile of the difference between two recordings of one person on one day, in each
# value's own unit. benchmarks/repeatability.py measures them, and docs/validation.md says how.
LIMITS = {
    "beta_t": 0.18,
    "heart_rate_bpm": 20,
    "pr_ms": 18,
    "qrs_ms": 6,
    "qt_ms": 28,
    "qtc_ms": 23,
    "st_mv": 0.03,
    "t_amplitude_mv": 0.07,
    "repolarisation_score": 0.19,
    "alpha_qrs_deg": 9,
    "sigma_qrs": 0.068,
}


def change(key: str, before: float, after: float) -> float:
    """α_QRS is the tilt of a line, so 179° and 1° are 2° apart."""
    return (after - before + 90) % 180 - 90 if key == "alpha_qrs_deg" else after - before
