from collections.abc import Set
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from webapp.people.accounts.forms import time_zones
from webapp.people.accounts.models import STAFF_ROLES, Policy, SecondFactorRule, Site, User
from webapp.people.accounts.staff.services import Grant

IDLE_MINUTES = (5, 10, 15, 30, 60, 120, 240)


class RolesForm(forms.Form):
    """A row of boxes for each site, in a field named by the site's id."""

    def __init__(
        self, data: QueryDict | None, sites: QuerySet[Site], held: Set[Grant] = frozenset()
    ) -> None:
        super().__init__(data)
        self._sites = sites
        for site in sites:
            self.fields[site.pk.hex] = forms.MultipleChoiceField(
                label=site.name,
                choices=[(role.value, role.label) for role in STAFF_ROLES],
                initial=[role for site_id, role in held if site_id == site.pk],
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )

    def grants(self) -> set[Grant]:
        chosen = self.cleaned_data
        return {(site.pk, role) for site in self._sites for role in chosen.get(site.pk.hex, ())}


class FirstRolesForm(RolesForm):
    def clean(self) -> None:
        if not self.grants():
            raise forms.ValidationError(_("Choose at least one role."))


class NameForm(forms.Form):
    full_name = forms.CharField(label=_("Full name"), max_length=150)


class InvitationForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = User
        fields = ("full_name", "username")
        labels = {"full_name": _("Full name")}  # noqa: RUF012

    def clean_username(self) -> str:
        name: str = User.normalize_username(self.cleaned_data["username"])
        if User.objects.filter(username__iexact=name).exists():
            raise forms.ValidationError(_("This user name is taken."))
        return name


class JoiningForm(forms.ModelForm):  # type: ignore[type-arg]
    """It asks for no user name, so it cannot tell whether an account exists."""

    class Meta(InvitationForm.Meta):
        fields = ("full_name",)  # type: ignore[assignment]


class SiteForm(forms.ModelForm):  # type: ignore[type-arg]
    time_zone = forms.ChoiceField(label=_("Time zone"), choices=time_zones, initial="UTC")

    class Meta:
        model = Site
        fields = ("name", "time_zone")
        labels = {"name": _("Name")}  # noqa: RUF012

    def __init__(self, *args: Any, sites: QuerySet[Site], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._sites = sites.exclude(pk=self.instance.pk)

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if name.casefold() in {site.name.casefold() for site in self._sites}:
            raise forms.ValidationError(_("You already have a site of this name."))
        return name


class EditSiteForm(SiteForm):
    policy = forms.ChoiceField(
        label=_("Rule for T-wave symmetry"),
        choices=Policy,
        help_text=_(
            "By the evidence, symmetry over its threshold is only borderline unless something "
            "else backs it. As in the papers, it needs attention by itself, and so does about one "
            "healthy person in five."
        ),
    )

    class Meta(SiteForm.Meta):
        fields = (*SiteForm.Meta.fields, "policy")  # type: ignore[assignment]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # A program that posts only the name and the zone leaves the rule as it is.
        self.fields["policy"].disabled = self.is_bound and "policy" not in self.data


def _idle_choices() -> list[tuple[int, str]]:
    return [(each, ngettext("%d minute", "%d minutes", each) % each) for each in IDLE_MINUTES]


class SignInRulesForm(forms.ModelForm):  # type: ignore[type-arg]
    second_factor = forms.ChoiceField(
        label=_("Second factor"),
        choices=SecondFactorRule,
        help_text=_(
            "Whoever must have one and has none is signed out at once, and sets it up at their "
            "next sign-in. Their API tokens stop until then."
        ),
    )
    idle_minutes = forms.TypedChoiceField(
        label=_("Sign out when idle for"),
        choices=_idle_choices,
        coerce=int,
        help_text=_("Typing, scanning and clicking count as work. A page warns a minute before."),
    )
    allows_wall_board = forms.TypedChoiceField(
        label=_("Wall board"),
        choices=((False, _("Not allowed")), (True, _("Allowed"))),
        coerce=lambda chosen: chosen == "True",
        help_text=_(
            "A screen that shows names and decisions for up to 30 days with nobody at it. It "
            "opens nothing but the board."
        ),
    )

    class Meta:
        model = Site
        fields = ("second_factor", "idle_minutes", "allows_wall_board")
