"""What the page calls each preset, group and control."""

from django.utils.translation import gettext_lazy as _

PRESETS = {
    "normal": _("Normal"),
    "deep-q": _("Wide, deep Q"),
    "flat-t": _("Flat T"),
    "inverted-t": _("Inverted T"),
    "tall-t": _("Tall T"),
    "symmetric-t": _("Symmetric T"),
    "st-depression": _("ST depression"),
    "st-elevation": _("ST elevation"),
}
RHYTHMS = {
    "sinus": _("Sinus"),
    "sinus-arrhythmia": _("Sinus arrhythmia"),
    "atrial-fibrillation": _("Atrial fibrillation"),
    "atrial-flutter": _("Atrial flutter"),
    "varying-atrial-flutter": _("Flutter, varying block"),
    "supraventricular-tachycardia": _("Supraventricular tachycardia"),
    "paced": _("Paced"),
    "ventricular-tachycardia": _("Ventricular tachycardia"),
    "ventricular-flutter": _("Ventricular flutter"),
    "ventricular-fibrillation": _("Ventricular fibrillation"),
    "bigeminy": _("Bigeminy"),
    "trigeminy": _("Trigeminy"),
    "couplets": _("Couplets"),
    "wenckebach": _("Wenckebach block"),
    "two-to-one-block": _("2:1 block"),
    "complete-block": _("Complete block"),
    "pause": _("Pause"),
}
# A title, and a line of help.
GROUPS = {
    "p": (_("P wave"), ""),
    "q": (_("Q wave"), ""),
    "r": (_("R wave"), ""),
    "s": (_("S wave"), ""),
    "st": (_("ST segment"), ""),
    "t": (_("T wave"), _("The true β_T is the width after the peak over the width before.")),
    "rhythm": (
        _("Rhythm"),
        _(
            "At 0, a rhythm has its usual rate and fills the recording. "
            "In sinus rhythm, an extrasystole follows a beat with the chance set here."
        ),
    ),
    "variation": (_("Beat-to-beat variation"), _("The most by which a cycle strays either way.")),
    "noise": (_("Noise"), ""),
    "recording": (_("Recording"), _("The same settings and seed give the same signal.")),
}
WAVE_PARTS = {
    "amplitude": _("Amplitude"),
    "centre": _("Time from the beat"),
    "before": _("Width before the peak"),
    "after": _("Width after the peak"),
}
CONTROLS = {
    **{
        f"{wave}-{part}": label
        for wave in ("p", "q", "r", "s", "st", "t")
        for part, label in WAVE_PARTS.items()
    },
    "heart-rate": _("Sinus rate"),
    "rhythm": _("Kind"),
    "rhythm-rate": _("Its own rate"),
    "episode": _("Length of the episode"),
    "breathing": _("Swing with breathing"),
    "ventricular": _("Ventricular extrasystoles"),
    "atrial": _("Atrial extrasystoles"),
    "vary-amplitude": _("Amplitudes"),
    "vary-centre": _("Times of P to ST"),
    "vary-t-centre": _("Time of T"),
    "vary-width": _("Widths"),
    "vary-interval": _("Interval between beats"),
    "white": _("White noise, RMS"),
    "tremor": _("Muscle tremor, RMS"),
    "hum": _("Mains hum"),
    "mains": _("Mains frequency"),
    "drift": _("Baseline drift"),
    "jolts": _("Electrode jolts"),
    "duration": _("Length"),
    "rate": _("Sampling rate"),
    "seed": _("Seed"),
}
