"""From the beats' loops to one closed curve: rasterise, dilate, fill and trace.

Departure: the paper outlines everything that was drawn, so one stray beat reshapes the figure.
Here each beat is dilated and filled by itself, and the figure is what enough of them cover.
A straight line closes each beat, from the next R peak back to its own.
"""

import numpy as np
from contourpy import contour_generator
from scipy import ndimage

from analysis.recording import InputError
from analysis.signals.arrays import Floats, Mask, Points

# Lengths are in heights of the usual beat.
PIXEL = 0.01
# Wide enough to join the QRS strokes of successive beats, which start at different pulse levels.
DILATION = 0.05
# The canvas ends here, so that a wild beat cannot exhaust memory.
REACH = 2.5
# Fewer than this share of the beats cannot push the outline out.
LEAST_COVER = 0.2
# Smoothing takes out the pixels' staircase, which would lengthen slanted edges.
SMOOTHING_PIXELS = 1
# Below a pixel, so that a drawn line has no holes.
DRAWING_STEP_PIXELS = 0.5


def trace_outline(loops: list[Points]) -> Points:
    """Return the outline, anticlockwise from its rightmost point, at steps of about a pixel."""
    side = 2 * round((REACH + 2 * DILATION) / PIXEL) + 1
    middle = side // 2 * (1 + 1j)
    cover = np.zeros((side, side))
    for loop in loops:
        inside = np.clip(loop.real, -REACH, REACH) + 1j * np.clip(loop.imag, -REACH, REACH)
        row, column, figure = _filled(inside / PIXEL + middle)
        cover[row : row + figure.shape[0], column : column + figure.shape[1]] += figure
    share = ndimage.gaussian_filter(cover / len(loops), SMOOTHING_PIXELS, mode="constant")
    lines = contour_generator(z=share).lines(LEAST_COVER)
    curves = [np.asarray(line) @ np.array([1, 1j]) for line in lines]
    if not curves:
        raise InputError("The beats differ too much from each other to have one outline.")
    curve = max(curves, key=lambda each: abs(_area(each)))
    curve = _at_equal_steps(curve if _area(curve) > 0 else curve[::-1], 1)
    return np.roll((curve - middle) * PIXEL, -int(curve.real.argmax()))


def _filled(loop: Points) -> tuple[int, int, Mask]:
    """Return the first row and column of the loop's figure, and the figure."""
    radius = round(DILATION / PIXEL)
    dense = _at_equal_steps(loop, DRAWING_STEP_PIXELS)
    pixels = np.rint([dense.imag, dense.real]).astype(int)
    corner = pixels.min(axis=1) - radius
    blank = np.ones(pixels.max(axis=1) - corner + radius + 1, bool)
    blank[tuple(pixels - corner[:, None])] = False
    dilated = ndimage.distance_transform_edt(blank) <= radius
    return corner[0], corner[1], ndimage.binary_fill_holes(dilated)


def _at_equal_steps(curve: Points, step: float) -> Points:
    closed = np.append(curve, curve[0])
    along: Floats = np.r_[0, np.cumsum(np.abs(np.diff(closed)))]
    wanted = np.linspace(0, along[-1], round(along[-1] / step) + 1, endpoint=False)
    return np.asarray(np.interp(wanted, along, closed))


def _area(curve: Points) -> float:
    """Return the enclosed area, which is negative for a clockwise curve."""
    return float(np.sum((curve.conj() * np.roll(curve, -1)).imag) / 2)
