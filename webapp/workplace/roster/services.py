from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.core.errors import StaleError
from webapp.people.accounts.models import Site, User
from webapp.people.audit import log
from webapp.people.audit.models import Action, Entry
from webapp.people.patients.models import Patient
from webapp.people.patients.services import fold_names, save_patient, set_archived
from webapp.workplace.roster import plan
from webapp.workplace.roster.matching import EMPLOYEE_FIELDS, PATIENT_FIELDS
from webapp.workplace.roster.models import Draft, Employee, RefusedRow
from webapp.workplace.roster.plan import Outcome, Plan, Step
from webapp.workplace.roster.reading import code_pages, limits, table, workbook
from webapp.workplace.roster.reading.people import Person

# A personnel file may hold far more than the roster needs, so it is not kept for long.
DRAFT_LIFE = timedelta(hours=12)
# Long enough to ask the personnel department. Some of these people are on no roster.
REFUSED_ROW_LIFE = timedelta(days=7)
# A refused cell may be of any length.
LONGEST_KEPT_TEXT = 300


@transaction.atomic
def save_employee(actor: User, employee: Employee, changed: Sequence[str] = ()) -> None:
    """Save the person's place on the roster, and their patient record if it is new or changed."""
    _lock(employee.site)
    patient = employee.patient
    of_patient = [each for each in changed if each in PATIENT_FIELDS]
    if of_patient or patient._state.adding:
        save_patient(actor, patient, of_patient)
    if employee._state.adding and patient.is_archived:
        set_archived(actor, patient, False)
    action = Action.ADDED_EMPLOYEE if employee._state.adding else Action.CHANGED_EMPLOYEE
    employee.save()
    log.record(actor, action, employee.site_id, patient.pk, detail=", ".join(changed))


@transaction.atomic
def set_active(actor: User, employee: Employee, active: bool) -> None:
    _lock(employee.site)
    employee.is_active = active
    employee.save(update_fields=["is_active"])
    action = Action.REACTIVATED_EMPLOYEE if active else Action.DEACTIVATED_EMPLOYEE
    log.record(actor, action, employee.site_id, employee.patient_id)


def start_import(actor: User, site: Site, file: "UploadedFile[bytes]") -> Draft:
    """Keep the file for its preview, or raise FileError."""
    if (file.size or 0) > limits.MAX_FILE_MB * limits.MB:
        raise limits.FileError(limits.too_large())
    draft = Draft(site=site, uploaded_by=actor, name=file.name or "", content=(data := file.read()))
    if data.startswith(workbook.OLD_EXCEL_MARK):
        message = _("This is an old XLS workbook, or it has a password. Save it as plain XLSX.")
        raise limits.FileError(message)
    if data.startswith(workbook.ZIP_MARK):
        data, draft.sheets = workbook.as_text(data)
        draft.content = data
    table.read(data, code_pages.encoding_of(data))
    draft.save()
    return draft


def forget_old_drafts() -> None:
    """Delete old drafts, and the refused rows of old imports."""
    Draft.objects.filter(uploaded_at__lt=timezone.now() - DRAFT_LIFE).delete()
    RefusedRow.objects.filter(imported_at__lt=timezone.now() - REFUSED_ROW_LIFE).delete()


@transaction.atomic
def finish_import(actor: User, draft: Draft, people: Sequence[Person], fingerprint: str) -> Plan:
    """Write all that the preview with this fingerprint showed, or nothing."""
    _lock(draft.site)
    list(draft.site.patients.select_for_update(no_key=True).order_by().values_list("pk"))
    agreed = plan.work_out(draft.site, people)
    if agreed.fingerprint != fingerprint:
        raise StaleError
    steps = [step for step in agreed.steps if step.outcome in (Outcome.ADDED, Outcome.CHANGED)]
    employees = [_employee(draft.site, step) for step in steps]
    patients = [
        employee.patient
        for step, employee in zip(steps, employees, strict=True)
        if step.outcome == Outcome.ADDED or step.changes.keys() & PATIENT_FIELDS
    ]
    folded = ("folded_name", "is_archived")
    _write(Patient, patients, (*PATIENT_FIELDS, *folded))
    _write(Employee, employees, EMPLOYEE_FIELDS)
    Entry.objects.bulk_create(
        Entry(
            actor=actor,
            action=Action.CHANGED_EMPLOYEE if "id" in step.known else Action.ADDED_EMPLOYEE,
            site_id=draft.site_id,
            patient_id=employee.patient_id,
            detail=", ".join(step.changes) if step.known else "",
        )
        for step, employee in zip(steps, employees, strict=True)
    )
    detail = ", ".join(f"{count} {outcome}" for outcome, count in agreed.counts.items())
    log.record(actor, Action.IMPORTED_ROSTER, draft.site_id, detail=detail)
    _keep_refused(draft, agreed)
    draft.delete()
    return agreed


def _keep_refused(draft: Draft, agreed: Plan) -> None:
    now = timezone.now()
    RefusedRow.objects.bulk_create(
        RefusedRow(
            import_id=draft.pk,
            site=draft.site,
            imported_at=now,
            number=step.person.row,
            badge=step.person.badge[:LONGEST_KEPT_TEXT],
            name=step.person.name[:LONGEST_KEPT_TEXT],
            reason=step.note[:LONGEST_KEPT_TEXT],
        )
        for step in agreed.steps
        if step.outcome == Outcome.REFUSED
    )


def _lock(site: Site) -> None:
    Site.objects.select_for_update(no_key=True).get(pk=site.pk)


def _employee(site: Site, step: Step) -> Employee:
    after = step.after

    def given(*names: str) -> dict[str, Any]:
        return {name: after[name] for name in names if name in after}

    patient = Patient(site_id=site.pk, **given("pk", *PATIENT_FIELDS))
    patient.is_archived = step.outcome == Outcome.CHANGED and after["is_archived"]
    fold_names(patient)
    return Employee(site_id=site.pk, patient=patient, **given("id", *EMPLOYEE_FIELDS))


def _write(model: Any, rows: Sequence[object], fields: Sequence[str]) -> None:
    """Insert new rows and update these fields of the others; bulk_update is far slower."""
    model.objects.bulk_create(
        rows, batch_size=1000, update_conflicts=True, unique_fields=["id"], update_fields=fields
    )
