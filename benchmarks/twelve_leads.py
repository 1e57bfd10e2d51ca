"""The reading of twelve leads against cardiologists' labels, on the people set aside."""

import re
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import wfdb

import analysis
from analysis.signals.arrays import Floats
from analysis.signals.leads import STANDARD_LEADS, standard_lead
from benchmarks import lead_faults
from benchmarks.datasets import is_set_aside
from benchmarks.fit_patterns import class_aucs, is_abnormal
from benchmarks.intervals import MARKED_LEADS
from benchmarks.score_examples import SINUS_RHYTHMS, ptb_xl_rows
from benchmarks.screening import percent, tally
from benchmarks.table import Row, at_least, at_most

# Our code, PTB-XL's subclass, and the share that must be named.
STATEMENTS = (
    ("left_bundle_branch_block", "CLBBB", 85),
    ("right_bundle_branch_block", "CRBBB", 85),
    ("inferior_infarction", "IMI", 60),
    ("anterior_infarction", "AMI", 60),
    ("left_ventricular_hypertrophy", "LVH", 60),
)
ADDED_ST_MV = (0.2, 0.3)
# A lead that has come off is flat, or holds the amplifier's noise or the mains'.
DEAD_LEAD_NOISE_MV = (0.0, 0.01, 0.3)
SNOMED_SINUS_RHYTHM, SNOMED_RIGHT_BLOCK = "426783006", "59118001"
Read = tuple[analysis.Recording, analysis.Result]


def run(data: Path) -> Iterator[Row]:
    rows = ptb_xl_rows(data, set_aside=True)
    read = [_read(data / "ptbxl12" / f"{row['record']}.hea") for row in rows]
    healthy = [
        each
        for row, each in zip(rows, read, strict=True)
        if row["group"] == "normal" and row["rhythm"] in SINUS_RHYTHMS
    ]
    yield from _diagnoses(rows, [result for _, result in read], [result for _, result in healthy])
    yield from _faults(healthy)
    yield from _chapman(data / "chapman")
    yield from _intervals(data / "ludb")
    yield _speed([recording for recording, _ in read if recording.channels[0].rate_hz >= 500])


def _diagnoses(
    rows: list[dict[str, str]], results: list[analysis.Result], healthy: list[analysis.Result]
) -> Iterator[Row]:
    labelled = [pair for pair in zip(rows, results, strict=True) if pair[0]["super_class"]]
    ill = [result for row, result in labelled if is_abnormal(row)]
    yield at_most("Healthy: attention", percent(healthy, "attention"), 10, " %", tally(healthy))
    yield at_least("Healthy: no findings", percent(healthy, "normal"), 65, " %")
    yield at_least("Abnormal: attention", percent(ill, "attention"), 85, " %", tally(ill))
    yield at_most("Abnormal: no findings", percent(ill, "normal"), 8, " %")

    scored = [(row, result.class_scores) for row, result in labelled if result.class_scores]
    aucs = class_aucs([row for row, _ in scored], [scores for _, scores in scored])
    each = ", ".join(f"{name} {auc:.3f}" for name, auc in aucs.items())
    beside = f"{each}; {len(scored)} of {len(labelled)} scored"
    yield at_least("Mean AUC of the four classes", np.mean([*aucs.values()]), 0.92, "", beside)

    for code, label, target in STATEMENTS:
        cases = [result for row, result in labelled if label in row["sub_class"].split("|")]
        yield _share(f"{code} named", [_names(result, code) for result in cases], target)
    codes = [code for code, *_ in STATEMENTS]
    wrongly = 100 * np.mean([_names(result, *codes) for result in healthy])
    yield at_most("Any of these five in the healthy", wrongly, 5, " %")


def _faults(healthy: list[Read]) -> Iterator[Row]:
    def changed(change: Callable[[Read], analysis.Recording]) -> list[analysis.Result]:
        return [analysis.analyze(change(each)) for each in healthy]

    for mv in ADDED_ST_MV:
        for wall in lead_faults.TERRITORIES:
            results = [
                analysis.analyze(lead_faults.with_st_elevation(recording, _beats_s(own), wall, mv))
                for recording, own in healthy
            ]
            name = f"{mv} mV of {wall} ST elevation added"
            yield _share(f"{name}: urgent", [result.urgent for result in results], 95)
            yield at_most(f"{name}: no findings", percent(results, "normal"), 0, " %")

    swapped = changed(lambda each: lead_faults.with_arms_swapped(each[0]))
    yield _share(
        "Arm cables swapped: named", [_names(r, "electrodes_swapped") for r in swapped], 90
    )
    yield Row("Arm cables swapped: verdicts", tally(swapped))
    random, named = np.random.default_rng(0), []
    for recording, _ in healthy:
        lead, noise_mv = random.choice(STANDARD_LEADS), random.choice(DEAD_LEAD_NOISE_MV)
        result = analysis.analyze(lead_faults.with_dead_lead(recording, lead, noise_mv, random))
        notes = [f for f in (*result.findings, *result.notes) if f.code == "lead_unreadable"]
        named.append(any(lead in map(standard_lead, note.leads) for note in notes))
    yield _share("A dead lead: named", named, 95)
    false = [_names(result, "electrodes_swapped", "lead_unreadable") for _, result in healthy]
    yield Row("Either named in the untouched healthy", f"{sum(false)} of {len(false)}")


