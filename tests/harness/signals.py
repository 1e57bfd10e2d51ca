"""Synthetic signals that the simulator does not make by itself."""

import numpy as np


def with_pause(truth, after_beat, missing):
    """Return the samples with some beats taken out, and the times of the beats on either side."""
    (channel,) = truth.recording.channels
    before_s, after_s = truth.beat_times_s[[after_beat, after_beat + missing + 1]]
    first, stop = (round(at_s * channel.rate_hz) for at_s in (before_s + 0.5, after_s - 0.3))
    samples = channel.samples - truth.clean_mv
    samples[:first] += truth.clean_mv[:first]
    samples[stop:] += truth.clean_mv[stop:]
    # A line without noise would be read as a loose electrode.
    noise_mv = np.random.default_rng(0).normal(0, 0.008, len(samples))
    return samples + noise_mv, (float(before_s), float(after_s))
