from zoneinfo import available_timezones

from django import forms
from django.contrib.auth.forms import (
    AuthenticationForm,
    BaseUserCreationForm,
    PasswordChangeForm,
    SetPasswordForm,
)
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from webapp.people.accounts import auditing, reauthentication
from webapp.people.accounts.gate import Request
from webapp.people.accounts.models import Site, User
from webapp.people.audit.models import Action

PASSWORD_RULE = _("At least 12 characters, and not a common one.")


def time_zones() -> list[tuple[str, str]]:
    return [(name, name.replace("_", " ")) for name in sorted(available_timezones())]


class SignInForm(AuthenticationForm):
    error_messages = {  # noqa: RUF012
        **AuthenticationForm.error_messages,
        "invalid_login": _("The user name or the password is wrong. Both are case-sensitive."),
    }

    def get_invalid_login_error(self) -> forms.ValidationError:
        # An unknown name is not kept: it is at times a password.
        if user := User.objects.filter(username=self.cleaned_data["username"]).first():
            auditing.record_attempt(user, Action.GAVE_WRONG_PASSWORD)
        return super().get_invalid_login_error()


class FirstAccountForm(BaseUserCreationForm):  # type: ignore[type-arg]
    site_name = forms.CharField(label=_("Clinic or site"), max_length=120)
    time_zone = forms.ChoiceField(label=_("Time zone"), choices=time_zones, initial="UTC")

    field_order = ("site_name", "time_zone", "full_name", "username")

    class Meta:
        model = User
        fields = ("full_name", "username")

    def __init__(self, data: QueryDict | None = None) -> None:
        super().__init__(data)
        self.fields["username"].widget.attrs.pop("autofocus")
        self.fields["password1"].help_text = PASSWORD_RULE
        self.fields["password2"].label = _("Password again")
        self.fields["password2"].help_text = ""

    def site(self) -> Site:
        return Site(name=self.cleaned_data["site_name"], time_zone=self.cleaned_data["time_zone"])


class NewPasswordForm(PasswordChangeForm):
    def __init__(self, request: Request) -> None:
        super().__init__(request.user, request.POST or None)
        self.request = request
        self.fields["old_password"].widget.attrs.pop("autofocus")
        self.fields["new_password1"].help_text = PASSWORD_RULE
        self.fields["new_password2"].label = _("New password again")
        self.fields["new_password2"].help_text = ""

    def clean_old_password(self) -> str:
        reauthentication.check_password(self.request, self.cleaned_data["old_password"])
        return ""


class ChoosePasswordForm(SetPasswordForm):  # type: ignore[type-arg]
    def __init__(self, user: User, data: QueryDict | None) -> None:
        super().__init__(user, data)
        self.fields["new_password1"].label = _("Password")
        self.fields["new_password1"].help_text = PASSWORD_RULE
        self.fields["new_password2"].label = _("Password again")
        self.fields["new_password2"].help_text = ""
