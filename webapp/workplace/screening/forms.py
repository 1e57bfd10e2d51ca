from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from webapp.workplace.screening.models import CHECKS, Alcohol, Decision, Screening
from webapp.workplace.screening.suggestion import Vitals


class DegreesField(forms.FloatField):
    def to_python(self, value: Any) -> Any:
        """Accept a decimal comma, as in 36,6."""
        degrees = super().to_python(value and str(value).replace(",", "."))
        return degrees and round(degrees, 1)


class ChecksForm(forms.ModelForm):  # type: ignore[type-arg]
    alcohol = forms.ChoiceField(
        label=_("Alcohol test"), choices=[("", _("Not done")), *Alcohol.choices], required=False
    )

    class Meta:
        model = Screening
        fields = CHECKS
        field_classes = {"temperature_c": DegreesField}  # noqa: RUF012
        widgets = dict.fromkeys(CHECKS[:3], forms.TextInput({"inputmode": "decimal"}))

    def __init__(self, *arguments: Any, is_draft: bool = False, **options: Any) -> None:
        """In a draft, one pressure may still await the other."""
        super().__init__(*arguments, **options)
        self.is_draft = is_draft

    def clean(self) -> None:
        super().clean()
        if {"systolic_mmhg", "diastolic_mmhg"} & self.errors.keys():
            return
        high, low = self.cleaned_data["systolic_mmhg"], self.cleaned_data["diastolic_mmhg"]
        if high and low and low >= high:
            self.add_error("diastolic_mmhg", _("This must be below the systolic pressure."))
        elif (high is None) != (low is None) and not self.is_draft:
            missing = "systolic_mmhg" if high is None else "diastolic_mmhg"
            self.add_error(missing, _("Give both pressures, or neither."))

    def vitals(self) -> Vitals:
        """Return each valid field, and the stored value of any other."""
        self.is_valid()
        return Vitals(**{name: self.initial[name] for name in CHECKS} | self.cleaned_data)


class RulingForm(forms.Form):
    """A correction or an outcome: either needs its reason."""

    decision = forms.ChoiceField(label=_("Decision"), widget=forms.RadioSelect)
    reason = forms.CharField(
        label=_("Reason"),
        max_length=1000,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("It goes into the journal, where screeners read it. Supervisors do not."),
    )

    def __init__(self, data: Any, choices: Sequence[Decision], **options: Any) -> None:
        super().__init__(data, **options)
        self.fields["decision"].choices = [(c.value, c.label) for c in choices]  # type: ignore[attr-defined]
