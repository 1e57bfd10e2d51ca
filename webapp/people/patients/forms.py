from datetime import date, timedelta
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from webapp.people.accounts.models import Site
from webapp.people.patients.models import Patient, Sex

EARLIEST_BIRTH = date(1900, 1, 1)


class SearchForm(forms.Form):
    query = forms.CharField(required=False, max_length=100)
    archived = forms.BooleanField(required=False)


class PatientForm(forms.ModelForm):  # type: ignore[type-arg]
    sex = forms.ChoiceField(
        label=_("Sex"), choices=[("", _("Not stated")), *Sex.choices], required=False
    )

    class Meta:
        model = Patient
        fields = ("site", "family_name", "given_name", "birth_date", "sex", "identifier", "notes")
        widgets = {  # noqa: RUF012
            "birth_date": forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
            "notes": forms.Textarea({"rows": 3}),
        }

    def __init__(self, *args: Any, sites: QuerySet[Site], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance._state.adding and len(sites) == 1:
            self.instance.site = sites[0]
        if self.instance.site_id:
            del self.fields["site"]
        else:
            self.fields["site"] = forms.ModelChoiceField(sites, label=_("Site"))

    def clean_birth_date(self) -> date | None:
        born: date | None = self.cleaned_data["birth_date"]
        # A day's grace, because the site's date may be ahead of the server's.
        if born and not EARLIEST_BIRTH <= born <= timezone.localdate() + timedelta(days=1):
            raise forms.ValidationError(_("The date of birth must be between 1900 and today."))
        return born
