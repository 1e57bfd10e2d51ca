"""With a real mail server, on loopback."""

import re
import threading
from datetime import datetime, timedelta
from email import message_from_bytes, policy

import environ
import pytest
from aiosmtpd.controller import Controller
from django.core import checks
from django.test import Client
from django.urls import reverse

from tests.harness.processes import free_port
from webapp.people.accounts.links import Link
from webapp.people.accounts.models import User

FORGOTTEN = reverse("mail:forgotten")
EMAIL = "nurse@example.org"
NEW = "a newly chosen phrase"
NEW_PASSWORD = {"new_password1": NEW, "new_password2": NEW}


class Inbox(list):
    def __init__(self):
        self.unknown, self.is_closed = set(), False

    async def handle_MAIL(self, server, session, envelope, address, options):  # noqa: N802
        if self.is_closed:
            return "530 Authentication required"
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address in self.unknown:
            return f"550 No mailbox {address}"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def link(self):
        return re.search(r"https://ecg\.example\.org(/\S+)", self[-1].get_content())[1]


@pytest.fixture
def inbox(settings):
    server = Controller(Inbox(), "127.0.0.1", free_port(), server_hostname="test", ready_timeout=60)
    server.start()
    settings.PUBLIC_URL = "https://ecg.example.org"
    settings.EMAIL_URL = f"smtp://127.0.0.1:{server.port}"
    for name, value in environ.Env.email_url_config(settings.EMAIL_URL).items():
        setattr(settings, name, value)
    yield server.handler
    server.stop()


@pytest.fixture
def post(django_capture_on_commit_callbacks):
    """Return a function that posts, and waits for whatever mail that sends."""

    def send(client, url, fields, **options):
        before = set(threading.enumerate())
        with django_capture_on_commit_callbacks(execute=True):
            response = client.post(url, fields, follow=True, **options)
        for thread in set(threading.enumerate()) - before:
            if "_deliver" in thread.name:
                thread.join()
        return response

    return send


@pytest.fixture
def nurse(clinician):
    User.objects.filter(pk=clinician.user.pk).update(email=EMAIL)
    return clinician


def test_an_address_counts_once_its_owner_has_confirmed_it(clinician, admin, inbox, post, password):
    url = reverse("mail:address")
    post(clinician, url, {"email": EMAIL, "password": "a guess"})
    post(clinician, url, {"email": EMAIL.upper(), "password": password})
    post(Client(), FORGOTTEN, {"email": EMAIL})
    assert [mail["To"] for mail in inbox] == [EMAIL]
    assert (Client().post(inbox.link()).status_code, admin.post(inbox.link()).status_code) == (
        302,
        404,
    )
    assert not User.objects.filter(email=EMAIL).exists()
    clinician.post(inbox.link())
    assert User.objects.get(email=EMAIL) == clinician.user


def test_a_link_leads_to_the_public_address_works_once_and_ends_all_else(
    nurse, inbox, post, by_token, is_in
):
    program, browser, latecomer = by_token(nurse.user), Client(), Client()
    post(browser, FORGOTTEN, {"email": EMAIL}, headers={"Host": "localhost"})
    assert "localhost" not in inbox[0].get_content()
    assert is_in(nurse)
    browser.post(inbox.link(), NEW_PASSWORD)
    assert "no longer works" in latecomer.post(inbox.link(), NEW_PASSWORD).text
    assert (is_in(browser), is_in(nurse)) == (True, False)
    assert program.get("/api/v1/sites").status_code == 401


def test_a_link_lasts_ten_minutes_even_at_the_invitations_address(nurse, inbox, post, monkeypatch):
    post(Client(), FORGOTTEN, {"email": EMAIL})
    assert "no longer works" in Client().get(inbox.link().replace("reset", "welcome")).text
    for minutes, is_dead in ((8, False), (11, True)):
        moment = datetime.now() + timedelta(minutes=minutes)
        monkeypatch.setattr(Link, "_now", lambda _, moment=moment: moment)
        assert ("no longer works" in Client().get(inbox.link()).text) == is_dead


def test_a_link_does_not_go_round_the_second_factor(nurse, enrol, inbox, post, is_in):
    enrol(nurse)
    post(browser := Client(), FORGOTTEN, {"email": EMAIL})
    assert browser.post(inbox.link(), NEW_PASSWORD).url == reverse("factor:code")
    assert not is_in(browser)


def test_the_answers_and_the_throttle_are_the_same_with_no_account(nurse, inbox, post, later):
    def answers(email):
        pages = [post(Client(), FORGOTTEN, {"email": email}).text for _ in range(4)]
        return [re.sub(r'value="[^"]*"', "", page) for page in pages]

    known = answers(EMAIL)
    assert known == answers("nobody@example.org")
    assert ["on its way" in page for page in known] == [True, True, True, False]
    assert len(inbox) == 3
    others = [post(Client(), FORGOTTEN, {"email": f"{n}@example.org"}).text for n in range(15)]
    assert ["Too many" in page for page in others[-2:]] == [False, True]
    later(minutes=61)
    post(Client(), FORGOTTEN, {"email": EMAIL})
    assert len(inbox) == 4


def test_a_refused_recipient_is_logged_without_the_address_and_told_to_no_stranger(
    nurse, inbox, post, caplog, password
):
    inbox.unknown.add(EMAIL)
    assert "on its way" in post(Client(), FORGOTTEN, {"email": EMAIL}).text
    assert "was not sent (SMTPRecipientsRefused)" in caplog.text
    page = post(nurse, reverse("mail:address"), {"email": EMAIL, "password": password})
    assert "does not accept this address" in page.text
    assert (EMAIL in caplog.text, inbox) == (False, [])


@pytest.mark.parametrize("fault", ["down", "no TLS", "sender refused"])
def test_while_mail_cannot_go_no_page_says_that_it_went(
    fault, nurse, admin, inbox, post, password, settings
):
    port = settings.EMAIL_PORT
    assert "mail server" not in " ".join(admin.get("/status/").context["problems"])
    settings.EMAIL_PORT = free_port() if fault == "down" else port
    # This server offers no STARTTLS, and the mail must not then go out in the clear.
    settings.EMAIL_USE_TLS = fault == "no TLS"
    inbox.is_closed = fault == "sender refused"
    asked = {"email": "new@example.org", "password": password}
    for _ in range(3):
        page = post(nurse, reverse("mail:address"), asked).text
        assert ("No e-mail can be sent" in page, "was sent" in page) == (True, False)
    assert User.objects.get(pk=nurse.user.pk).unconfirmed_email == ""
    known, unknown = (
        re.sub(r'value="[^"]*"', "", post(Client(), FORGOTTEN, {"email": email}).text)
        for email in (EMAIL, "nobody@example.org")
    )
    assert known == unknown
    assert "No e-mail can be sent" in known
    assert "mail server" in " ".join(admin.get("/status/").context["problems"])
    assert inbox == []

    settings.EMAIL_PORT, settings.EMAIL_USE_TLS, inbox.is_closed = port, False, False
    assert "was sent" in post(nurse, reverse("mail:address"), asked).text
    assert len(inbox) == 1


def test_with_no_public_address_nothing_is_sent_and_a_check_says_why(nurse, inbox, post, settings):
    settings.PUBLIC_URL = ""
    assert "Ask an administrator" in post(Client(), FORGOTTEN, {"email": EMAIL}).text
    assert "accounts.W001" in [problem.id for problem in checks.run_checks(tags=["security"])]
    assert inbox == []
