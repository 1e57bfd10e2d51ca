import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse

from webapp.people.accounts.models import Role, SignIn, User

STATE, OWN, BOARD = map(reverse, ("sign_ins:state", "accounts:own", "journal:board"))
BY_HAND = {"Sec-Fetch-Mode": "navigate", "Sec-Fetch-User": "?1"}
REQUESTS = {
    "opens a page": (True, lambda client: client.get(OWN, headers=BY_HAND)),
    "opens a page without TLS": (True, lambda client: client.get(OWN)),
    "types": (True, lambda client: client.post(STATE)),
    "asks what is left": (False, lambda client: client.get(STATE)),
    "polls": (False, lambda client: client.get(OWN, headers={"Sec-Fetch-Mode": "cors"})),
    "polls without TLS": (False, lambda client: client.get(OWN, headers={"X-Fragment": "1"})),
    "reloads itself": (
        False,
        lambda client: client.get(OWN, headers={"Cache-Control": "max-age=0"}),
    ),
}


@pytest.mark.parametrize("what", REQUESTS)
def test_only_a_persons_work_prolongs_a_sign_in(clinician, later, is_in, what):
    counts, send = REQUESTS[what]
    later(minutes=29)
    assert send(clinician).status_code == 200
    later(minutes=2)
    assert is_in(clinician) == counts


def test_a_lapsed_sign_in_cannot_be_revived_and_leaves_no_session(clinician, later):
    later(minutes=31)
    assert clinician.post(STATE).json() == {"user": None}
    assert clinician.get(OWN).url.startswith("/sign-in/")
    assert not Session.objects.exists()


def test_the_strictest_site_sets_the_limit_for_those_signed_in_already(
    clinician, other_site, set_rules, later, is_in
):
    clinician.user.memberships.create(site=other_site, role=Role.CLINICIAN)
    set_rules(idle_minutes=5)
    for ask in (clinician.get, clinician.post):
        assert ask(STATE).json()["left_s"] == pytest.approx(300, abs=60)
    later(minutes=5, seconds=1)
    assert not is_in(clinician)


def test_no_work_prolongs_a_sign_in_beyond_twelve_hours(clinician, site, later, is_in):
    site.idle_minutes = 240
    site.save()
    finals = []
    for _ in range(4):
        finals.append(clinician.post(STATE).json()["is_final"])
        later(minutes=179)
    assert (finals, is_in(clinician)) == ([False, False, False, True], True)
    clinician.post(STATE)
    later(minutes=5)
    assert not is_in(clinician)


def test_a_wall_board_stays_on_opens_nothing_else_and_needs_the_sites_leave(
    clinician, site, set_rules, later, is_in
):
    clinician.post(reverse("sign_ins:wall_board"))
    assert clinician.get(OWN).status_code == 200
    set_rules(allows_wall_board=True)
    clinician.post(reverse("sign_ins:wall_board"))
    later(days=29)
    assert clinician.get(BOARD).status_code == 200
    for name in ("patients:list", "journal:export", "accounts:own", "factor:manage"):
        assert clinician.get(reverse(name)).url == BOARD
    site.allows_wall_board = False
    site.save()
    assert not is_in(clinician)


def test_a_user_sees_and_ends_their_other_sign_ins_and_nobody_elses(
    clinician, admin, sign_in, is_in, password
):
    url, agent = reverse("sign_ins:own"), "Mozilla/5.0 (Windows NT 10.0; rv:140.0) Firefox/140.0"
    lost, kept = sign_in(clinician.user, headers={"User-Agent": agent}), sign_in(clinician.user)
    assert "Firefox, Windows" in clinician.get(url).text
    ticked = [SignIn.objects.get(browser="Firefox, Windows").pk, admin.user.sign_ins.get().pk]
    clinician.post(url, {"end": ticked, "password": "a guess"})
    assert is_in(lost)
    clinician.post(url, {"end": ticked, "password": password})
    assert [is_in(each) for each in (lost, kept, clinician, admin)] == [False, True, True, True]


@pytest.mark.parametrize(
    ("change", "stays_in", "token_status"),
    [("gains a role", True, 200), ("loses a role", False, 401), ("sign_out", False, 200)],
)
def test_what_an_administrators_change_ends(
    member, admin, site, by_token, is_in, change, stays_in, token_status
):
    client = member(site, Role.CLINICIAN, Role.SUPERVISOR)
    program = by_token(client.user)
    roles = ["clinician"] + ["supervisor", "screener"] * (change == "gains a role")
    view = "staff:sign_out" if change == "sign_out" else "staff:detail"
    admin.post(reverse(view, args=[client.user.pk]), {site.pk.hex: roles})
    assert (is_in(client), program.get("/api/v1/sites").status_code) == (stays_in, token_status)


def test_an_administrator_is_asked_for_the_password_again(admin, clinician, later, password):
    page, reset = (reverse(f"staff:{n}", args=[clinician.user.pk]) for n in ("detail", "reset"))
    later(minutes=11)
    asking = admin.post(reset, headers={"Referer": f"http://testserver{page}"}).url
    assert User.objects.get(pk=clinician.user.pk).has_usable_password()
    assert "password is wrong" in admin.post(asking, {"password": "a guess"}).text
    assert admin.post(asking, {"password": password}).url.endswith(page)
    assert "/welcome/" in admin.post(reset).context["link"]
