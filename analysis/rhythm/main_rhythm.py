"""The one name for the rhythm of most of a recording."""

from collections import defaultdict

from analysis.result import Episode, MainRhythm
from analysis.rhythm.account import Rhythm
from analysis.signals.beat_series import Beats

# In these the sinus node does not drive the ventricles.
NOT_SINUS = (
    "ventricular_fibrillation",
    "ventricular_tachycardia",
    "supraventricular_run",
    "av_block",
)
# Beyond this share of ventricular beats, which is more than couplets have, they are the rhythm.
VENTRICULAR_SHARE = 0.7


def main_rhythm(
    beats: Beats, rhythm: Rhythm, episodes: tuple[Episode, ...], duration_s: float, *, has_p: bool
) -> MainRhythm | None:
    """Without P waves to show for it, a rhythm is never called sinus."""
    seconds: dict[str, float] = defaultdict(float)
    for each in episodes:
        seconds[each.kind] += each.end_s - each.start_s
    atria, usable = rhythm.atria, beats.usable
    if 2 * sum(seconds[kind] for kind in NOT_SINUS) > duration_s - seconds["unreadable"]:
        return "other"
    if atria.is_illegible:
        return None
    if rhythm.paced[usable].mean() >= 0.5:
        return "paced"
    if atria.without_p[usable].mean() >= 0.5:
        is_flutter = atria.flutter.sum() > atria.fibrillation.sum()
        return "atrial_flutter" if is_flutter else "atrial_fibrillation"
    if rhythm.ventricular[usable].mean() > VENTRICULAR_SHARE:
        return "other"
    is_unsure = (atria.doubtful | atria.without_p)[usable].mean() >= 0.5
    return "sinus" if has_p and not is_unsure else None
