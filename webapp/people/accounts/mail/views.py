from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from webapp.people.accounts import links
from webapp.people.accounts.gate import Request, public, signed_in
from webapp.people.accounts.mail import forms, sending, services

TOO_MANY = gettext_lazy("Too many e-mails were asked for. Try again in an hour.")
NOT_SENT = gettext_lazy(
    "No e-mail can be sent just now, because the mail server is not taking any. "
    "Try again later, or tell an administrator."
)


@public
def forgotten(request: HttpRequest) -> HttpResponse:
    if not sending.is_set_up():
        return render(request, "mail/ask_for_link.html")
    form = forms.ForgottenForm(request.POST or None)
    if form.is_valid():
        try:
            services.ask_for_reset(form.cleaned_data["email"], request.META["REMOTE_ADDR"])
        except sending.TooManyRequestsError:
            form.add_error(None, TOO_MANY)
        except sending.NotSentError:
            form.add_error(None, NOT_SENT)
        else:
            answer = _("If an account has that address, a link is on its way to it.")
            messages.success(request, answer)
            return redirect("accounts:sign_in")
    return render(request, "mail/forgotten.html", {"form": form})


@signed_in
def address(request: Request) -> HttpResponse:
    if not sending.is_set_up():
        return redirect("accounts:own")
    form = forms.AddressForm(request)
    if form.is_valid():
        try:
            if email := form.cleaned_data["email"]:
                services.propose_address(request.user, email, request.META["REMOTE_ADDR"])
                messages.success(
                    request, _("To finish, open the link that was sent to %s.") % email
                )
            else:
                services.set_address(request.user, "")
                messages.success(request, _("Your address was removed."))
        except sending.TooManyRequestsError:
            form.add_error(None, TOO_MANY)
        except sending.NotSentError:
            form.add_error(None, NOT_SENT)
        except sending.RecipientRefusedError:
            form.add_error("email", _("The mail server does not accept this address. Check it."))
        else:
            return redirect("accounts:own")
    return render(request, "mail/address.html", {"form": form})


@signed_in
def confirm(request: Request, pk: int, token: str) -> HttpResponse:
    """Signed in, so that a stranger who got the link through a mistyped address cannot use it."""
    if links.ADDRESS.user_for(pk, token) != request.user:
        return render(request, "accounts/dead_link.html", status=404)
    if request.method != "POST":
        return render(request, "mail/confirm.html")
    services.set_address(request.user, request.user.unconfirmed_email)
    messages.success(request, _("Your address is confirmed."))
    return redirect("accounts:own")
