"""What can be set, in which unit and how far. The defaults are a healthy lead I."""

from dataclasses import dataclass

from analysis.recording import InputError
from analysis.simulator.parameters import RHYTHMS

Settings = dict[str, float]
MIN_WIDTH_MS = 3


@dataclass(frozen=True)
class Control:
    name: str
    unit: str
    default: float
    low: float
    high: float
    step: float = 1
    # If there are any, no other value will do.
    choices: tuple[int, ...] = ()
    # If there are any, the value is the number of one of them.
    names: tuple[str, ...] = ()

    def write(self, value: float) -> str:
        return self.names[int(value)] if self.names else f"{value:g}"

    def read(self, text: str) -> float:
        """Return the value, which must be one that the page's slider can show too."""
        if text in self.names:
            return self.names.index(text)
        try:
            value = float(text)
        except ValueError:
            if self.names:
                raise InputError(f"{self.name} must be one of {', '.join(self.names)}.") from None
            raise InputError(f"{self.name}: {text!r} is not a number.") from None
        if self.choices and value not in self.choices:
            raise InputError(f"{self.name} must be one of {', '.join(map(str, self.choices))}.")
        if not self.low <= value <= self.high:
            raise InputError(f"{self.name} must be from {self.low:g} to {self.high:g}.")
        if round(value / self.step, 6) % 1:
            raise InputError(f"{self.name} must be a multiple of {self.step:g}.")
        return value


def _wave(
    name: str,
    amplitude_mv: tuple[float, float, float],
    centre_ms: tuple[int, int, int],
    widths_ms: tuple[int, int],
    widest_ms: int,
) -> tuple[Control, ...]:
    """Amplitude and centre are each given as the default, the least and the most."""
    return (
        Control(f"{name}-amplitude", "mV", *amplitude_mv, step=0.01),
        Control(f"{name}-centre", "ms", *centre_ms),
        Control(f"{name}-before", "ms", widths_ms[0], MIN_WIDTH_MS, widest_ms),
        Control(f"{name}-after", "ms", widths_ms[1], MIN_WIDTH_MS, widest_ms),
    )


RHYTHM_NAMES = tuple(rhythm.replace("_", "-") for rhythm in RHYTHMS)
GROUPS = {
    "p": _wave("p", (0.11, -0.4, 0.4), (-165, -320, -80), (22, 20), 60),
    "q": _wave("q", (-0.07, -1, 0), (-26, -70, -10), (7, 6), 30),
    "r": _wave("r", (1, 0, 3), (0, -20, 20), (10, 9), 40),
    "s": _wave("s", (-0.18, -2, 0), (26, 10, 90), (7, 9), 40),
    "st": _wave("st", (0, -0.5, 0.5), (90, 50, 220), (30, 60), 100),
    "t": _wave("t", (0.28, -1, 1.5), (275, 180, 450), (55, 33), 100),
    "rhythm": (
        Control("heart-rate", "bpm", 66, 30, 180),
        Control("rhythm", "", 0, 0, len(RHYTHMS) - 1, names=RHYTHM_NAMES),
        # Zero stands for the rhythm's usual rate, and for the whole recording.
        Control("rhythm-rate", "bpm", 0, 0, 350, step=5),
        Control("episode", "s", 0, 0, 60),
        Control("breathing", "%", 0, 0, 30),
        Control("ventricular", "%", 0, 0, 100),
        Control("atrial", "%", 0, 0, 100),
    ),
    "variation": (
        Control("vary-amplitude", "%", 3, 0, 30),
        Control("vary-centre", "%", 1, 0, 15),
        Control("vary-t-centre", "%", 2, 0, 15),
        Control("vary-width", "%", 2, 0, 30),
        Control("vary-interval", "%", 3, 0, 30),
    ),
    "noise": (
        Control("white", "µV", 5, 0, 300),
        Control("tremor", "µV", 0, 0, 300),
        Control("hum", "µV", 0, 0, 1000, step=10),
        Control("mains", "Hz", 50, 50, 60, choices=(50, 60)),
        Control("drift", "µV", 0, 0, 2000, step=10),
        Control("jolts", "", 0, 0, 10),
    ),
    "recording": (
        # A minute at most is one window of the analysis, and keeps a run short.
        Control("duration", "s", 30, 10, 60),
        Control("rate", "Hz", 500, 125, 1000, choices=(125, 250, 500, 1000)),
        Control("seed", "", 0, 0, 999_999),
    ),
}
CONTROLS = {control.name: control for group in GROUPS.values() for control in group}
DEFAULTS: Settings = {name: control.default for name, control in CONTROLS.items()}
