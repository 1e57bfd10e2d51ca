"""β_T and the repolarisation score, each at its weight under the policy."""

from collections.abc import Iterator
from typing import Any

from analysis.findings.catalogue import finding
from analysis.findings.context import Context
from analysis.measurement.score import Score
from analysis.measurement.symmetry import Symmetry
from analysis.result import Finding


def symmetry_findings(
    symmetry: Symmetry | None, score: Score | None, context: Context
) -> Iterator[Finding]:
    # Healthy people pass the threshold after exertion; a note says so instead.
    if symmetry is None or not context.at_rest:
        return
    limit, (low, high) = context.limits.beta_t, symmetry.interval
    by_papers = context.options.policy == "papers"
    values: dict[str, Any] = {
        "beta_t": symmetry.beta_t,
        "low": low,
        "high": high,
        "threshold": limit,
    }
    if low >= limit:
        is_backed = bool(score and score.backs_beta_t)
        values["counts_fully"] = by_papers or is_backed
        yield finding(
            "symmetric_t", is_backed=is_backed, is_alone=not values["counts_fully"], **values
        )
    elif high >= limit:
        yield finding("beta_t_borderline", counts_fully=by_papers, **values)


def score_findings(score: Score, context: Context) -> Iterator[Finding]:
    """It was fitted on resting ECGs, and counts for those alone."""
    if score.flagged:
        yield finding(
            "repolarisation_score",
            score=score.value,
            threshold=score.threshold,
            counts=context.at_rest,
            is_after_exertion=not context.at_rest,
        )
    elif score.is_near and context.at_rest:
        yield finding("score_borderline", score=score.value, threshold=score.threshold)
