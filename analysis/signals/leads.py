"""Which channel is which lead, and which one to analyse."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from analysis.recording import Channel, InputError, Recording

STANDARD_LEADS = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")
# Einthoven's and Goldberger's leads, as weights of I and II.
LIMB_WEIGHTS = {"III": (-1, 1), "aVR": (-0.5, -0.5), "aVL": (1, -0.5), "aVF": (-0.5, 1)}
# Words that devices put around a lead's name.
_FILLER = re.compile(r"mdc|ecg|ekg|экг|lead|ableitung|derivaci[oó]n|отведение|einthoven|raw|mv|uv")
PULSE_WAVE = re.compile(r"pleth|ppg|bvp|puls|пульс|фпг|плетизм", re.IGNORECASE)
_OTHER_SIGNALS = re.compile(
    r"resp|spo2|sao2|abp|\bart\b|\bpap\b|\bcvp\b|eeg|eog|emg|eda|temp|acc|gyro|annot",
    re.IGNORECASE,
)
# Frank's leads, the right and posterior chest leads, and the bipolar ones of Holter recorders.
_FURTHER_LEADS = re.compile(r"v?[xyz]|v[3-6]r|v[7-9]|m?c[mcsl]\d|mv\d|nasa|nehb[adj]")
_FILTERED_COPY = re.compile(r"(?<!un)filt|фильтр|clean|smooth", re.IGNORECASE)
_BY_NAME = {name.lower(): name for name in STANDARD_LEADS} | {
    "mli": "I",
    "mlii": "II",
    "mliii": "III",
    "di": "I",
    "dii": "II",
    "diii": "III",
}
# A minus sign opens the name, or stands apart from the word before it and close to the lead. The
# dashes of "Lead-I" and "ECG - II" only join words.
_MINUS = re.compile(r"^\W*[-−–]|[\W_][-−–](?=avr)", re.IGNORECASE)


@lru_cache(maxsize=256)
def standard_lead(name: str) -> str | None:
    """Return the standard lead that a channel's name stands for: "EKG I" is I, "MLII" is II.

    An inverted lead, such as "-aVR", is none of the twelve.
    """
    return None if _MINUS.search(name) else _BY_NAME.get(_bare(name))


@lru_cache(maxsize=256)
def lead_named(name: str) -> str | None:
    """Return the standard lead, or "-aVR", which Cabrera's sequence puts between I and II."""
    bare = _bare(name)
    if bare in ("avrneg", "negavr") or (bare == "avr" and _MINUS.search(name)):
        return "-aVR"
    return standard_lead(name)


def further_lead(name: str) -> str | None:
    """Return the right or posterior chest lead that a name stands for, such as V4R or V8."""
    bare = _bare(name)
    return bare.upper() if re.fullmatch(r"v[3-6]r|v[7-9]", bare) else None


def in_usual_order(names: Iterable[str]) -> tuple[str, ...]:
    """Return the standard leads first, from I to V6, and then the others as they came."""

    def place(name: str) -> int:
        lead = (lead_named(name) or "").removeprefix("-")
        return STANDARD_LEADS.index(lead) if lead else len(STANDARD_LEADS)

    return tuple(sorted(names, key=place))


def spelled(name: str) -> str:
    """Return a channel's name as a cardiologist writes it: "AVF" and "ECG avf" are aVF."""
    return name if _bare(name).startswith("ml") else lead_named(name) or name


@lru_cache(maxsize=256)
def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", _FILLER.sub("", name.casefold()))


def candidate_leads(recording: Recording, wanted: str | None) -> Iterator[Channel]:
    """Yield the wanted channel, or else the ECG channels in the order to try them: I first."""
    if not recording.channels:
        raise InputError("The recording holds no signal.")
    if wanted is not None:
        yield named_channel(recording, wanted)
        return
    ecg = [channel for channel in recording.channels if may_be_ecg(channel)]
    if not ecg:
        raise InputError(
            f"None of the channels looks like an ECG: {', '.join(recording.leads)}. "
            "If one is, choose it as the lead.",
            needs="lead",
        )
    yield from sorted(ecg, key=_preference)


def first_leads(recording: Recording, only: str | None, portrait: str | None) -> list[Channel]:
    """Return the channels to try, in turn, as the one that times the beats.

    Where the leads have names, the portrait's has no say in it, and so none in the verdict.
    """
    if only is not None or portrait is None:
        return list(candidate_leads(recording, only))
    wanted = named_channel(recording, portrait)
    if is_named_as_ecg(wanted.name) and not _FILTERED_COPY.search(wanted.name):
        return list(candidate_leads(recording, None))
    return [wanted]


def other_leads(recording: Recording, first: Channel) -> list[Channel]:
    """Return the channels that are read together with this one."""
    ecg = [c for c in recording.channels if may_be_ecg(c) and c.calibrated == first.calibrated]
    if is_named_as_ecg(first.name):
        # Beside channels that are called ECG, one that is not called so is something else.
        ecg = [c for c in ecg if is_named_as_ecg(c.name) or _FURTHER_LEADS.fullmatch(_bare(c.name))]
    by_lead = {lead_named(first.name) or first.name: first}
    for channel in ecg:
        if not _FILTERED_COPY.search(channel.name):
            by_lead.setdefault(lead_named(channel.name) or channel.name, channel)
    return list(by_lead.values())[1:]


def named_channel(recording: Recording, wanted: str) -> Channel:
    for channel in recording.channels:
        if channel.name.strip().casefold() == wanted.strip().casefold():
            return channel
    if standard := lead_named(wanted):
        for channel in recording.channels:
            if lead_named(channel.name) == standard:
                return channel
        # In counts, I and II may have gains of their own.
        calibrated = [channel for channel in recording.channels if channel.calibrated]
        for channel in derived_leads(calibrated, stored=set(LIMB_WEIGHTS) - {standard}):
            return channel
    raise InputError(
        f"The recording has no lead “{wanted}”. It has: {', '.join(recording.leads)}.", needs="lead"
    )


def derived_leads(usable: Sequence[Channel], stored: set[str]) -> list[Channel]:
    """Return the limb leads that the file does not store, if I and II can give them."""
    one, two = (next((c for c in usable if standard_lead(c.name) == n), None) for n in ("I", "II"))
    if not one or not two or (one.rate_hz, len(one.samples)) != (two.rate_hz, len(two.samples)):
        return []
    return [
        replace(one, name=name, samples=a * one.samples + b * two.samples)
        for name, (a, b) in LIMB_WEIGHTS.items()
        if name not in stored
    ]


def may_be_ecg(channel: Channel) -> bool:
    if standard_lead(channel.name):
        return True
    is_other = PULSE_WAVE.search(channel.name) or _OTHER_SIGNALS.search(channel.name)
    return channel.unit in ("mV", "counts") and not is_other


def is_named_as_ecg(name: str) -> bool:
    return bool(lead_named(name) or re.search("ecg|ekg|экг", name, re.IGNORECASE))


def _preference(channel: Channel) -> int:
    if standard_lead(channel.name) == "I":
        return 0
    return 1 if is_named_as_ecg(channel.name) else 2
