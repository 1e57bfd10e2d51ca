"""What the fitted patterns add to the rules, given twelve leads."""

from collections.abc import Iterator

from analysis.findings.catalogue import finding, reaches, revised
from analysis.findings.context import Context
from analysis.findings.sentences import gettext_noop
from analysis.measurement.leads.patterns import ANY, Patterns
from analysis.result import Finding

# From the first an ECG is borderline, and from the second it needs attention. Both were chosen by
# cross-validation against the whole verdict, on patients who are not set aside.
NEAR, FLAGGED = 0.38, 0.52
NAMES = {
    "inferior_infarction": gettext_noop("an inferior infarction"),
    "anterior_infarction": gettext_noop("an anterior infarction"),
    "st_t_change": gettext_noop("changes of ST and T"),
    "fascicular_block": gettext_noop("a fascicular block"),
    "right_block": gettext_noop("a right bundle-branch block"),
    "left_or_other_block": gettext_noop("slow conduction in the ventricles"),
    "av_block": gettext_noop("slow conduction from the atria"),
    "ventricular_hypertrophy": gettext_noop("ventricular hypertrophy"),
    "atrial_enlargement": gettext_noop("atrial enlargement"),
}


def pattern_findings(
    patterns: Patterns | None, stated: list[Finding], context: Context
) -> Iterator[Finding]:
    """Say that an ECG looks abnormal where no rule has said so as strongly."""
    if patterns is None or patterns.abnormal < NEAR or not context.at_rest:
        return
    is_clear = patterns.abnormal >= FLAGGED and not context.is_long
    if not any(reaches(each, "attention" if is_clear else "borderline") for each in stated):
        likest = max(patterns.shares.keys() - {ANY}, key=lambda name: (patterns[name], name))
        yield finding(
            "abnormal_pattern", pattern=NAMES[likest], score=patterns.abnormal, is_clear=is_clear
        )


def outweighed(of_lead_i: list[Finding], patterns: Patterns, context: Context) -> Iterator[Finding]:
    """Lead I's own score is a guess at what twelve leads show. Given twelve, they decide."""
    by_papers = context.options.policy == "papers"
    for each in of_lead_i:
        if patterns.abnormal >= FLAGGED or each.code == "beta_t_borderline":
            yield each
        elif each.code == "repolarisation_score":
            yield revised(each, counts=False, is_outweighed=each.values["counts"])
        elif each.code == "symmetric_t" and each.values["is_backed"]:
            yield revised(each, is_backed=False, counts_fully=by_papers, is_alone=not by_papers)
        elif each.code != "score_borderline":
            yield each
