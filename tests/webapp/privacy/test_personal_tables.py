from django.apps import apps
from django.db import models
from django.test.utils import isolate_apps

from webapp.operations.privacy.personal_tables import PERSONAL_TABLES
from webapp.people.accounts.models import User
from webapp.people.patients.models import Patient

# Related to a person and not listed, each for a reason. test_erasure.py shows what becomes of them.
APART = {
    "api.Token": "a secret; it goes with the account",
    "accounts.RecoveryCode": "a secret; it goes with the account",
    "otp_totp.TOTPDevice": "a secret; it goes with the account",
    "simulator.Run": "only staff have one",
    "roster.Draft": "many people's; it goes if it names them",
    "classifier.Classifier": "many people's; it goes if it learnt from them",
    "privacy.Erasure": "ids only, of someone who is gone",
}


def related_to_a_person(candidates):
    """Follow relations to a patient through any number of tables, and to an account's owner."""
    related = {Patient}

    def relates(field):
        is_owned = field.related_model is User and field.remote_field.on_delete is models.CASCADE
        is_id = field.name in ("patient_id", "recording_id")
        return field.related_model in related or is_owned or is_id

    while more := {
        model
        for model in set(candidates) - related
        if any(map(relates, (*model._meta.fields, *model._meta.many_to_many)))
    }:
        related |= more
    return {model._meta.label for model in related}


def unaccounted(candidates):
    held = {table.model._meta.label for table in PERSONAL_TABLES}
    return related_to_a_person(candidates) - held - APART.keys()


def test_every_model_that_relates_to_a_person_is_exported_and_erased():
    assert unaccounted(apps.get_models()) == set(), (
        "Add it to webapp/operations/privacy/personal_tables.py."
    )


@isolate_apps("webapp.clinical.history")
def test_a_new_model_is_noticed_however_far_it_is_from_the_patient():
    class Comment(models.Model):  # noqa: DJ008
        on = models.ForeignKey(apps.get_model("review.Amendment"), models.CASCADE, related_name="+")

        class Meta:
            app_label = "history"

    assert unaccounted([*apps.get_models(), Comment]) == {"history.Comment"}
