"""How a result is stored: columns for lists, JSON for its page, files for its arrays."""

import io
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from numpy.typing import NDArray

import analysis
from analysis.signals.arrays import Floats
from webapp.core import array_files, hashed_files
from webapp.core.uncommitted_files import UncommittedFiles, uncommitted
from webapp.ecg.recordings import changes
from webapp.ecg.recordings.models import Correction, Job, Result
from webapp.ecg.recordings.sparklines import portrait_outline

SAMPLE = np.dtype("<f4")
CYCLE = np.dtype(
    [
        ("time_s", "<f8"),
        ("distance", "<f4"),
        ("atypical", "?"),
        ("reason", "S12"),
        ("start", "<i8"),
        ("stop", "<i8"),
        ("group", "u1"),
        ("kind", "S16"),
        ("family", "<u2"),
    ]
)


def save(job: Job, found: analysis.Result) -> None:
    """Store the result and finish the job, unless it has finished or failed meanwhile."""
    with uncommitted() as written:
        result = write_files(job, found, written)
        with transaction.atomic():
            pending = Job.objects.filter(pk=job.pk, state__in=Job.PENDING)
            if pending.update(state=Job.State.DONE, progress=1, error=""):
                result.save()
                _show_if_correction(job)
                changes.announce_for(job.recording_id)
                written.keep()


def write_files(job: Job, found: analysis.Result, written: UncommittedFiles) -> Result:
    """Return the unsaved row. Call it outside a transaction: a long recording's files take time."""
    result = _row(job, found)
    folder = f"recordings/{job.recording_id}/{result.pk}"
    evidence, arrays = found.evidence, ContentFile(_pack_arrays(found))
    result.signal = written.add(_save_samples(f"{folder}.f32", evidence.signal))
    result.recorded = written.add(_save_samples(f"{folder}.recorded.f32", evidence.recorded))
    result.arrays = written.add(hashed_files.save(f"{folder}.npz", arrays))
    if evidence.leads:
        # A row a sample, so that any stretch of all leads is one read.
        rows = np.column_stack([lead.signal for lead in evidence.leads])
        result.leads = written.add(_save_samples(f"{folder}.leads.f32", rows))
    return result


def read_signal(result: Result, start: int, stop: int, *, as_recorded: bool = False) -> Floats:
    """Return these samples of the lead, cleaned or as recorded, without reading the rest."""
    with default_storage.open(str(result.recorded if as_recorded else result.signal)) as file:
        file.seek(start * SAMPLE.itemsize)
        return np.frombuffer(file.read(max(0, stop - start) * SAMPLE.itemsize), SAMPLE)


def read_leads(result: Result, start: int, stop: int) -> Floats:
    """Return these samples of every lead, a row a lead, in the order of the report's evidence."""
    count = len(result.report["evidence"]["leads"])
    with default_storage.open(str(result.leads)) as file:
        file.seek(start * count * SAMPLE.itemsize)
        packed = file.read(max(0, stop - start) * count * SAMPLE.itemsize)
    return np.frombuffer(packed, SAMPLE).reshape(-1, count).T


def read_array(result: Result, name: str) -> NDArray[Any]:
    return array_files.read(str(result.arrays), name)[name]


def read_cycles(result: Result) -> NDArray[Any]:
    """Return rows of `CYCLE`. Results of algorithm 1.0 have unknown kinds and no families."""
    stored = read_array(result, "cycles")
    cycles = np.zeros(len(stored), CYCLE)
    cycles["kind"] = "unknown"
    for name in stored.dtype.names or ():
        cycles[name] = stored[name]
    return cycles


def _show_if_correction(job: Job) -> None:
    """A correction takes the page only once it has a result, and only if nothing overtook it."""
    if job.automatic_id is None:
        return
    recording = changes.locked(job.recording_id)
    latest = Correction.objects.filter(recording=recording).values_list("job", flat=True).first()
    shown = recording.job
    if shown and latest == job.pk and job.automatic_id in (shown.pk, shown.automatic_id):
        recording.job = job.recording.job = job
        recording.save(update_fields=["job"])


def _save_samples(name: str, samples: Floats) -> str:
    return hashed_files.save(name, ContentFile(samples.astype(SAMPLE, copy=False).tobytes()))


def _row(job: Job, found: analysis.Result) -> Result:
    report = replace(found, cycles=(), file=None).to_dict()
    low, high = found.beta_t_interval or (None, None)
    mean = found.evidence.averaged
    return Result(
        job=job,
        algorithm_version=found.algorithm_version,
        options=report["options"],
        verdict=found.verdict,
        is_urgent=found.urgent,
        automatic_verdict=job.automatic.result.verdict if job.automatic else "",
        reason=found.findings[0].message if found.findings else "",
        rhythm=found.rhythm or "",
        lead=found.lead,
        beta_t=found.beta_t,
        beta_t_low=low,
        beta_t_high=high,
        heart_rate_bpm=found.heart_rate_bpm,
        repolarisation_score=found.repolarisation_score,
        qtc_ms=found.qtc_ms,
        st_mv=found.st_mv,
        sigma_qrs=found.sigma_qrs,
        alpha_qrs_deg=found.alpha_qrs_deg,
        outline=portrait_outline(mean.z, mean.dz) if mean else "",
        cycle_count=len(found.cycles),
        atypical_count=sum(bool(cycle.atypical) for cycle in found.cycles),
        report=report | {"evidence": _landmarks(found)},
    )


def _landmarks(found: analysis.Result) -> dict[str, Any]:
    evidence = found.evidence
    return {
        "rate_hz": evidence.rate_hz,
        "scale": evidence.scale and [float(span) for span in evidence.scale],
        "averaged_count": evidence.averaged and int(evidence.averaged.cycle_count),
        "boundaries": evidence.boundaries and _floats(evidence.boundaries),
        "t_slopes": evidence.t_slopes and [_floats(point) for point in evidence.t_slopes],
        "qrs_axis": evidence.qrs_axis and [_floats(point) for point in evidence.qrs_axis],
        "global_boundaries": evidence.global_boundaries and _floats(evidence.global_boundaries),
        "leads": [
            {
                "name": lead.name,
                "standard": lead.standard,
                "is_derived": lead.is_derived,
                "is_read": lead.z is not None,
            }
            for lead in evidence.leads
        ],
    }


def _floats(marks: Any) -> dict[str, float | None]:
    return {name: None if value is None else float(value) for name, value in asdict(marks).items()}


def _pack_arrays(found: analysis.Result) -> bytes:
    evidence = found.evidence
    families = [0] * len(found.cycles) if evidence.families is None else evidence.families
    cycles = [
        (each.time_s, each.distance, each.atypical, each.reason or "", *bounds, group, each.kind, n)
        for each, bounds, group, n in zip(
            found.cycles, evidence.cycle_bounds, evidence.shape_groups, families, strict=True
        )
    ]
    mean = evidence.averaged
    packed = io.BytesIO()
    # Half of a cycle's row is words, which repeat.
    np.savez_compressed(
        packed,
        cycles=np.array(cycles, CYCLE),
        nn=np.stack([evidence.nn_time_s, evidence.nn_ms]),
        averaged=[mean.time_s, mean.z, mean.dz, mean.time_domain_mean] if mean else [],
        # z and dz/dt of each lead that was read.
        lead_averages=np.array(
            [(lead.z, lead.dz) for lead in evidence.leads if lead.z is not None]
        ),
    )
    return packed.getvalue()
