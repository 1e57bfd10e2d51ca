"""The beats' kinds and the rhythms of the result that the page shows, for WFDB's tools."""

from analysis.export import annotations
from analysis.result import Episode
from webapp.ecg.recordings.models import Recording, Result
from webapp.ecg.recordings.results import read_cycles
from webapp.exchange.exports.download import Download, record_name
from webapp.exchange.printing.recording import NoResultError


def download(recording: Recording) -> Download:
    """It is named as the exported record is, so that a reader finds it beside that."""
    if (result := recording.result) is None:
        raise NoResultError
    report = result.report
    cycles = read_cycles(result)[["time_s", "kind"]].tolist()
    content = annotations.encode(
        ((time_s, kind.decode()) for time_s, kind in cycles),
        report.get("rhythm"),
        _episodes(result),
        report["duration_s"],
        report["sampling_rate_hz"],
    )
    return Download.of(content, record_name(recording), annotations.EXTENSION)


def _episodes(result: Result) -> list[Episode]:
    if result.has_rhythm_analysis:
        return result.episodes
    # A result of release 0.1.0 knows only what it left out.
    return [
        Episode("unreadable", each["start_s"], each["end_s"], None)
        for each in result.report.get("rejected", ())
        if each["cause"] != "excluded"
    ]
