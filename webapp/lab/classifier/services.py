import unicodedata

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from webapp.core.errors import RefusedError
from webapp.ecg.recordings.models import Recording
from webapp.ecg.studies import services as studies
from webapp.ecg.studies.models import Study
from webapp.lab.classifier import examples
from webapp.lab.classifier.models import LONGEST_CLASS_NAME, Classifier, Label, RemovedModel
from webapp.people.accounts.models import Site, User
from webapp.people.audit import log
from webapp.people.audit.models import Action


def normalise_class_name(name: str) -> str:
    """Make names that look the same compare as equal."""
    return " ".join(unicodedata.normalize("NFC", name.replace("\0", "")).split())


def class_names(site: Site) -> list[str]:
    labels = Label.objects.filter(recording__patient__site=site)
    return list(labels.order_by("name").values_list("name", flat=True).distinct())


@transaction.atomic
def set_label(actor: User, recording: Recording, name: str) -> str:
    """Return the class as the site spells it. An empty name removes the label."""
    site, name = recording.patient.site, normalise_class_name(name)
    if len(name) > LONGEST_CLASS_NAME:
        raise RefusedError(_("A class’s name has at most %d characters.") % LONGEST_CLASS_NAME)
    known = {each.casefold(): each for each in class_names(site)}
    if name and name.casefold() not in known and len(known) >= examples.MAX_CLASSES:
        raise RefusedError(_("A site has at most %d classes.") % examples.MAX_CLASSES)
    name = known.get(name.casefold(), name)
    label = Label.objects.filter(recording=recording)
    if name != (label.values_list("name", flat=True).first() or ""):
        label.delete()
        if name:
            Label.objects.create(recording=recording, name=name)
        log.record(actor, Action.LABELLED_RECORDING, site.pk, recording.patient_id, recording.pk)
    return name


@transaction.atomic
def start_training(actor: User, site: Site) -> Classifier:
    """Return the model of today's labels, which is an earlier one if they have not changed."""
    _lock(site)
    chosen = examples.gather(site)
    if lack := examples.shortfall(examples.tallies(chosen)):
        raise RefusedError(lack)
    study = studies.request("classifier", site, {"examples": [list(each) for each in chosen]})
    latest = (site.classifiers.first(), site.removed_models.first())
    version = 1 + max((each.version for each in latest if each), default=0)
    new = {"site": site, "version": version, "started_by": actor}
    model, is_new = Classifier.objects.get_or_create(study=study, defaults=new)
    if is_new:
        log.record(actor, Action.TRAINED_MODEL, site.pk, detail=f"v{model.version}")
    return model


@transaction.atomic
def switch(actor: User, model: Classifier, is_on: bool) -> None:
    """Switching one on switches the site's other model off."""
    _lock(model.site)
    if is_on:
        if not model.beats_chance:
            raise RefusedError(_("Only a model that beats chance can be switched on."))
        model.site.classifiers.update(is_on=False)
    model.site.classifiers.filter(pk=model.pk).update(is_on=is_on)
    action = Action.SWITCHED_MODEL_ON if is_on else Action.SWITCHED_MODEL_OFF
    log.record(actor, action, model.site_id, detail=f"v{model.version}")


@transaction.atomic
def remove_trainings(trainings: QuerySet[Study]) -> None:
    """Delete the rows, and keep each model's number so that no later one takes it."""
    gone = Classifier.objects.filter(study__in=trainings).values("site_id", "version", "started_at")
    RemovedModel.objects.bulk_create(RemovedModel(**row) for row in gone)
    trainings.delete()


def _lock(site: Site) -> None:
    Site.objects.select_for_update(no_key=True).get(pk=site.pk)
