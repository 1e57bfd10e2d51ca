"""What the page draws, from a finished study."""

from typing import Any

import numpy as np

from analysis import two_signals
from analysis.signals.arrays import Floats, Points
from analysis.two_signals.fourier import frequencies
from webapp.ecg.studies.models import Study

# Enough for a smooth curve of the page's fastest descriptor.
REBUILT_POINTS = 240


def for_page(study: Study) -> dict[str, Any]:
    arrays = study.read_arrays()
    outline, errors = arrays["outline"], arrays["errors"]
    counts = range(1, len(errors) + 1)
    return {
        **study.summary,
        "ecg": _values(arrays["ecg"]),
        "pulse": _values(arrays["pulse"]),
        "kept_bounds": arrays["bounds"][arrays["kept"]].tolist(),
        "stray_bounds": arrays["bounds"][~arrays["kept"]].tolist(),
        "outline": _closed(outline),
        "rebuilt": [_closed(two_signals.rebuilt(outline, REBUILT_POINTS, m)) for m in counts],
        "errors": _values(100 * errors),
        "turns": frequencies(len(errors)).tolist(),
        "magnitudes": _values(100 * two_signals.magnitudes(outline, len(outline), len(errors))),
    }


def _closed(curve: Points) -> dict[str, list[float | None]]:
    curve = np.append(curve, curve[0])
    return {"x": _values(curve.real), "y": _values(curve.imag)}


def _values(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else round(value, 3) for value in values.tolist()]