def _chapman(folder: Path) -> Iterator[Row]:
    """Nothing is fitted on Chapman-Shaoxing, so all of it is used."""
    headers = sorted(folder.glob("*.hea"))
    codes = [re.findall(r"#\s*Dx:\s*(\S+)", h.read_text("utf-8"))[0].split(",") for h in headers]

    def results(is_wanted: Callable[[list[str]], bool]) -> list[analysis.Result]:
        return [_read(h)[1] for h, own in zip(headers, codes, strict=True) if is_wanted(own)]

    sinus = results(lambda own: own == [SNOMED_SINUS_RHYTHM])
    share = percent(sinus, "attention")
    yield at_most("Chapman, sinus rhythm alone: attention", share, 12, " %", tally(sinus))
    blocks = results(lambda own: SNOMED_RIGHT_BLOCK in own)
    named = sum(_names(result, "right_bundle_branch_block") for result in blocks)
    yield Row("Chapman, right block of any degree: named as complete", f"{named} of {len(blocks)}")


def _intervals(folder: Path) -> Iterator[Row]:
    headers = [header for header in sorted(folder.glob("*.hea")) if is_set_aside(header.stem)]
    results = [_read(header)[1] for header in headers]
    ours = np.array([(r.pr_ms, r.qrs_ms, r.qt_ms) for r in results], float)
    marks = np.array([[_marks_ms(header, lead) for lead in MARKED_LEADS] for header in headers])
    # From the earliest onset to the latest end in the marked leads, and by their median.
    widest = np.hstack([np.fmin.reduce(marks[..., :2], 1), np.fmax.reduce(marks[..., 2:], 1)])
    errors, from_median = (ours - _between(each) for each in (widest, np.median(marks, axis=1)))
    for name, error, other, target in zip(
        ("PR", "QRS", "QT"), errors.T, from_median.T, (10, 10, 15), strict=True
    ):
        beside = (
            f"mean {np.nanmean(error):+.1f} ms; {np.isfinite(error).sum()} of {len(error)}; "
            f"against the leads' median marks {np.nanstd(other):.1f} ms"
        )
        yield at_most(f"Global {name} against LUDB, SD", np.nanstd(error), target, " ms", beside)


def _between(marks_ms: Floats) -> Floats:
    p_onset, onset, offset, t_offset = marks_ms.T
    return np.column_stack([onset - p_onset, offset - onset, t_offset - onset])


def _marks_ms(header: Path, lead: str) -> list[float]:
    """Return the P onset, the QRS onset and end and the T end, from lead II's R marks."""
    record = str(header.with_suffix(""))
    marks, beats = wfdb.rdann(record, lead), wfdb.rdann(record, "ii")
    beats_ms = beats.sample[np.array(beats.symbol) == "N"] * 1000 / beats.fs
    time_ms, symbols = marks.sample * 1000 / marks.fs, "".join(marks.symbol)
    found = []
    # Each pair of symbols, which of the two is the mark, and about how far from the beat it lies.
    for pair, which, usual_ms in (("(p", 0, -200), ("(N", 0, -40), ("N)", 1, 50), ("t)", 1, 350)):
        at = np.array([time_ms[i + which] for i in range(len(symbols)) if symbols[i:][:2] == pair])
        nearest = np.abs(at[:, None] - usual_ms - beats_ms).argmin(axis=1)
        found.append(float(np.median(at - beats_ms[nearest])) if len(at) else np.nan)
    return found


def _speed(recordings: list[analysis.Recording]) -> Row:
    def milliseconds(recording: analysis.Recording) -> float:
        start = time.process_time()
        analysis.analyze(recording)
        return 1000 * (time.process_time() - start)

    median = float(np.median([milliseconds(recording) for recording in recordings]))
    return at_most("10 s of 12 leads at 500 Hz, processor time", median, 60, " ms")


def _read(header: Path) -> Read:
    recording = analysis.read(header)
    return recording, analysis.analyze(recording)


def _beats_s(result: analysis.Result) -> Floats:
    return np.array([cycle.time_s for cycle in result.cycles])


def _names(result: analysis.Result, *codes: str) -> bool:
    return any(each.code in codes for each in (*result.findings, *result.notes))


def _share(measure: str, hits: list[bool], target: float) -> Row:
    return at_least(measure, 100 * np.mean(hits), target, " %", f"{sum(hits)} of {len(hits)}")
