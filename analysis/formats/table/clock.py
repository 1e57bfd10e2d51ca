"""Recover the sampling rate and the gaps from a table's column of times."""

from dataclasses import dataclass, field, replace

import numpy as np

from analysis.formats.given import RATE_TOLERANCE, Given
from analysis.formats.table.headings import SECONDS, Heading, Role
from analysis.recording import InputError
from analysis.signals.arrays import Floats, Indices, Mask

# The rates at which an ECG is sampled. They span less than a factor of 1,000, so at most one of
# s, ms, µs and ns can fit a column of times that names no unit.
MIN_RATE_HZ, MAX_RATE_HZ = 25, 20_000
# In a table with no times, fewer empty rows than this are spacing, and more are a gap.
EMPTY_ROWS_IN_A_GAP = 3
# Stamps that jump more often than this tell when packets arrived, not when samples were taken.
MAX_JUMP_SHARE, ALLOWED_JUMPS = 0.002, 3
# A step this many times the usual long one is nearer to two samples than to one.
MIN_JUMP_RATIO = 1.5
# A steady clock's long steps are within this ratio of its short ones, and it loses little time.
MAX_STEADY_RATIO, MAX_LOST_SHARE = 1.6, 0.2
# A column is a clock if it rises in this share of its first rows. An ECG falls as often.
MIN_RISING_SHARE, HEAD_ROWS = 0.5, 5000
# Of the rows. The others' times are interpolated.
MIN_TIMED_SHARE = 0.9
# If fewer rows than this have a new stamp, the stamps are coarser than the samples.
MIN_OWN_STAMP_SHARE = 0.9
# Relative errors that rounded stamps leave on a whole rate, and on a step of one.
WHOLE_RATE_TOLERANCE, UNIT_STEP_TOLERANCE = 2e-4, 1e-6
# The stamps' last digit is sought in this many steps and decimal places, to this share of itself.
DIGIT_STEPS, DIGITS_TRIED, DIGIT_TOLERANCE = 1000, 3, 0.01
NOT_A_WAVEFORM = (
    "The file is a list of heart rates or RR intervals, not a waveform. "
    "Export the ECG signal itself, which has hundreds of samples a second."
)


@dataclass(frozen=True, eq=False)
class Clock:
    rate_hz: float
    # The rows that are samples.
    rows: Mask
    # Among those, the samples that follow a gap, and how many are missing before each.
    gaps: Indices = field(default_factory=lambda: np.empty(0, int))
    missing: Floats = field(default_factory=lambda: np.empty(0))


def counts_up(values: Floats) -> bool:
    """Tell a column that only rises, as times and sample numbers do and no ECG does."""
    head = values[:HEAD_ROWS]
    steps = np.diff(head[~np.isnan(head)])
    return bool(len(steps) > 1 and steps.min() >= 0 and np.mean(steps > 0) > MIN_RISING_SHARE)


def clock_of(
    columns: list[tuple[Heading, Floats]], empty_rows: Mask, stated_hz: float | None, given: Given
) -> Clock:
    """Return the clock of the best column: one that names its unit, else one named as time."""
    known_hz = stated_hz or given.rate_hz
    refusals = []
    for heading, times in sorted(
        columns, key=lambda column: (column[0].unit not in SECONDS, column[0].role is not Role.TIME)
    ):
        try:
            ticks = _ticks(times, empty_rows)
        except InputError as refusal:
            refusals.append(refusal)
            continue
        if heading.unit in SECONDS:
            rate_hz = _rounded(ticks.rate_hz / SECONDS[heading.unit])
            if rate_hz < MIN_RATE_HZ:
                raise InputError(
                    f"The file has a value every {1 / rate_hz:.3g} s, like a list of heart rates "
                    "or RR intervals. It is not a waveform, which has hundreds a second."
                )
            if stated_hz and abs(stated_hz / rate_hz - 1) < RATE_TOLERANCE:
                rate_hz = stated_hz
            return replace(ticks, rate_hz=given.rate(rate_hz))
        inferred_hz = None if known_hz else _inferred_hz(heading, ticks.rate_hz, given)
        return replace(ticks, rate_hz=given.rate(stated_hz or inferred_hz))
    if refusals and not known_hz:
        raise InputError(f"{refusals[0]} Give the sampling rate to go by it.", needs="rate")
    if refusals:
        given.warn(f"{refusals[0]} The rows were taken as evenly spaced, so gaps cannot be seen.")
    return Clock(given.rate(stated_hz), _without_spacing(empty_rows, given))


