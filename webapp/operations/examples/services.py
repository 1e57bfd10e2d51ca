import zlib
from collections.abc import Iterator
from dataclasses import asdict, replace
from datetime import datetime, timedelta
from functools import partial

import numpy as np
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from analysis.many_leads.synthetic import eight_leads
from analysis.simulator.model import simulate
from analysis.two_signals.synthetic import with_pulse
from webapp.clinical.history.services import add_note
from webapp.ecg.recordings.models import Original, Recording, Result
from webapp.ecg.recordings.services import Upload, add_recording
from webapp.ecg.studies import services as studies
from webapp.ecg.studies.models import Study
from webapp.operations.examples import recorder, tasks
from webapp.operations.examples.depot import WORKERS, Worker
from webapp.operations.examples.people import PEOPLE, Person, Visit
from webapp.people.accounts.models import Site, User
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient
from webapp.people.patients.services import save_patient
from webapp.workplace.roster.models import Employee


def load(actor: User, site: Site) -> None:
    """Add the example people by the path of any upload. A second click adds nothing."""
    examples = site.patients.filter(is_synthetic=True)
    if examples.exists():
        return
    morning = timezone.localtime(timezone=site.zone).replace(hour=9, minute=30, second=0)
    # Simulating takes seconds, and on SQLite a transaction holds up every other writer.
    of_people = [(person, list(_uploads_of_person(person, morning))) for person in PEOPLE]
    of_workers = [(worker, list(_uploads_of_worker(worker, morning))) for worker in WORKERS]
    with transaction.atomic():
        Site.objects.select_for_update().get(pk=site.pk)
        if examples.exists():
            return
        recorder.add(actor, site)
        for person, uploads in of_people:
            patient = _add_patient(actor, site, "Example", person.name, person.story)
            for days_ago, text in person.notes:
                add_note(actor, patient, morning.date() - timedelta(days_ago), text)
            for upload in uploads:
                add_recording(actor, patient, upload)
        for worker, uploads in of_workers:
            _add_worker(actor, site, worker, uploads)
        transaction.on_commit(tasks.decide_screenings.delay, robust=True)


@transaction.atomic
def remove(actor: User, sites: QuerySet[Site]) -> None:
    """Delete the sites' simulated recorders and synthetic patients, with their recordings."""
    recorder.remove(actor, sites)
    for patient in Patient.objects.filter(site__in=sites, is_synthetic=True):
        originals = Original.objects.filter(recording__patient=patient)
        results = Result.objects.filter(job__recording__patient=patient)
        derived = results.values_list("signal", "recorded", "arrays", "leads")
        for names in (*originals.values_list("file"), *derived):
            for name in filter(None, names):
                transaction.on_commit(partial(default_storage.delete, name), robust=True)
        studies.discard(Study.objects.filter(recording__patient=patient))
        log.record(actor, Action.REMOVED_EXAMPLE, patient.site_id, patient.pk)
        Recording.objects.filter(patient=patient).delete()
        patient.delete()


def _add_patient(actor: User, site: Site, family_name: str, name: str, story: str) -> Patient:
    patient = Patient(
        site=site, family_name=family_name, given_name=name, notes=story, is_synthetic=True
    )
    save_patient(actor, patient)
    return patient


def _add_worker(actor: User, site: Site, worker: Worker, uploads: list[Upload]) -> None:
    """Leave the visits waiting: `tasks.decide_screenings` decides them by their results."""
    employee = Employee.objects.create(
        patient=_add_patient(actor, site, "Example depot", worker.name, worker.story),
        site=site,
        badge=worker.badge,
        department=worker.department,
        job=worker.job,
        every_days=worker.every_days,
    )
    for call, upload in zip(worker.calls, uploads, strict=True):
        recording = add_recording(actor, employee.patient, upload)
        screening = employee.screenings.create(
            id=call.id_for(employee.pk),
            site=site,
            started_at=recording.recorded_at,
            started_by=actor,
            **asdict(call.vitals),
        )
        # The worklist learns of the take when its result is stored.
        screening.takes.create(recording=recording)


def _uploads_of_person(person: Person, morning: datetime) -> Iterator[Upload]:
    for visit in person.visits:
        yield _upload(visit, zlib.crc32(f"{person.name} {visit.days_ago}".encode()), morning)


def _uploads_of_worker(worker: Worker, today: datetime) -> Iterator[Upload]:
    for call in worker.calls:
        seed = zlib.crc32(f"{worker.name} {call.days_ago} {call.clock}".encode())
        clock = datetime.combine(today.date(), call.clock, today.tzinfo)
        yield _upload(Visit(call.days_ago, worker.model), seed, clock)


def _upload(visit: Visit, seed: int, morning: datetime) -> Upload:
    """Only the worker reads the file: sniffing a table here too would keep the user waiting."""
    truth = simulate(visit.model, seed)
    made = with_pulse(truth, visit.pulse_delay_s, seed) if visit.pulse_delay_s else truth.recording
    if visit.has_twelve_leads:
        made = eight_leads(visit.model, seed, visit.lesion)
    channel = made.channels[0]
    rows = np.column_stack([each.samples for each in made.channels])
    # All rows in one step: NumPy's savetxt takes longer than the simulation.
    row = ",".join(["%.4f"] * len(made.channels)) + "\n"
    table = ",".join(made.leads) + "\n" + (row * len(rows)) % tuple(rows.ravel().tolist())
    files = [ContentFile(table.encode(), name="synthetic.csv")]
    return Upload(
        files=files,
        contents=replace(made, format="table"),
        condition=visit.condition,
        typed_time=morning - timedelta(days=visit.days_ago),
        rate_hz=channel.rate_hz,
        unit=channel.unit,
    )
