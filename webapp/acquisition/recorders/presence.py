"""What an agent's socket tells the database, so that every process knows who is online.

`connection` is the socket's channel name. A socket that was replaced changes nothing.
"""

from dataclasses import asdict

from django.utils import timezone

from devices.protocol import Hello
from webapp.acquisition.recorders.models import Recorder


def note_hello(recorder: Recorder, connection: str, hello: Hello) -> bool:
    """Put the recorder online. False means that its token was revoked since it was fetched."""
    unrevoked = Recorder.objects.in_use().filter(pk=recorder.pk, token_hash=recorder.token_hash)
    return bool(
        unrevoked.update(
            connection=connection,
            last_contact_at=timezone.now(),
            agent_version=hello.agent_version,
            driver=hello.driver,
            device=hello.device,
            channels=[asdict(channel) for channel in hello.channels],
            rate_hz=hello.rate_hz,
            trouble="",
        )
    )


def note_contact(recorder: Recorder, connection: str) -> bool:
    """Call it every CONTACT_INTERVAL. False means revoked or replaced: close the socket."""
    current = Recorder.objects.filter(pk=recorder.pk, connection=connection)
    return bool(current.update(last_contact_at=timezone.now()))


def note_trouble(recorder: Recorder, connection: str, trouble: str) -> None:
    Recorder.objects.filter(pk=recorder.pk, connection=connection).update(trouble=trouble)


def note_disconnect(recorder: Recorder, connection: str) -> None:
    current = Recorder.objects.filter(pk=recorder.pk, connection=connection)
    current.update(connection="", last_contact_at=timezone.now())
