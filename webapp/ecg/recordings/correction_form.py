"""The form behind the correction page. The page's script keeps its three hidden lists."""

import math
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

import analysis
from webapp.ecg.recordings import edits
from webapp.ecg.recordings.models import Job, Result
from webapp.ecg.recordings.results import read_array

UNREADABLE_LIST = _("The list of changes could not be read. Reload the page and make them again.")
NO_CYCLE = _(
    "This result has no averaged cycle to mark a wave on. Empty the bounds and analyse again; "
    "then set them."
)
OUTSIDE_CYCLE = _("The %(wave)s must lie within the averaged cycle, from %(first)d to %(last)d ms.")
ENDS = ("onset", "offset")

Bounds = dict[str, tuple[int, int]]


class CorrectionForm(forms.Form):
    version = forms.CharField(widget=forms.HiddenInput)
    included_s = forms.JSONField(required=False, widget=forms.HiddenInput)
    excluded_s = forms.JSONField(required=False, widget=forms.HiddenInput)
    left_out_s = forms.JSONField(required=False, widget=forms.HiddenInput)
    lead = forms.ChoiceField(label=_("Lead of the portrait"))
    flip = forms.BooleanField(label=_("Flip the polarity"), required=False)
    p_onset_ms = forms.IntegerField(label=_("P starts, ms"), required=False)
    p_offset_ms = forms.IntegerField(label=_("P ends, ms"), required=False)
    qrs_onset_ms = forms.IntegerField(label=_("QRS starts, ms"), required=False)
    qrs_offset_ms = forms.IntegerField(label=_("QRS ends, ms"), required=False)
    t_onset_ms = forms.IntegerField(label=_("T starts, ms"), required=False)
    t_offset_ms = forms.IntegerField(label=_("T ends, ms"), required=False)
    remark = forms.CharField(label=_("Reason"), required=False, max_length=300)

    wanted: analysis.Corrections

    def __init__(self, result: Result, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.result = result
        self.duration_s = result.report["duration_s"]
        for name in (f"{wave}_{end}_ms" for wave in edits.WAVES for end in ENDS):
            # They stand beside the averaged cycle, outside the form's element.
            self.fields[name].widget.attrs["form"] = "correction"
        lead = self.fields["lead"]
        assert isinstance(lead, forms.ChoiceField)
        derived = (each["name"] for each in result.lead_traces if each["is_derived"])
        lead.choices = [(name, name) for name in (*result.report["leads"], *derived)]

    def bounds(self) -> list[list[forms.BoundField]]:
        return [[self[f"{wave}_{end}_ms"] for end in ENDS] for wave in edits.WAVES]

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        bounds = self._given_bounds()
        if bounds:
            self._check_within_cycle(bounds)
        seconds = {wave: (start / 1000, end / 1000) for wave, (start, end) in bounds.items()}
        stretches = [self._times(pair) for pair in _listed(data["left_out_s"])]
        if any(len(pair) != 2 for pair in stretches):
            raise forms.ValidationError(UNREADABLE_LIST)
        try:
            self.wanted = analysis.Corrections(
                flip=data["flip"],
                included_s=tuple(sorted(set(self._times(data["included_s"])))),
                excluded_s=tuple(sorted(set(self._times(data["excluded_s"])))),
                left_out_s=tuple(sorted({(start, end) for start, end in stretches})),
                p_bounds_s=seconds.get("p"),
                qrs_bounds_s=seconds.get("qrs"),
                t_bounds_s=seconds.get("t"),
            )
        except analysis.InputError as error:
            raise forms.ValidationError(str(error)) from error

    def _given_bounds(self) -> Bounds:
        given = {}
        for wave, name in edits.WAVES.items():
            onset_ms, offset_ms = (self.cleaned_data[f"{wave}_{end}_ms"] for end in ENDS)
            if (onset_ms is None) != (offset_ms is None):
                raise forms.ValidationError(_("Give both bounds of the %s, or neither.") % name)
            if onset_ms is not None:
                given[wave] = (onset_ms, offset_ms)
        return given

    def _check_within_cycle(self, bounds: Bounds) -> None:
        """The analysis would move such a bound in silence, and measure to where it landed."""
        if not self.result.wave_marks:
            if not bounds.items() <= edits.bounds_ms(self.result.job).items():
                raise forms.ValidationError(NO_CYCLE)
            return
        first_ms, last_ms = (
            round(1000 * s) for s in read_array(self.result, "averaged")[0, [0, -1]]
        )
        for wave, pair in bounds.items():
            if not all(first_ms <= bound <= last_ms for bound in pair):
                span = {"wave": edits.WAVES[wave], "first": first_ms, "last": last_ms}
                raise forms.ValidationError(OUTSIDE_CYCLE % span)
        # Unless the leads share their marks, the waves of another lead lie at other times.
        if self.result.lead_traces or self.cleaned_data["lead"] == self.result.lead:
            self._check_against_found(bounds)

    def _check_against_found(self, bounds: Bounds) -> None:
        """Hold the given waves against those left as found. `Corrections` holds them together."""
        marks = self.result.wave_marks
        found = {name: round(1000 * at_s) for name, at_s in marks.items() if at_s is not None}
        if "qrs" in bounds:
            start_ms, end_ms = bounds["qrs"]
            if "p" not in bounds and start_ms <= (at_ms := found.get("p_peak_s", -math.inf)):
                message = _("The QRS complex cannot start before the P wave’s peak, at %d ms.")
                raise forms.ValidationError(message % at_ms)
            if "t" not in bounds and end_ms >= (at_ms := found.get("t_peak_s", math.inf)):
                message = _("The QRS complex cannot end after the T wave’s peak, at %d ms.")
                raise forms.ValidationError(message % at_ms)
            return
        if "p" in bounds and bounds["p"][1] > (at_ms := found.get("qrs_onset_s", 0)):
            message = _("The P wave cannot end after the QRS complex starts, at %d ms.")
            raise forms.ValidationError(message % at_ms)
        if "t" in bounds and bounds["t"][0] < (at_ms := found.get("qrs_offset_s", 0)):
            message = _("The T wave cannot start before the QRS complex ends, at %d ms.")
            raise forms.ValidationError(message % at_ms)

    def _times(self, value: object) -> list[float]:
        times = _listed(value)
        if not all(type(time) in (int, float) for time in times):
            raise forms.ValidationError(UNREADABLE_LIST)
        if not all(0 <= time <= self.duration_s for time in times):
            message = _("A time lies outside the recording, which lasts %.1f s.")
            raise forms.ValidationError(message % self.duration_s)
        return [round(float(time), 3) for time in times]


def initial(job: Job, lead: str) -> dict[str, Any]:
    """Return the form's values for what this job asked."""
    values = {"lead": lead, **job.corrections}
    for wave, pair in edits.bounds_ms(job).items():
        values[f"{wave}_onset_ms"], values[f"{wave}_offset_ms"] = pair
    return values


def _listed(value: object) -> list[Any]:
    if value is None or isinstance(value, list):
        return value or []
    raise forms.ValidationError(UNREADABLE_LIST)
