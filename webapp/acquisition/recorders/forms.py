from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from webapp.acquisition.recorders.kinds import KINDS
from webapp.acquisition.recorders.models import Recorder
from webapp.people.accounts.models import Site


def _require_free(name: str, site: Site, recorder: Recorder) -> None:
    """Clinicians choose a recorder by its name alone."""
    others = site.recorders.filter(retired_at=None).exclude(pk=recorder.pk)
    if name.casefold() in {other.name.casefold() for other in others}:
        raise forms.ValidationError(
            _("%(site)s already has a recorder named “%(name)s”."),
            params={"site": site, "name": name},
        )


class RecorderForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Recorder
        fields = ("name", "site", "next_service_on", "high_pass_hz")
        help_texts = {  # noqa: RUF012
            "name": _("Where it is used, such as “Room 2”."),
            "high_pass_hz": _(
                "The low end of the bandwidth in its manual, such as 0.5, or 0 for none. Leave it "
                "empty to go by the driver. It applies to recordings made from now on."
            ),
        }
        widgets = {  # noqa: RUF012
            "next_service_on": forms.DateInput({"type": "date"}, format="%Y-%m-%d")
        }

    def __init__(self, *args: Any, sites: QuerySet[Site], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance._state.adding:
            only = sites[0] if len(sites) == 1 else None
            self.fields["site"] = forms.ModelChoiceField(sites, label=_("Site"), initial=only)
        else:
            del self.fields["site"]

    def clean(self) -> None:
        if not self.errors:
            site = self.cleaned_data.get("site") or self.instance.site
            _require_free(self.cleaned_data["name"], site, self.instance)


class MoveForm(forms.Form):
    def __init__(self, data: QueryDict | None, recorder: Recorder, sites: QuerySet[Site]) -> None:
        super().__init__(data)
        self._recorder = recorder
        self.elsewhere = sites.exclude(pk=recorder.site_id)
        self.fields["to"] = forms.ModelChoiceField(self.elsewhere, label=_("Move to"))

    def clean_to(self) -> Site:
        site: Site = self.cleaned_data["to"]
        _require_free(self._recorder.name, site, self._recorder)
        return site


class PairingForm(forms.Form):
    driver = forms.ChoiceField(
        label=_("Device"), choices=[(driver, kind.label) for driver, kind in KINDS.items()]
    )