def _inferred_hz(heading: Heading, rows_per_tick: float, given: Given) -> float | None:
    # Steps of one may count samples, whatever the heading says.
    if abs(rows_per_tick - 1) < UNIT_STEP_TOLERANCE:
        return None
    for unit in ("s", "ms", "us", "ns") if heading.role is Role.TIME else ("s",):
        rate_hz = _rounded(rows_per_tick / SECONDS[unit])
        if MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
            given.warn(
                f"The column of times names no unit. It was read in {unit}, the only one that "
                f"suits an ECG, which gives {rate_hz:g} Hz."
            )
            return rate_hz
    return None


def _rounded(rate_hz: float) -> float:
    """Drop the error that rounded stamps leave on a whole rate."""
    whole = round(rate_hz)
    is_whole = abs(rate_hz - whole) < WHOLE_RATE_TOLERANCE * whole
    return float(whole) if is_whole else float(f"{rate_hz:.6g}")


def _ticks(times: Floats, empty_rows: Mask) -> Clock:
    """Return the clock with its rate in rows for each unit of the column."""
    rows = ~empty_rows
    times = times[rows]
    known = ~np.isnan(times)
    if known.sum() < max(2, MIN_TIMED_SHARE * len(times)):
        raise InputError("Too many rows have no time.")
    if not known.all():
        # Interpolating the departure from an even pace fills the first and last rows too.
        numbers = np.arange(len(times))
        pace = numbers * np.median(np.diff(times[known]) / np.diff(numbers[known]))
        filled = pace + np.interp(numbers, numbers[known], (times - pace)[known])
        times = np.where(known, times, filled)
    steps = np.diff(times)
    moves = np.flatnonzero(steps > 0)
    if steps.min() < 0:
        raise InputError(f"The time runs backwards after sample {np.argmax(steps < 0) + 1:,}.")
    if not len(moves):
        raise InputError("The time does not advance.")
    low, usual, high = np.percentile(steps[moves], (10, 50, 90), method="lower")
    # Rounding alone lengthens a step by one unit of the last digit.
    rounding = (1 + DIGIT_TOLERANCE) * _last_digit(steps[moves[:DIGIT_STEPS]])
    jumps = steps > max(MIN_JUMP_RATIO * high, high + rounding)
    # A steady clock that loses a few samples is sound, however often it does so.
    steady = (
        high <= MAX_STEADY_RATIO * low and steps.sum(where=jumps) < MAX_LOST_SHARE * steps.sum()
    )
    if jumps.sum() > max(ALLOWED_JUMPS, MAX_JUMP_SHARE * len(steps)) and not steady:
        raise InputError("The times are too uneven to tell the sampling rate.")
    # Where rows share a stamp, only the rows between two changes of it have a known duration.
    shared = len(moves) < MIN_OWN_STAMP_SHARE * len(steps)
    span = slice(moves[0] + 1, moves[-1] + 1) if shared else slice(None)
    elapsed = steps[span].sum(where=~jumps[span]) + shared * usual * jumps[span].sum()
    if elapsed <= 0:
        raise InputError("The times are too coarse to tell the sampling rate.")
    step = elapsed / (len(steps[span]) - (not shared) * jumps.sum())
    missing = np.maximum(np.rint((steps[jumps] - (usual if shared else step)) / step), 1)
    return Clock(1 / step, rows, np.flatnonzero(jumps) + 1, missing)


def _last_digit(steps: Floats) -> float:
    """Return the largest power of ten of which every step is a multiple."""
    top = int(np.floor(np.log10(steps.min()) + DIGIT_TOLERANCE))
    for power in range(top, top - DIGITS_TRIED, -1):
        multiples = steps / 10.0**power
        if np.allclose(multiples, np.rint(multiples), rtol=0, atol=DIGIT_TOLERANCE):
            return 10.0**power
    return 0.0


def _without_spacing(empty_rows: Mask, given: Given) -> Mask:
    edges = np.flatnonzero(np.diff(empty_rows, prepend=False, append=False))
    lengths = edges[1::2] - edges[::2]
    rows = ~empty_rows
    rows[empty_rows] = np.repeat(lengths >= EMPTY_ROWS_IN_A_GAP, lengths)
    if not rows.all():
        given.warn("Single empty rows were skipped. To mark a missing sample, write NaN.")
    return rows
