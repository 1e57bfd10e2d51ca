from datetime import UTC, date, datetime

import pytest
from django.urls import reverse

from webapp.ecg.recordings.models import Recording
from webapp.people.accounts.models import Role
from webapp.people.audit.models import Action, Entry


@pytest.fixture
def save_site(member, site):
    client = member(site, Role.ADMINISTRATOR)

    def save(**fields):
        data = {"name": site.name, "time_zone": site.time_zone} | fields
        client.post(reverse("staff:edit_site", args=[site.pk]), data)
        site.refresh_from_db()

    return save


def test_a_result_records_the_rule_that_its_site_had_chosen(save_site, analysed, ecg_file):
    before = analysed(ecg_file())
    save_site(policy="papers")
    after = analysed(ecg_file())
    assert [each.result.options["policy"] for each in (before, after)] == ["evidence", "papers"]


def test_only_a_change_of_rule_is_audited_as_one(save_site, site):
    for fields in ({"policy": "papers"}, {"policy": "papers"}, {}, {"policy": "strict"}):
        save_site(**fields)
        assert site.policy == "papers"
    entries = Entry.objects.filter(action__in=[Action.SET_POLICY, Action.CHANGED_SITE])
    assert list(entries.values_list("action", "detail")) == [(Action.SET_POLICY, "papers")]


@pytest.mark.parametrize(
    ("born", "sex", "expected"),
    [
        # In Kyiv it is the birthday already.
        (date(1970, 6, 2), "male", (50, "male")),
        (date(1970, 6, 3), "female", (49, "female")),
        (date(2021, 1, 1), "other", (None, None)),
        (None, "", (None, None)),
    ],
)
def test_the_analysis_has_the_age_at_the_recording_and_the_sex(
    queued, patient, work, born, sex, expected
):
    patient.birth_date, patient.sex = born, sex
    patient.save()
    Recording.objects.update(recorded_at=datetime(2020, 6, 1, 22, tzinfo=UTC))
    work()
    options = Recording.objects.get().result.options
    assert (options["age_years"], options["sex"]) == expected
