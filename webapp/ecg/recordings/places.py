"""Where in the trace a finding is seen, for the page to mark and the PDF to print."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from analysis.result import Finding
from webapp.ecg.recordings import episodes
from webapp.ecg.recordings.measures import Text
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.results import read_array
from webapp.ecg.recordings.templatetags.clinical import duration

# A finding at one instant is at a beat, and this much on either side holds its complex.
BEAT_REACH_S = 0.15
# Only one window's wave boundaries are kept. In another the wave may lie this far outside them.
OTHER_WINDOW_MARGIN_S = 0.03


@dataclass(frozen=True)
class Wave:
    """A part of the cycle, between two fields of `analysis.evidence.Boundaries`."""

    name: Text
    start: str
    end: str


P = Wave(_("P wave"), "p_onset_s", "p_offset_s")
PR = Wave(_("PR interval"), "p_onset_s", "qrs_onset_s")
P_TO_QRS = Wave(_("P and QRS"), "p_onset_s", "qrs_offset_s")
QRS = Wave(_("QRS complex"), "qrs_onset_s", "qrs_offset_s")
QT = Wave(_("QT interval"), "qrs_onset_s", "t_offset_s")
QRS_T = Wave(_("QRS and T"), "qrs_onset_s", "t_offset_s")
ST = Wave(_("ST segment"), "qrs_offset_s", "t_onset_s")
ST_T = Wave(_("ST and T"), "qrs_offset_s", "t_offset_s")
T = Wave(_("T wave"), "t_onset_s", "t_offset_s")
# The findings that are made on the averaged cycle, and the part that each is about.
WAVES = {
    **dict.fromkeys(("left_atrial_enlargement", "right_atrial_enlargement"), P),
    **dict.fromkeys(("long_pr", "short_pr"), PR),
    "pre_excitation": P_TO_QRS,
    **dict.fromkeys(("wide_qrs", "deep_q", "low_voltage", "high_voltage"), QRS),
    **dict.fromkeys(("inferior_infarction", "anterior_infarction", "lateral_infarction"), QRS),
    **dict.fromkeys(("left_bundle_branch_block", "right_bundle_branch_block"), QRS),
    **dict.fromkeys(("incomplete_right_block", "left_anterior_block", "left_posterior_block"), QRS),
    **dict.fromkeys(("left_ventricular_hypertrophy", "right_ventricular_hypertrophy"), QRS),
    **dict.fromkeys(("left_axis_deviation", "right_axis_deviation"), QRS),
    **dict.fromkeys(("long_qtc", "short_qtc"), QT),
    "abnormal_pattern": QRS_T,
    "brugada_pattern": ST_T,
    **dict.fromkeys(("st_elevation", "st_depression", "early_repolarisation"), ST),
    **dict.fromkeys(("repolarisation_score", "score_borderline", "secondary_changes"), ST_T),
    **dict.fromkeys(("symmetric_t", "beta_t_borderline", "inverted_t", "upright_t_in_avr"), T),
    **dict.fromkeys(("biphasic_t", "flat_t", "tall_t"), T),
}
# The ST level is read 60 to 80 ms after the complex, even where the T wave has begun by then.
LEAST_ST_S = 0.08


@dataclass(frozen=True)
class Place:
    start_s: float
    end_s: float
    # What is marked: a wave of one typical beat, a whole beat, or so many seconds.
    label: Text
    # It stands for the same part of every typical beat.
    is_typical: bool = False


def placed(result: Result, findings: Iterable[Finding]) -> list[tuple[Finding, Place | None]]:
    """Pair each finding with its place. One on the whole recording, or from 0.1.0, has none."""
    findings = list(findings)
    needs_beats = any(each.code in WAVES and each.start_s is not None for each in findings)
    beats_s = read_array(result, "cycles")["time_s"].tolist() if needs_beats else []
    return [(each, _place(result, each, beats_s)) for each in findings]


def _place(result: Result, finding: Finding, beats_s: list[float]) -> Place | None:
    if finding.start_s is None or finding.end_s is None:
        return _longest_episode(result, finding)
    span = Place(finding.start_s, finding.end_s, duration(finding.end_s - finding.start_s))
    if wave := WAVES.get(finding.code):
        return _in_a_typical_beat(result, wave, span, beats_s) or span
    if span.start_s == span.end_s:
        return Place(max(0, span.start_s - BEAT_REACH_S), span.end_s + BEAT_REACH_S, _("One beat"))
    return span


def _longest_episode(result: Result, finding: Finding) -> Place | None:
    """A finding of rhythm has the name of its kind of episode."""
    if group := episodes.by_kind(result).get(finding.code):
        longest = group.longest
        return Place(longest.start_s, longest.end_s, duration(episodes.duration_s(longest)))
    return None


def _in_a_typical_beat(
    result: Result, wave: Wave, span: Place, beats_s: list[float]
) -> Place | None:
    """Use a reference cycle in the span: the measured window's if it is there, else the middle."""
    report = result.report
    references = {
        at: beats_s[index]
        for at, window in enumerate(report["windows"])
        if (index := window["reference_cycle"]) is not None
        and span.start_s <= beats_s[index] <= span.end_s
    }
    if not references:
        return None
    is_measured = report["window"] in references
    beat_s = references[report["window"] if is_measured else list(references)[len(references) // 2]]
    boundaries = result.wave_marks
    start_s, end_s = boundaries.get(wave.start), boundaries.get(wave.end)
    if wave is ST and start_s is not None:
        end_s = max(end_s or 0, start_s + LEAST_ST_S)
    if start_s is None or end_s is None:
        whole_s = max(0, beat_s - BEAT_REACH_S), beat_s + 3 * BEAT_REACH_S
        return Place(*whole_s, _("Typical beat"), is_typical=True)
    margin_s = 0 if is_measured else OTHER_WINDOW_MARGIN_S
    return Place(beat_s + start_s - margin_s, beat_s + end_s + margin_s, wave.name, is_typical=True)
