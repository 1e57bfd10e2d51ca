"""What becomes of the peaks and of the "noise" where the ventricles oscillate."""

from dataclasses import replace

from analysis.beats.fusion import Fused
from analysis.beats.quality import intervals, outside, within
from analysis.result import Stretch
from analysis.rhythm.ventricles import HALF_FRAME_S, Oscillations
from analysis.signals.beat_series import Beats

# A peak this like the usual complex is an ordinary beat.
ORDINARY_LIKENESS = 0.9
SUSTAINED_S = 8.0


def without_fibrillation(fused: Fused, oscillations: Oscillations, duration_s: float) -> Fused:
    """Drop the waves of fibrillation and flutter, which are no beats."""
    chaos = _stretches(oscillations, "ventricular_fibrillation")
    if not chaos:
        return fused
    beats = fused.beats
    inner = tuple(s for s in chaos if s.end_s - s.start_s > 2 * HALF_FRAME_S)
    # The ends of an episode are blurred, and may hold an ordinary beat.
    at_edge = beats.usable & ~within(beats.time_s, inner, -HALF_FRAME_S, -HALF_FRAME_S)
    kept = ~within(beats.time_s, chaos) | (at_edge & (beats.likeness >= ORDINARY_LIKENESS))
    # No interval spans an episode, and so it is no pause.
    middles = (replace(s, start_s=s.start_s + HALF_FRAME_S) for s in inner)
    breaks = tuple(sorted((*fused.rejected, *chaos, *middles), key=lambda s: s.start_s))
    interval_s, room_s = intervals(beats.time_s[kept], beats.usable[kept], breaks, duration_s)
    left = Beats(
        beats.position[kept],
        beats.rate_hz,
        beats.likeness[kept],
        beats.usable[kept],
        interval_s,
        room_s,
    )
    return Fused(left, fused.rejected, fused.hidden[kept])


def without_beats(oscillations: Oscillations, duration_s: float) -> Oscillations:
    """A brief episode ends in beats. Where none can be read, it is only a doubt."""
    spans_s = tuple((each.start_s, each.end_s) for each in oscillations.episodes)
    if sum(end_s - start_s for start_s, end_s in spans_s) >= min(SUSTAINED_S, duration_s / 2):
        return oscillations
    return Oscillations(doubtful_s=spans_s + oscillations.doubtful_s)


def truly_rejected(
    rejected: tuple[Stretch, ...], oscillations: Oscillations
) -> tuple[Stretch, ...]:
    """Return the stretches less what turned out to be a rhythm."""
    named = _stretches(oscillations, "ventricular_fibrillation", "ventricular_tachycardia")
    return tuple(
        Stretch(start_s, end_s, stretch.cause)
        for stretch in rejected
        for start_s, end_s in outside(stretch.start_s, stretch.end_s, named)
    )


def _stretches(oscillations: Oscillations, *kinds: str) -> tuple[Stretch, ...]:
    return tuple(
        Stretch(each.start_s, each.end_s, "noise")
        for each in oscillations.episodes
        if each.kind in kinds
    )
