from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Action(models.TextChoices):
    CREATED_SITE = "created_site", _("Created the site")
    CHANGED_SITE = "changed_site", _("Changed the site's name or time zone")
    SET_POLICY = "set_policy", _("Set the site's rule for T-wave symmetry")
    LISTED_PATIENTS = "listed_patients", _("Listed or searched patients")
    VIEWED_PATIENT = "viewed_patient", _("Viewed a patient")
    CREATED_PATIENT = "created_patient", _("Added a patient")
    CHANGED_PATIENT = "changed_patient", _("Changed a patient")
    ARCHIVED_PATIENT = "archived_patient", _("Archived a patient")
    RESTORED_PATIENT = "restored_patient", _("Restored a patient")
    EXPORTED_PATIENT = "exported_patient", _("Exported all of a patient's data")
    ERASED_PATIENT = "erased_patient", _("Erased a patient")
    EXPORTED_AUDIT = "exported_audit", _("Exported the audit log")
    LISTED_ROSTER = "listed_roster", _("Viewed the roster")
    IMPORTED_ROSTER = "imported_roster", _("Imported a roster")
    ADDED_EMPLOYEE = "added_employee", _("Added a person to the roster")
    CHANGED_EMPLOYEE = "changed_employee", _("Changed a person on the roster")
    DEACTIVATED_EMPLOYEE = "deactivated_employee", _("Deactivated a person on the roster")
    REACTIVATED_EMPLOYEE = "reactivated_employee", _("Reactivated a person on the roster")
    ADDED_NOTE = "added_note", _("Added a dated note")
    REMOVED_NOTE = "removed_note", _("Removed a dated note")
    EXCLUDED_FROM_NORM = "excluded_from_norm", _("Excluded a recording from the norm")
    INCLUDED_IN_NORM = "included_in_norm", _("Included a recording in the norm again")
    RESTARTED_NORM = "restarted_norm", _("Restarted a norm")
    UNDID_RESTART = "undid_restart", _("Undid the restart of a norm")
    REMOVED_EXAMPLE = "removed_example", _("Removed a synthetic patient")
    ADDED_RECORDING = "added_recording", _("Added a recording")
    OVERRODE_IDENTITY = "overrode_identity", _("Saved a file that names someone else")
    UPLOADED_BATCH = "uploaded_batch", _("Uploaded a batch of files")
    VIEWED_BATCH = "viewed_batch", _("Viewed a batch of files")
    CLOSED_BATCH = "closed_batch", _("Discarded the rest of a batch")
    VIEWED_RECORDING = "viewed_recording", _("Viewed a recording")
    CHANGED_RECORDING = "changed_recording", _("Changed a recording's details")
    WITHDREW_RECORDING = "withdrew_recording", _("Withdrew a recording")
    REINSTATED_RECORDING = "reinstated_recording", _("Undid the withdrawal of a recording")
    RETRIED_ANALYSIS = "retried_analysis", _("Retried an analysis")
    STARTED_REANALYSIS = "started_reanalysis", _("Had unsigned recordings analysed again")
    STOPPED_REANALYSIS = "stopped_reanalysis", _("Stopped analysing recordings again")
    CORRECTED_RESULT = "corrected_result", _("Corrected an analysis")
    RESTORED_RESULT = "restored_result", _("Went back to the automatic result")
    LISTED_WORKLIST = "listed_worklist", _("Viewed the worklist")
    SIGNED_REPORT = "signed_report", _("Signed a report")
    AMENDED_REPORT = "amended_report", _("Amended a report")
    DISMISSED_FAILURE = "dismissed_failure", _("Set a failed analysis aside")
    MOVED_RECORDING_OUT = "moved_recording_out", _("Moved a recording away from a patient")
    MOVED_RECORDING_IN = "moved_recording_in", _("Moved a recording to a patient")
    VIEWED_JOURNAL = "viewed_journal", _("Viewed the screening journal")
    EXPORTED_JOURNAL = "exported_journal", _("Exported the screening journal")
    VIEWED_BOARD = "viewed_board", _("Viewed the board")
    SET_SHIFTS = "set_shifts", _("Set the site's shifts")
    PRINTED_RECORDING = "printed_recording", _("Downloaded a recording's PDF")
    PRINTED_HISTORY = "printed_history", _("Downloaded a history's PDF")
    EXPORTED_RECORDING = "exported_recording", _("Exported a recording")
    EXPORTED_HISTORY = "exported_history", _("Exported a patient's history")
    STARTED_LIVE = "started_live", _("Started a live recording")
    WATCHED_LIVE = "watched_live", _("Watched a live signal")
    STOPPED_LIVE = "stopped_live", _("Stopped a live signal early")
    DISCARDED_LIVE = "discarded_live", _("Discarded a live recording")
    COMPLETED_RECORDING = "completed_recording", _("Received the rest of a recording")
    SEARCHED_STATION = "searched_station", _("Viewed or searched at the station")
    VIEWED_SCREENING = "viewed_screening", _("Viewed a screening")
    STARTED_SCREENING = "started_screening", _("Started a screening")
    NOTED_CHECKS = "noted_checks", _("Entered a screening's checks")
    CANCELLED_SCREENING = "cancelled_screening", _("Cancelled a screening")
    DECIDED_SCREENING = "decided_screening", _("Decided a screening")
    CORRECTED_SCREENING = "corrected_screening", _("Corrected a journal entry")
    ANSWERED_REFERRAL = "answered_referral", _("Answered a referral")
    ACCEPTED_NORM = "accepted_norm", _("Accepted a norm")
    WITHDREW_ACCEPTANCE = "withdrew_acceptance", _("Withdrew the acceptance of a norm")
    LISTED_LABELS = "listed_labels", _("Viewed the recordings' labels")
    EXPORTED_LABELS = "exported_labels", _("Exported the recordings' labels")
    LABELLED_RECORDING = "labelled_recording", _("Changed a recording's label")
    TRAINED_MODEL = "trained_model", _("Started training a model")
    VIEWED_MODEL = "viewed_model", _("Viewed a model's evaluation")
    SWITCHED_MODEL_ON = "switched_model_on", _("Switched a model on")
    SWITCHED_MODEL_OFF = "switched_model_off", _("Switched a model off")
    TESTED_RECORDER = "tested_recorder", _("Tested a recorder's signal")
    ADDED_RECORDER = "added_recorder", _("Added a recorder")
    CHANGED_RECORDER = "changed_recorder", _("Changed a recorder")
    ISSUED_CODE = "issued_code", _("Issued a pairing code")
    PAIRED_RECORDER = "paired_recorder", _("Paired a recorder")
    REVOKED_RECORDER = "revoked_recorder", _("Revoked a recorder")
    RETIRED_RECORDER = "retired_recorder", _("Retired a recorder")
    REMOVED_RECORDER = "removed_recorder", _("Removed the simulated recorder")
    INVITED_PATIENT = "invited_patient", _("Invited a patient to record at home")
    ENDED_HOME_ACCESS = "ended_home_access", _("Ended a patient's access")
    ASSIGNED_RECORDER = "assigned_recorder", _("Assigned a recorder to a patient")
    TOOK_RECORDER_BACK = "took_recorder_back", _("Took a recorder back from a patient")
    VIEWED_INDICATOR = "viewed_indicator", _("Viewed their own indicator")
    INVITED_USER = "invited_user", _("Invited a user")
    RENAMED_USER = "renamed_user", _("Corrected a user's name")
    GRANTED_ROLE = "granted_role", _("Gave a role")
    WITHDREW_ROLE = "withdrew_role", _("Took a role away")
    DEACTIVATED_USER = "deactivated_user", _("Deactivated a user")
    REACTIVATED_USER = "reactivated_user", _("Reactivated a user")
    RESET_ACCESS = "reset_access", _("Reset a user's access")
    CREATED_TOKEN = "created_token", _("Made an API token")
    REVOKED_TOKEN = "revoked_token", _("Revoked an API token")
    USED_LINK = "used_link", _("Chose a password by one-time link")
    SIGNED_IN = "signed_in", _("Signed in")
    GAVE_WRONG_PASSWORD = "gave_wrong_password", _("A wrong password was given for the account")
    GAVE_WRONG_CODE = "gave_wrong_code", _("A wrong code was given for the account")
    ASKED_FOR_RESET = "asked_for_reset", _("A reset link was asked for by e-mail")
    CHANGED_PASSWORD = "changed_password", _("Changed their password")
    CHANGED_EMAIL = "changed_email", _("Changed their e-mail address")
    SET_UP_FACTOR = "set_up_factor", _("Set up a second factor")
    TURNED_FACTOR_OFF = "turned_factor_off", _("Turned their second factor off")
    RENEWED_RECOVERY_CODES = "renewed_recovery_codes", _("Made new recovery codes")
    CLEARED_FACTOR = "cleared_factor", _("Cleared a user's second factor")
    CLEARED_FACTOR_BY_COMMAND = "cleared_factor_by_command", _("Had the factor cleared by command")
    RESET_BY_COMMAND = "reset_by_command", _("Had their access reset by command")
    ENDED_SIGN_INS = "ended_sign_ins", _("Ended sign-ins")
    STARTED_WALL_BOARD = "started_wall_board", _("Turned a browser into a wall board")
    SET_SIGN_IN_RULES = "set_sign_in_rules", _("Set the site's rules for signing in")


def actions() -> list[tuple[str, Any]]:
    """Choices behind a function stay out of migrations, so a new action needs none."""
    return Action.choices


class Entry(models.Model):
    """Triggers in the database refuse to change or delete a row: see the first migration.

    Patients and recordings are named by id alone, so that an entry outlives them and an
    administrator who reads it learns nothing clinical.
    """

    at = models.DateTimeField(default=timezone.now, db_index=True)
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    site = models.ForeignKey("accounts.Site", models.PROTECT, related_name="+")
    action = models.CharField(max_length=32, choices=actions)
    patient_id = models.UUIDField(null=True, db_index=True)
    recording_id = models.UUIDField(null=True)
    # Which user or recorder it concerns. Of a patient, the fields that changed, never values.
    detail = models.CharField(max_length=200, blank=True)

    SITE_PATH = "site"

    class Meta:
        ordering = ("-id",)
        indexes = (models.Index(fields=("actor", "at")),)

    def __str__(self) -> str:
        return f"{self.at:%Y-%m-%d %H:%M} {self.action}"
