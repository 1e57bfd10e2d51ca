from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from webapp.people.accounts.models import Site
from webapp.people.patients import search
from webapp.people.patients.forms import PatientForm
from webapp.people.patients.models import Patient
from webapp.workplace.roster.models import Employee


class SearchForm(forms.Form):
    query = forms.CharField(required=False, max_length=100)
    inactive = forms.BooleanField(required=False)


class UploadForm(forms.Form):
    file = forms.FileField()

    def __init__(self, *args: Any, sites: QuerySet[Site]) -> None:
        super().__init__(*args)
        self._sites = sites
        if len(sites) > 1:
            self.fields["site"] = forms.ModelChoiceField(sites, label=_("Site"))

    @property
    def chosen_site(self) -> Site:
        site: Site = self.cleaned_data.get("site") or self._sites[0]
        return site


class IdentityForm(PatientForm):
    """The part of a patient's record that is not clinical, and so open to a screener."""

    class Meta(PatientForm.Meta):
        fields = ("site", "family_name", "given_name", "birth_date", "sex")  # type: ignore[assignment]

    def namesakes(self) -> list[Patient]:
        return [each for each in search.likely_duplicates(self.instance) if not each.is_synthetic]


class EmployeeForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Employee
        fields = ("badge", "department", "job", "every_days")
        help_texts = {"every_days": _("Leave it empty for a screening before every shift.")}  # noqa: RUF012

    def badge_is_free(self, site: Site) -> bool:
        others = site.employees.exclude(pk=self.instance.pk)
        if holder := others.filter(badge__iexact=self.cleaned_data["badge"]).first():
            self.add_error("badge", _("This badge is held by %s.") % holder)
        return holder is None
