from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from webapp.people.patients.models import Patient
from webapp.people.patients.names import fold


class ErasureForm(forms.Form):
    family_name = forms.CharField(label=_("Type the family name to confirm"), max_length=200)

    def __init__(self, patient: Patient, data: QueryDict | None) -> None:
        super().__init__(data)
        self._patient = patient

    def clean_family_name(self) -> str:
        typed: str = self.cleaned_data["family_name"]
        if fold(typed) != fold(self._patient.family_name):
            raise forms.ValidationError(_("That is not this person’s family name."))
        return typed
