"""The eight shapes of Gritsenko and Fainzilberg (2013), figure 2, in its order, and the rhythms.

The paper draws the shapes and gives no numbers: these are ours. Departure: it calls the sixth T
wave asymmetric. A healthy T wave is that already, so ours is the symmetric one that β_T detects.
"""

from analysis.simulator.controls import CONTROLS, DEFAULTS, RHYTHM_NAMES, Settings

SHAPES: dict[str, Settings] = {
    "normal": {},
    "deep-q": {"q-amplitude": -0.4, "q-centre": -35, "q-before": 14, "q-after": 12},
    "flat-t": {"t-amplitude": 0.03},
    "inverted-t": {"t-amplitude": -0.25},
    "tall-t": {"t-amplitude": 0.9},
    "symmetric-t": {"t-before": 44, "t-after": 44},
    # It fades before the T wave rises: under that limb it would raise β_T as well.
    "st-depression": {"st-amplitude": -0.12, "st-after": 45},
    "st-elevation": {"st-amplitude": 0.2},
}
# These come as an episode of so many seconds in sinus rhythm.
EPISODES_S = {
    "supraventricular-tachycardia": 10,
    "ventricular-tachycardia": 10,
    "ventricular-flutter": 12,
    "ventricular-fibrillation": 12,
    "pause": 4,
}
RHYTHM_CHANGES: dict[str, Settings] = {
    "sinus": {},
    "sinus-arrhythmia": {"breathing": 15},
    **{
        name: {"rhythm": number, "episode": EPISODES_S.get(name, 0)}
        for number, name in enumerate(RHYTHM_NAMES)
        if name != "sinus"
    },
}
CHANGES = SHAPES | RHYTHM_CHANGES
PRESETS = {name: DEFAULTS | changes for name, changes in CHANGES.items()}


def command_line(settings: Settings) -> str:
    """Return the shortest command that gives the signal of these settings."""

    def options(preset: str) -> list[str]:
        base = PRESETS[preset]
        changed = (name for name in base if settings[name] != base[name])
        return [f"--{name} {CONTROLS[name].write(settings[name])}" for name in changed]

    nearest = min(PRESETS, key=lambda preset: len(options(preset)))
    return " ".join(["phasecardio simulate --preset", nearest, *options(nearest)])
