from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from webapp.people.accounts import sign_in_policy
from webapp.people.accounts.factor import services
from webapp.people.accounts.gate import Request
from webapp.people.accounts.models import User
from webapp.people.accounts.reauthentication import PasswordForm

EITHER_CODE = _("The six digits in your authenticator app, or one of your recovery codes.")


def _code_field(help_text: object = "", **attributes: object) -> forms.CharField:
    attributes |= {"autocomplete": "one-time-code", "autocapitalize": "none", "spellcheck": "false"}
    widget = forms.TextInput(attributes)
    return forms.CharField(label=_("Code"), max_length=64, help_text=str(help_text), widget=widget)


class CodeForm(forms.Form):
    def __init__(self, user: User, data: QueryDict | None) -> None:
        super().__init__(data)
        self.user = user
        self.fields["code"] = _code_field(EITHER_CODE, autofocus=True)

    def clean_code(self) -> services.Shown:
        return services.verify(self.user, self.cleaned_data["code"])


class FirstCodeForm(forms.Form):
    def __init__(self, device: TOTPDevice, data: QueryDict | None) -> None:
        super().__init__(data)
        self.device = device
        self.fields["code"] = _code_field(inputmode="numeric")

    def clean_code(self) -> None:
        services.confirm(self.device, self.cleaned_data["code"])


class BothFactorsForm(PasswordForm):
    """For a change to how the user signs in: all that signing in would ask."""

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        if sign_in_policy.has_factor(request.user):
            self.fields["code"] = _code_field(EITHER_CODE)

    def clean_code(self) -> None:
        # A slip in another field must not use the code up.
        if not self.errors:
            services.verify(self.request.user, self.cleaned_data["code"])
