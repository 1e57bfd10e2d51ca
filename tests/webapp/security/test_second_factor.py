import time

import pytest
from django.test import Client
from django.urls import reverse
from django_otp.plugins.otp_totp.models import TOTPDevice

from tests.harness.authenticator import code_at
from webapp.people.accounts.models import RecoveryCode, Role

CODE, MANAGE, SET_UP = (reverse(f"factor:{name}") for name in ("code", "manage", "set_up"))
NEW_PASSWORD = {"new_password1": "a newly chosen phrase", "new_password2": "a newly chosen phrase"}
# RFC 6238, appendix B: the last six digits of its SHA-1 column.
RFC_KEY = b"12345678901234567890"
RFC_CODES = {59: "287082", 1111111109: "081804", 1234567890: "005924", 20000000000: "353130"}


def test_the_rfcs_codes_sign_in(clinician, sign_in, is_in, monkeypatch):
    TOTPDevice.objects.create(user=clinician.user, key=RFC_KEY.hex())
    for time_s, code in RFC_CODES.items():
        assert code_at(RFC_KEY, time_s) == code
        monkeypatch.setattr(time, "time", lambda time_s=time_s: time_s)
        browser = sign_in(clinician.user)
        assert not is_in(browser)
        browser.post(CODE, {"code": code})
        assert is_in(browser)


def test_nothing_opens_before_the_code(clinician, enrol, sign_in, patient, password):
    phone = enrol(clinician)
    browser = sign_in(clinician.user, next="/patients/")
    download = reverse("exports:patient", args=[patient.pk, "trend"])
    for url in (patient.get_absolute_url(), download, reverse("tokens:create"), MANAGE):
        assert browser.post(url, {"password": password}).url.startswith("/sign-in/?next=")
    assert browser.get(SET_UP).url == "/sign-in/"
    assert browser.post(CODE, {"code": phone.code()}).url == "/patients/"
    assert browser.get(download).status_code == 200


def test_turning_it_on_takes_the_password_and_a_right_code_and_ends_other_sign_ins(
    clinician, sign_in, scan, is_in, password
):
    elsewhere = sign_in(clinician.user)
    assert "password is wrong" in clinician.post(MANAGE, {"password": "a guess"}).text
    assert clinician.get(SET_UP).url == MANAGE
    clinician.post(MANAGE, {"password": password})
    assert "code is wrong" in clinician.post(SET_UP, {"code": "abc"}).text
    assert not TOTPDevice.objects.exists()
    scan(clinician)
    assert (is_in(clinician), is_in(elsewhere)) == (True, False)


def test_a_code_works_once_and_only_near_its_time(clinician, enrol, sign_in, is_in, later):
    def works(code):
        browser = sign_in(clinician.user)
        browser.post(CODE, {"code": code})
        TOTPDevice.objects.update(throttling_failure_count=0)
        return is_in(browser)

    phone = enrol(clinician)
    assert not works(phone.first_code)
    later(minutes=5)
    assert not works(phone.code(-90))
    assert not works(phone.code(90))
    code = phone.code()
    assert works(f"{code[:3]} {code[3:]}")
    assert not works(code)


def test_each_wrong_code_doubles_a_pause_that_a_new_sign_in_does_not_end(
    clinician, enrol, sign_in, is_in, later, audited
):
    phone, browser = enrol(clinician), sign_in(clinician.user)
    for misses in range(8):
        later(seconds=2**misses / 2)
        assert "code is wrong" in browser.post(CODE, {"code": phone.code(3600)}).text
    browser = sign_in(clinician.user)
    later(seconds=70)
    assert "there is a pause" in browser.post(CODE, {"code": phone.code()}).text
    later(seconds=60)
    browser.post(CODE, {"code": phone.code()})
    assert is_in(browser)
    assert len(audited("gave_wrong_code")) == 1


def test_a_recovery_code_works_once_and_is_not_stored(clinician, enrol, sign_in, is_in, password):
    def works(code):
        browser = sign_in(clinician.user)
        browser.post(CODE, {"code": code})
        return is_in(browser)

    first, second, third, *_ = enrol(clinician).recovery
    assert first.replace("-", "") not in str(list(RecoveryCode.objects.values()))
    assert [works(first.lower()), works(first)] == [True, False]
    page = clinician.post(MANAGE, {"password": password, "code": second, "renew": ""})
    assert [works(third), works(page.context["codes"].split()[0])] == [False, True]


