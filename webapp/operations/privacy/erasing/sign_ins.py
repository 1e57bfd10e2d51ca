"""The person's account, and what other people's sessions hold of them."""

import json
from collections.abc import Collection
from uuid import UUID

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.db.models import CASCADE

from webapp.core import socket_events
from webapp.operations.audit_log import searches
from webapp.operations.privacy.erasing import names
from webapp.people.accounts.models import User
from webapp.people.patients.models import Patient

# Where Django keeps the notices that the next page will show.
MESSAGES = "_messages"


def anonymise(account: User) -> None:
    """Leave only the id, which the audit log needs. All that belongs to an account goes."""
    for relation in User._meta.get_fields(include_hidden=True):
        if getattr(relation, "on_delete", None) is CASCADE:
            owned = relation.related_model._default_manager  # type: ignore[union-attr]
            owned.filter(**{relation.remote_field.name: account}).delete()  # type: ignore[union-attr]
    # With a space, which no chosen user name can hold.
    blank = User(pk=account.pk, username=f"erased {account.pk}", is_active=False)
    blank.set_unusable_password()
    blank.save()
    socket_events.send(account.group)


def clear_sessions(patient: Patient, account: User | None, recordings: Collection[UUID]) -> None:
    """Expired sessions too: they stay in the table."""
    family_name = names.words(patient.family_name)
    for session in Session.objects.all():
        held = session.get_decoded()
        if account and held.get(SESSION_KEY) == str(account.pk):
            session.delete()
            continue
        # A conclusion that was refused waits under a key that ends in its recording's id.
        endings = tuple(map(str, recordings))
        kept = {key: value for key, value in held.items() if not key.endswith(endings)}
        if MESSAGES in kept and family_name <= names.words(str(json.loads(kept[MESSAGES]))):
            del kept[MESSAGES]
        if family_name <= names.words(str(kept.get(searches.SESSION_KEY, ""))):
            kept.pop(searches.SESSION_KEY, None)
        if kept != held:
            data = SessionStore().encode(kept)
            Session.objects.filter(pk=session.pk).update(session_data=data)
