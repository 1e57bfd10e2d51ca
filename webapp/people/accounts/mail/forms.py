from django import forms
from django.utils.translation import gettext_lazy as _

from webapp.people.accounts.factor.forms import BothFactorsForm


class _AddressField(forms.EmailField):
    def to_python(self, value: str | None) -> str:
        return (super().to_python(value) or "").lower()


class ForgottenForm(forms.Form):
    email = _AddressField(
        label=_("E-mail address"),
        max_length=254,
        widget=forms.EmailInput({"autocomplete": "email", "autofocus": True}),
    )


class AddressForm(BothFactorsForm):
    email = _AddressField(
        label=_("New address"),
        max_length=254,
        required=False,
        help_text=_("Leave it empty to remove your address."),
        widget=forms.EmailInput({"autocomplete": "email"}),
    )

    field_order = ("email",)
