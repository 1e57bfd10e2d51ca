"""Every channel as it was recorded, with the beats of the result that the page shows."""

from dataclasses import replace

import analysis
from analysis.export import edf, wfdb
from analysis.export.beats import NO_BEATS, TYPICAL, Beats
from webapp.ecg.recordings.models import Recording, TimeSource
from webapp.ecg.recordings.originals import read_stored
from webapp.ecg.recordings.results import read_array
from webapp.exchange.exports import annotations
from webapp.exchange.exports.download import Download, record_name, stem


def as_edf(recording: Recording) -> Download:
    content = edf.encode(_signal(recording), _beats(recording))
    return Download.of(content, stem("signal", recording), "edf")


def as_wfdb(recording: Recording) -> Download:
    files = wfdb.encode(_signal(recording), record_name(recording), _beats(recording))
    if recording.result:
        annotated = annotations.download(recording)
        files[annotated.file_name] = annotated.content
    return Download.zipped(files, stem("wfdb", recording))


def as_csv(recording: Recording) -> Download:
    # Here, because pandas is slow to import and every start of the server would pay.
    from analysis.export import table

    name = stem("signal", recording)
    tables = table.encode(_signal(recording), name, _beats(recording))
    if len(tables) > 1:
        return Download.zipped(tables, name)
    return Download.of(tables[f"{name}.csv"], name, "csv")


def _signal(recording: Recording) -> analysis.Recording:
    """The time of upload is not when it was recorded, and a header has no way to say so."""
    is_known = recording.time_source != TimeSource.UPLOAD
    start = recording.recorded_at.astimezone(recording.patient.site.zone) if is_known else None
    return replace(read_stored(recording), recorded_at=start)


def _beats(recording: Recording) -> Beats:
    if (result := recording.result) is None:
        return NO_BEATS
    cycles = read_array(result, "cycles")[["time_s", "reason"]].tolist()
    marks = tuple((time_s, reason.decode() or TYPICAL) for time_s, reason in cycles)
    return Beats(result.lead, marks)
