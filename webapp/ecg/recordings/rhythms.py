"""The words for a result's main rhythm and its kinds of beat."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from webapp.ecg.recordings.models import Result, Rhythm, Verdict

# Each is the name of a rhythm, of a kind of episode and of a finding.
ATRIAL = frozenset({"atrial_fibrillation", "atrial_flutter"})
# The finding of a rhythm that may be fibrillation.
UNSURE = "irregular_rhythm"
BEAT_KINDS = {
    "normal": gettext_lazy("normal"),
    "supraventricular": gettext_lazy("supraventricular"),
    "ventricular": gettext_lazy("ventricular"),
    "paced": gettext_lazy("paced"),
    "unknown": gettext_lazy("unclassified"),
}


def name(result: Result) -> str:
    """Empty if the result is unreadable, or its algorithm named no rhythm."""
    if not result.has_rhythm_analysis or result.verdict == Verdict.UNREADABLE:
        return ""
    if not result.rhythm:
        return _("could not be told")
    # "Sinus" alone would hide a paroxysm.
    besides = sorted(ATRIAL & {each.kind for each in result.episodes} - {result.rhythm})
    if not besides:
        return result.get_rhythm_display()
    names = ", ".join(str(Rhythm(kind).label) for kind in besides)
    return _("%s, with episodes of %s") % (result.get_rhythm_display(), names)


def line(result: Result) -> str:
    words = name(result)
    return _("Rhythm: %s") % words if words else ""


def why_no_pr_or_variability(result: Result) -> str:
    if result.rhythm not in ATRIAL:
        return ""
    reason = _(
        "In %s the sinus node does not start the beats, so there is no PR interval and no "
        "heart-rate variability to measure."
    )
    return reason % result.get_rhythm_display()
