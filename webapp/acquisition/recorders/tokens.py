"""An agent's token. Only its hash is stored."""

import secrets

from webapp.acquisition.recorders.models import Recorder
from webapp.core import socket_events
from webapp.core.token_hash import hash_token


def recorder_for_token(token: str) -> Recorder | None:
    return Recorder.objects.select_related("site").filter(token_hash=hash_token(token)).first()


def issue(recorder: Recorder) -> str:
    """Return the recorder's new token. Any earlier one stops working."""
    token = secrets.token_urlsafe(32)
    withdraw(recorder)
    recorder.token_hash, recorder.revoked_at = hash_token(token), None
    recorder.save(update_fields=("token_hash", "revoked_at"))
    return token


def withdraw(recorder: Recorder) -> None:
    """Erase the token and any pairing code, and close the agent's socket after the commit."""
    recorder.token_hash = recorder.code_hash = recorder.connection = ""
    recorder.save(update_fields=("token_hash", "code_hash", "connection"))
    # If the message is lost, the socket's next contact finds it out.
    socket_events.send(recorder.group, "revoked")
