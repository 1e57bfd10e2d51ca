"""The form behind the correction page. The page's script keeps its three hidden lists."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

import analysis
from webapp.ecg.recordings import edits
from webapp.ecg.recordings.models import Job, Result
from webapp.ecg.recordings.results import read_array

UNREADABLE_LIST = _("The list of changes could not be read. Reload the page and make them again.")
NO_CYCLE = _(
    "This result has no averaged cycle to mark the T wave on. Empty both bounds and analyse "
    "again; then set them."
)


class CorrectionForm(forms.Form):
    version = forms.CharField(widget=forms.HiddenInput)
    included_s = forms.JSONField(required=False, widget=forms.HiddenInput)
    excluded_s = forms.JSONField(required=False, widget=forms.HiddenInput)
    left_out_s = forms.JSONField(required=False, widget=forms.HiddenInput)
    lead = forms.ChoiceField(label=_("Lead"))
    flip = forms.BooleanField(label=_("Flip the polarity"), required=False)
    t_onset_ms = forms.IntegerField(label=_("T starts, ms"), required=False)
    t_offset_ms = forms.IntegerField(label=_("T ends, ms"), required=False)
    remark = forms.CharField(label=_("Reason"), required=False, max_length=300)

    wanted: analysis.Corrections

    def __init__(self, result: Result, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.result = result
        self.duration_s = result.report["duration_s"]
        for name in ("t_onset_ms", "t_offset_ms"):
            # They stand beside the averaged cycle, outside the form's element.
            self.fields[name].widget.attrs["form"] = "correction"
        lead = self.fields["lead"]
        assert isinstance(lead, forms.ChoiceField)
        lead.choices = [(name, name) for name in result.report["leads"]]

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        onset_ms, offset_ms = data["t_onset_ms"], data["t_offset_ms"]
        if (onset_ms is None) != (offset_ms is None):
            raise forms.ValidationError(_("Give both bounds of the T wave, or neither."))
        if onset_ms is not None:
            self._check_within_cycle(onset_ms, offset_ms)
        stretches = [self._times(pair) for pair in _listed(data["left_out_s"])]
        if any(len(pair) != 2 for pair in stretches):
            raise forms.ValidationError(UNREADABLE_LIST)
        try:
            self.wanted = analysis.Corrections(
                flip=data["flip"],
                included_s=tuple(sorted(set(self._times(data["included_s"])))),
                excluded_s=tuple(sorted(set(self._times(data["excluded_s"])))),
                left_out_s=tuple(sorted({(start, end) for start, end in stretches})),
                t_bounds_s=None if onset_ms is None else (onset_ms / 1000, offset_ms / 1000),
            )
        except analysis.InputError as error:
            raise forms.ValidationError(str(error)) from error

    def _check_within_cycle(self, onset_ms: int, offset_ms: int) -> None:
        """The analysis would move such a bound in silence, and measure QT to where it landed."""
        marks = self.result.report["evidence"]["boundaries"]
        if not marks:
            if (onset_ms, offset_ms) != _t_bounds_ms(self.result.job):
                raise forms.ValidationError(NO_CYCLE)
            return
        end_ms = round(1000 * read_array(self.result, "averaged")[0][-1])
        if not all(0 < bound <= end_ms for bound in (onset_ms, offset_ms)):
            message = _("The T wave must lie within the averaged cycle, from its beat to %d ms.")
            raise forms.ValidationError(message % end_ms)
        qrs_end_ms = round(1000 * (marks["qrs_offset_s"] or 0))
        # In another lead the complex ends at another time.
        if onset_ms < qrs_end_ms and self.cleaned_data["lead"] == self.result.lead:
            message = _("The T wave cannot start before the QRS complex ends, at %d ms.")
            raise forms.ValidationError(message % qrs_end_ms)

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
    if bounds_ms := _t_bounds_ms(job):
        values["t_onset_ms"], values["t_offset_ms"] = bounds_ms
    return values


def _t_bounds_ms(job: Job) -> tuple[int, ...]:
    return tuple(round(1000 * bound) for bound in edits.from_json(job.corrections).t_bounds_s or ())


def _listed(value: object) -> list[Any]:
    if value is None or isinstance(value, list):
        return value or []
    raise forms.ValidationError(UNREADABLE_LIST)
