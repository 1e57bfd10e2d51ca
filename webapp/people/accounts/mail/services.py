from copy import copy

from django.db import transaction
from django.utils.translation import gettext as _

from webapp.people.accounts import auditing, links
from webapp.people.accounts.mail import sending
from webapp.people.accounts.models import User
from webapp.people.audit.models import Action


def ask_for_reset(email: str, address: str) -> None:
    """Send a link for each account with this e-mail address. A family may share one."""
    with sending.throttle(email, address):
        # Before any account is looked for, so that everyone gets the same answer.
        sending.check_server()
    with transaction.atomic():
        for user in User.objects.filter(email=email, is_active=True):
            auditing.record_attempt(user, Action.ASKED_FOR_RESET)
            subject, path = _("Your Phasecardio password"), links.RESET.path_for(user)
            sending.send_in_background(
                sending.with_link(user, email, subject, "mail/reset.txt", path)
            )


def propose_address(user: User, email: str, address: str) -> None:
    """Nothing changes unless the mail server takes the link."""
    proposed = copy(user)
    proposed.unconfirmed_email = email
    subject, path = _("Confirm your address for Phasecardio"), links.ADDRESS.path_for(proposed)
    with sending.throttle(email, address):
        sending.send(sending.with_link(user, email, subject, "mail/confirm.txt", path))
    proposed.save(update_fields=["unconfirmed_email"])


@transaction.atomic
def set_address(user: User, email: str) -> None:
    user.email, user.unconfirmed_email = email, ""
    user.save(update_fields=["email", "unconfirmed_email"])
    auditing.record(user, Action.CHANGED_EMAIL, user)
