"""Every URL, as every role, as a user of another site and as nobody.

Each walk also requires every response to be uncached and under the strict policy.
"""

import pytest
from django.http import HttpResponse
from django.test import Client
from django.urls import URLResolver, get_resolver, path, reverse

from webapp.ecg.recordings.models import Job
from webapp.exchange.api.v1.api import api
from webapp.people.accounts.gate import Ability, permitted
from webapp.people.accounts.models import STAFF_ROLES, Role
from webapp.people.audit.models import Entry
from webapp.workplace.roster.models import Draft, Employee
from webapp.workplace.screening import entries
from webapp.workplace.screening import services as screenings

PUBLIC, SIGNED_IN = "public", "signed in"
# No role is enough for these. Their apps' tests open them as the person whom they concern.
THE_PERSON = "the person"
BOARD = (Role.SUPERVISOR, Role.SCREENER, Role.CLINICIAN)
SCREENERS = (Role.SCREENER, Role.CLINICIAN)
# Name: who may open it, and what its address points at.
URLS = {
    "translations": (PUBLIC, None),
    "accounts:setup": (PUBLIC, "token"),
    "accounts:sign_in": (PUBLIC, None),
    "accounts:home": (SIGNED_IN, None),
    "accounts:own": (SIGNED_IN, None),
    "accounts:confirm": (SIGNED_IN, None),
    "accounts:reset": (PUBLIC, "link"),
    "accounts:welcome": (PUBLIC, "link"),
    "factor:code": (PUBLIC, None),
    "factor:set_up": (PUBLIC, None),
    "factor:manage": (SIGNED_IN, None),
    "mail:forgotten": (PUBLIC, None),
    "mail:address": (SIGNED_IN, None),
    "mail:confirm": (THE_PERSON, "link"),
    "sign_ins:state": (PUBLIC, None),
    "sign_ins:own": (SIGNED_IN, None),
    "sign_ins:resumed": (SIGNED_IN, None),
    "sign_ins:wall_board": (BOARD, None),
    "api:root": (PUBLIC, None),
    "api:docs": (PUBLIC, None),
    "api:openapi": (PUBLIC, None),
    "tokens:create": (Role.CLINICIAN, None),
    "tokens:revoke": (THE_PERSON, "API token"),
    "audit:list": (Role.ADMINISTRATOR, None),
    "audit:export": (Role.ADMINISTRATOR, None),
    "batches:upload": (Role.CLINICIAN, None),
    "batches:upload_for": (Role.CLINICIAN, "patient"),
    "batches:detail": (Role.CLINICIAN, "batch"),
    "batches:confirm": (Role.CLINICIAN, "batch"),
    "batches:discard": (Role.CLINICIAN, "batch"),
    "batches:settle": (Role.CLINICIAN, "batch item"),
    "examples:load": (Role.CLINICIAN, None),
    "examples:remove": (Role.CLINICIAN, None),
    "exports:recording": (Role.CLINICIAN, "recording's export"),
    "exports:patient": (Role.CLINICIAN, "patient's export"),
    "history:patient": (Role.CLINICIAN, "patient"),
    "history:add_note": (Role.CLINICIAN, "patient"),
    "history:remove_note": (Role.CLINICIAN, "note"),
    "journal:entries": (BOARD, None),
    "journal:export": (BOARD, None),
    "journal:board": (BOARD, None),
    "journal:history": (BOARD, None),
    "journal:export_history": (BOARD, None),
    "journal:shifts": (Role.ADMINISTRATOR, "site"),
    "leads:page": (Role.CLINICIAN, "recording"),
    "norms:exclude": (Role.CLINICIAN, "recording"),
    "norms:include": (Role.CLINICIAN, "recording"),
    "norms:restart": (Role.CLINICIAN, "patient"),
    "norms:restart_from": (Role.CLINICIAN, "recording"),
    "norms:undo_restart": (Role.CLINICIAN, "restart"),
    "patients:list": (Role.CLINICIAN, None),
    "patients:create": (Role.CLINICIAN, None),
    "patients:edit": (Role.CLINICIAN, "patient"),
    "patients:archive": (Role.CLINICIAN, "patient"),
    "patients:restore": (Role.CLINICIAN, "patient"),
    "status:live": (PUBLIC, None),
    "status:ready": (PUBLIC, None),
    "status:page": (Role.ADMINISTRATOR, None),
    "studies:retry": (Role.CLINICIAN, "study"),
    "studies:state": (Role.CLINICIAN, "study"),
    "recordings:upload": (Role.CLINICIAN, "patient"),
    "recordings:detail": (Role.CLINICIAN, "recording"),
    "recordings:correct": (Role.CLINICIAN, "recording"),
    "recordings:edit": (Role.CLINICIAN, "recording"),
    "recordings:withdraw": (Role.CLINICIAN, "recording"),
    "recordings:reinstate": (Role.CLINICIAN, "recording"),
    "recordings:restore": (Role.CLINICIAN, "recording"),
    "recordings:result": (Role.CLINICIAN, "result"),
    "recordings:retry": (Role.CLINICIAN, "recording"),
    "recordings:state": (Role.CLINICIAN, "recording"),
    "recordings:overview": (Role.CLINICIAN, "result"),
    "recordings:atypical": (Role.CLINICIAN, "result"),
    "recordings:families": (Role.CLINICIAN, "result"),
    "recordings:episodes": (Role.CLINICIAN, "result"),
    "recordings:rhythm": (Role.CLINICIAN, "result"),
    "recordings:sheet": (Role.CLINICIAN, "result"),
    "recordings:strip": (Role.CLINICIAN, "result"),
    "recordings:window": (Role.CLINICIAN, "window"),
    "review:worklist": (Role.CLINICIAN, None),
    "review:sign": (Role.CLINICIAN, "recording"),
    "review:dismiss": (Role.CLINICIAN, "recording"),
    "review:move": (Role.CLINICIAN, "recording"),
    "screening:station": (SCREENERS, None),
    "screening:person": (SCREENERS, "screened person"),
    "screening:visit": (SCREENERS, "screening"),
    "screening:record": (SCREENERS, "screening"),
    "screening:stop": (SCREENERS, "screening"),
    "screening:cancel": (SCREENERS, "screening"),
    "screening:correct": (SCREENERS, "referral"),
    "screening:referral": (Role.CLINICIAN, "referral"),
    "screening:norms": (Role.CLINICIAN, None),
    "screening:accept": (Role.CLINICIAN, "patient"),
    "roster:list": (SCREENERS, None),
    "roster:create": (SCREENERS, None),
    "roster:edit": (SCREENERS, "screened person"),
    "roster:deactivate": (SCREENERS, "screened person"),
    "roster:reactivate": (SCREENERS, "screened person"),
    "roster:upload": (SCREENERS, None),
    "roster:preview": (SCREENERS, "draft"),
    "roster:cancel": (SCREENERS, "draft"),
    "simulator:page": (STAFF_ROLES, None),
    "simulator:run": (STAFF_ROLES, None),
    "simulator:download": (STAFF_ROLES, None),
    "classifier:overview": (Role.CLINICIAN, None),
    "classifier:site": (Role.CLINICIAN, "site"),
    "classifier:train": (Role.CLINICIAN, "site"),
    "classifier:labels": (Role.CLINICIAN, "site"),
    "classifier:export": (Role.CLINICIAN, "site"),
    "classifier:import": (Role.CLINICIAN, "site"),
    "classifier:model": (Role.CLINICIAN, "model"),
    "classifier:switch": (Role.CLINICIAN, "model"),
    "classifier:label": (Role.CLINICIAN, "recording"),
    "comparison:compare": (Role.CLINICIAN, "recording"),
    "comparison:load_test": (Role.CLINICIAN, "recording"),
    "printing:recording": (Role.CLINICIAN, "recording"),
    "printing:history": (Role.CLINICIAN, "patient"),
    "privacy:export": (Role.CLINICIAN, "patient"),
    "privacy:erase": (Role.CLINICIAN, "patient"),
    "privacy:export_own": (Role.PATIENT, None),
    "pulse:page": (Role.CLINICIAN, "recording"),
    "live:start": (Role.CLINICIAN, "patient"),
    "live:page": (Role.CLINICIAN, "live session"),
    "live:stop": (Role.CLINICIAN, "live session"),
    "live:discard": (Role.CLINICIAN, "live session"),
    "live:test": (Role.ADMINISTRATOR, "spare recorder"),
    "live:test_page": (Role.ADMINISTRATOR, "signal test"),
    "live:test_stop": (Role.ADMINISTRATOR, "signal test"),
    "home:manage": (Role.CLINICIAN, "patient"),
    "home:invite": (Role.CLINICIAN, "patient"),
    "home:end": (Role.CLINICIAN, "patient"),
    "home:take_back": (Role.CLINICIAN, "patient"),
    "home:today": (Role.PATIENT, None),
    "home:upload": (Role.PATIENT, None),
    "home:start": (Role.PATIENT, None),
    "home:recording": (THE_PERSON, "recording"),
    "home:live": (THE_PERSON, "live session"),
    "home:stop": (THE_PERSON, "live session"),
    "recorders:pair": (PUBLIC, None),
    "recorders:list": (Role.ADMINISTRATOR, None),
    "recorders:create": (Role.ADMINISTRATOR, None),
    "recorders:detail": (Role.ADMINISTRATOR, "spare recorder"),
    "recorders:edit": (Role.ADMINISTRATOR, "spare recorder"),
    "recorders:code": (Role.ADMINISTRATOR, "spare recorder"),
    "recorders:move": (Role.ADMINISTRATOR, "spare recorder"),
    "recorders:revoke": (Role.ADMINISTRATOR, "spare recorder"),
    "recorders:retire": (Role.ADMINISTRATOR, "spare recorder"),
    "reanalysis:page": (Role.ADMINISTRATOR, "site"),
    "reanalysis:progress": (Role.ADMINISTRATOR, "site"),
    "reanalysis:start": (Role.ADMINISTRATOR, "site"),
    "reanalysis:stop": (Role.ADMINISTRATOR, "site"),
    "staff:edit_site": (Role.ADMINISTRATOR, "site"),
    "staff:sign_in_rules": (Role.ADMINISTRATOR, "site"),
    "staff:clear_factor": (Role.ADMINISTRATOR, "user"),
    "staff:sign_out": (Role.ADMINISTRATOR, "user"),
    "staff:sites": (Role.ADMINISTRATOR, None),
    "staff:list": (Role.ADMINISTRATOR, None),
    "staff:invite": (Role.ADMINISTRATOR, None),
    "staff:detail": (Role.ADMINISTRATOR, "user"),
    "staff:reset": (Role.ADMINISTRATOR, "user"),
    "staff:deactivate": (Role.ADMINISTRATOR, "user"),
    "staff:reactivate": (Role.ADMINISTRATOR, "user"),
    # Last, because it ends the session.
    "accounts:sign_out": (PUBLIC, None),
}

