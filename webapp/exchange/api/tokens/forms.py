from django import forms
from django.utils.translation import gettext_lazy as _

from webapp.people.accounts.reauthentication import PasswordForm


class TokenForm(PasswordForm):
    """A token outlives the sign-in, so a browser left open must not be enough to make one."""

    name = forms.CharField(
        label=_("Name"),
        max_length=80,
        widget=forms.TextInput({"autofocus": True, "autocomplete": "off"}),
        help_text=_("The program that will use it, for example: hospital records."),
    )

    field_order = ("name",)
