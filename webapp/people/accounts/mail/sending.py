import logging
import smtplib
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core import checks
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends import smtp
from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.crypto import salted_hmac

from webapp.people.accounts.links import MAIL_LIFETIME
from webapp.people.accounts.models import MailRequest, User

# Not an import path: what was signed with it must stay valid.
SALT = "webapp.accounts.mail.sending"

logger = logging.getLogger(__name__)

THROTTLE_WINDOW = timedelta(hours=1)
MOST_FOR_RECIPIENT = 3
# A whole clinic may share one network address.
MOST_FROM_ADDRESS = 20
# A page waits this long for each of the mail server's answers to a check.
CHECK_TIMEOUT_S = 5
SMTP_OK = 250


class TooManyRequestsError(Exception):
    """Too much mail was requested. Raised whether or not the recipient has an account."""


class NotSentError(Exception):
    """The mail server is away, or takes no mail from this one. The message is the error's type."""


class RecipientRefusedError(Exception):
    """The mail server works, and will not deliver to this address."""


def is_set_up() -> bool:
    return bool(settings.EMAIL_URL and settings.PUBLIC_URL)


def check_settings(**_: Any) -> list[checks.CheckMessage]:
    if settings.EMAIL_URL and not settings.PUBLIC_URL:
        problem = "EMAIL_URL is set, but no e-mail is sent, because its links would lead nowhere."
        hint = "Set PHASECARDIO_URL to the address at which users reach the server."
        return [checks.Warning(problem, hint, id="accounts.W001")]
    return []


def check_server() -> None:
    """Go as far as a mail goes before it names a recipient, or raise NotSentError."""
    with _reported(), get_connection(timeout=CHECK_TIMEOUT_S) as backend:
        if isinstance(backend, smtp.EmailBackend) and (server := backend.connection):
            server.ehlo_or_helo_if_needed()
            code, answer = server.mail(settings.DEFAULT_FROM_EMAIL)
            if code != SMTP_OK:
                raise smtplib.SMTPSenderRefused(code, answer, settings.DEFAULT_FROM_EMAIL)


@contextmanager
def throttle(recipient: str, address: str) -> Iterator[None]:
    """Count a request for mail to `recipient` from the network address, or refuse it."""
    digest = salted_hmac(SALT, recipient, algorithm="sha256").hexdigest()
    requests = MailRequest.objects
    with transaction.atomic():
        requests.filter(at__lt=timezone.now() - THROTTLE_WINDOW).delete()
        if (
            requests.filter(recipient_hash=digest).count() >= MOST_FOR_RECIPIENT
            or requests.filter(address=address).count() >= MOST_FROM_ADDRESS
        ):
            raise TooManyRequestsError
        taken = requests.create(recipient_hash=digest, address=address)
    try:
        yield
    except NotSentError:
        # The recipient got nothing, and may ask again when the server is back.
        requests.filter(pk=taken.pk).update(recipient_hash="")
        raise


def with_link(user: User, recipient: str, subject: str, template: str, path: str) -> EmailMessage:
    context = {
        "name": user.username,
        # Never the request's Host header, which whoever asks can choose.
        "link": settings.PUBLIC_URL + path,
        "minutes": int(MAIL_LIFETIME.total_seconds() / 60),
    }
    return EmailMessage(subject, render_to_string(template, context).lstrip(), to=[recipient])


def send(message: EmailMessage) -> None:
    """Wait for the mail server. No transaction may be open, or every other writer waits too."""
    with _reported():
        message.send()


def send_in_background(message: EmailMessage) -> None:
    """Send it from a thread, or the wait for the mail server would show that the account exists.

    Not from a worker: a link that was lost is asked for again, and none should lie in a queue.
    """
    transaction.on_commit(threading.Thread(target=_deliver, args=[message]).start)


def _deliver(message: EmailMessage) -> None:
    with suppress(NotSentError, RecipientRefusedError):
        send(message)


@contextmanager
def _reported() -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        # Not its text, which may quote the recipient.
        cause = type(error).__name__
        logger.error("E-mail was not sent (%s). Check EMAIL_URL.", cause)
        if isinstance(error, smtplib.SMTPRecipientsRefused):
            raise RecipientRefusedError from None
        raise NotSentError(cause) from None