urlpatterns = [
    *get_resolver("webapp.urls").url_patterns,
    path("forgotten/", lambda request: HttpResponse("a view that declares nothing")),
]


def names(patterns, prefix=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from names(pattern.url_patterns, f"{prefix}{pattern.namespace}:")
        else:
            yield f"{prefix}{pattern.name}"


@pytest.fixture
def walk(analysed, ecg_file):
    recording = analysed(ecg_file())
    recorders = recording.patient.site.recorders

    def session(name, patient):
        sessions = recorders.create(name=name).sessions
        return sessions.create(patient=patient, started_by=recording.uploaded_by, length_s=30)

    now, made = recording.recorded_at, {"made_by": recording.uploaded_by}
    employee, _ = Employee.objects.get_or_create(
        patient=recording.patient, site=recording.patient.site, defaults={"badge": "7"}
    )
    screening = screenings.begin(recording.uploaded_by, employee, None)
    draft = Draft.objects.create(
        site=employee.site, uploaded_by=recording.uploaded_by, content=b"a"
    )
    recording.channels.append({"name": "V1", "unit": "mV", "rate_hz": 500})
    recording.save(update_fields=["channels"])
    model = employee.site.classifiers.create(
        version=1,
        study=employee.site.studies.create(kind="classifier"),
        started_by=recording.uploaded_by,
    )
    batch = employee.site.batches.create(uploaded_by=recording.uploaded_by)
    arguments = {
        None: [],
        "API token": [recording.uploaded_by.api_tokens.create(name="Lab").pk],
        "batch": [batch.pk],
        "batch item": [batch.items.create(number=0, files=[{"name": "a", "path": ""}]).pk],
        "token": ["used"],
        "link": [recording.uploaded_by_id, "used"],
        "user": [recording.uploaded_by_id],
        "spare recorder": [recorders.create(name="Spare").pk],
        "live session": [session("In use", recording.patient).pk],
        "signal test": [session("Under test", None).pk],
        "note": [recording.patient.dated_notes.create(date=now.date(), **made).pk],
        "restart": [recording.patient.restarts.create(starts_at=now, **made).pk],
        "site": [recording.patient.site_id],
        "screened person": [employee.pk],
        "screening": [screening.pk],
        "referral": [entries.decide(recording.uploaded_by, screening, "refer", "Pale").pk],
        "patient": [recording.patient_id],
        "study": [recording.studies.create(site=employee.site, kind="classifier").pk],
        "draft": [draft.pk],
        "model": [model.pk],
        "recording": [recording.pk],
        "recording's export": [recording.pk, "original"],
        "patient's export": [recording.patient_id, "trend"],
        "result": [recording.result.pk],
        "window": [recording.result.pk, 0],
    }

    def walk_as(client):
        for name, (who, subject) in URLS.items():
            url = reverse(name, args=arguments[subject])
            responses = client.get(url), client.post(url)
            for response in responses:
                assert "no-store" in response["Cache-Control"], name
                assert "default-src 'none'" in response["Content-Security-Policy"], name
                assert "unsafe" not in response["Content-Security-Policy"], name
            yield name, who, subject, responses

    return walk_as


def outcome(responses):
    statuses = {response.status_code for response in responses}
    if statuses - {405} == {404}:
        return "hidden"
    if all(response.get("Location", "").startswith("/sign-in/?next=") for response in responses):
        return "sign in"
    assert statuses <= {200, 302, 400, 405}
    return "open"


def test_the_walk_knows_every_url():
    # tests/webapp/api/test_gate.py walks these.
    by_token = {*names(api.urls[0], "api:"), "api:unknown"}
    found = [name for name in names(get_resolver().url_patterns) if name not in by_token]
    assert sorted(found) == sorted(URLS)


@pytest.mark.parametrize("role", [*Role, None])
def test_a_role_opens_its_own_urls_and_no_others(walk, member, site, role):
    for name, who, _, responses in walk(member(site, *filter(None, [role]))):
        is_open = role in who if isinstance(who, tuple) else who in (PUBLIC, SIGNED_IN, role)
        assert outcome(responses) == ("open" if is_open else "hidden"), name


def test_staff_of_another_site_see_nothing_of_this_one(walk, member, other_site, patient):
    for name, who, subject, responses in walk(member(other_site, *STAFF_ROLES)):
        is_hidden = (subject and who != PUBLIC) or who == Role.PATIENT
        assert outcome(responses) == ("hidden" if is_hidden else "open"), name
        for response in responses:
            text = response.getvalue().decode(errors="replace")
            assert patient.family_name not in text, name
            assert patient.pk.hex[:8] not in text.replace(response.wsgi_request.path, "")


def test_a_role_at_one_site_does_not_lend_itself_to_another(walk, member, site, other_site):
    client = member(site, Role.SUPERVISOR)
    client.user.memberships.create(site=other_site, role=Role.CLINICIAN)
    for name, who, subject, responses in walk(client):
        if subject and who != PUBLIC:
            assert outcome(responses) == "hidden", name


def test_a_stranger_is_sent_to_sign_in(walk):
    for name, who, _, responses in walk(Client()):
        assert outcome(responses) == ("open" if who == PUBLIC else "sign in"), name


def test_a_view_that_declares_nothing_is_closed_to_everyone(settings, member, site):
    settings.ROOT_URLCONF = __name__
    assert member(site, *STAFF_ROLES).get("/forgotten/").status_code == 404


def test_a_model_that_names_no_site_has_no_permitted_rows(queued, clinician):
    assert Job.objects.exists()
    assert not permitted(Job, clinician.user, Ability.SEE_CLINICAL)


def test_a_deactivated_user_is_shut_out_at_once(member, site, patient):
    client = member(site, *STAFF_ROLES)
    client.user.is_active = False
    client.user.save()
    assert outcome([client.get(patient.get_absolute_url())]) == "sign in"
    assert not permitted(Entry, client.user, Ability.READ_AUDIT)