@pytest.mark.parametrize("event", ["ten minutes pass", "reset", "deactivate"])
def test_a_half_finished_sign_in_lapses(clinician, admin, enrol, sign_in, is_in, later, event):
    phone, browser = enrol(clinician), sign_in(clinician.user)
    if event == "ten minutes pass":
        later(minutes=10, seconds=1)
    else:
        admin.post(reverse(f"staff:{event}", args=[clinician.user.pk]))
    assert browser.post(CODE, {"code": phone.code()}).url == "/sign-in/"
    assert not is_in(browser)


def test_a_reset_keeps_the_factor_and_an_administrator_can_clear_it(
    clinician, admin, enrol, sign_in, is_in, audited
):
    user, browser = clinician.user, Client()
    enrol(clinician)
    link = admin.post(reverse("staff:reset", args=[user.pk])).context["link"]
    assert browser.post(link, NEW_PASSWORD).url == CODE
    assert not is_in(browser)
    admin.post(reverse("staff:clear_factor", args=[user.pk]))
    assert is_in(sign_in(user, NEW_PASSWORD["new_password1"]))
    assert audited("cleared_factor") == [(admin.user.pk, user.username)]
    assert not RecoveryCode.objects.exists()


def test_only_an_administrator_of_all_the_users_sites_clears_it(
    clinician, admin, enrol, other_site
):
    enrol(clinician)
    clinician.user.memberships.create(site=other_site, role=Role.CLINICIAN)
    admin.post(reverse("staff:clear_factor", args=[clinician.user.pk]))
    assert TOTPDevice.objects.exists()


def test_turning_it_off_takes_both_factors_and_the_sites_leave(clinician, enrol, site, password):
    phone, off = enrol(clinician), {"password": password, "turn_off": ""}
    clinician.post(MANAGE, off)
    site.second_factor = "staff"
    site.save()
    clinician.post(MANAGE, off | {"code": phone.recovery[0]})
    assert TOTPDevice.objects.exists()
    site.second_factor = "optional"
    site.save()
    clinician.post(MANAGE, off | {"code": phone.code()})
    assert not TOTPDevice.objects.exists()


def test_a_sites_requirement_ends_sign_ins_and_stops_tokens_until_there_is_a_factor(
    clinician, admin, enrol, scan, set_rules, sign_in, is_in, by_token, invited, patient
):
    program, at_home = by_token(clinician.user), invited(patient)
    assert "your own second factor first" in set_rules(second_factor="staff").text
    assert is_in(clinician)
    enrol(admin)
    set_rules(second_factor="staff")
    assert [is_in(each) for each in (admin, clinician, at_home)] == [True, False, True]
    assert program.get("/api/v1/sites").status_code == 401

    browser, rival = sign_in(clinician.user), sign_in(clinician.user)
    assert (browser.answer.url, is_in(browser)) == (SET_UP, False)
    assert rival.get(SET_UP).context["key"] != browser.get(SET_UP).context["key"]
    scan(browser)
    assert is_in(browser)
    assert rival.get(SET_UP).url == "/sign-in/"
    assert program.get("/api/v1/sites").status_code == 200
    set_rules(second_factor="everyone")
    assert not is_in(at_home)


def test_an_invitation_or_a_new_role_does_not_go_round_the_requirement(
    admin, enrol, set_rules, site, other_site, member, is_in
):
    enrol(admin)
    set_rules(second_factor="staff")
    fields = {"full_name": "Test Nurse", "username": "nurse", site.pk.hex: [Role.CLINICIAN]}
    link, nurse = admin.post(reverse("staff:invite"), fields).context["link"], Client()
    assert (nurse.post(link, NEW_PASSWORD).url, is_in(nurse)) == (SET_UP, False)

    visitor = member(other_site, Role.CLINICIAN)
    visitor.user.memberships.create(site=site, role=Role.CLINICIAN)
    assert not is_in(visitor)


def test_ending_a_patients_access_clears_their_factor(clinician, invited, patient, enrol, is_in):
    enrol(invited(patient))
    clinician.post(reverse("home:end", args=[patient.pk]))
    assert is_in(invited(patient))
