"""The agents of the examples' simulated recorders: the real agent, over the real socket."""

import asyncio
import secrets
import shutil
from contextlib import suppress
from pathlib import Path
from uuid import UUID

from asgiref.sync import sync_to_async
from django.conf import settings
from django.db import transaction

from devices.agent import Agent
from devices.drivers.synthetic import Synthetic
from devices.server import AgentError, Server
from webapp.acquisition.recorders import tokens
from webapp.acquisition.recorders.models import Recorder
from webapp.operations.examples.recorder import simulated

POLL_S = 1.0


async def run(url: str) -> None:
    """Keep an agent running for each simulated recorder, and return when none is left."""
    spools = settings.DATA_DIR / "simulator"
    agents: dict[UUID, asyncio.Task[None]] = {}
    async with asyncio.TaskGroup() as group:
        while wanted := await sync_to_async(simulated)():
            for pk in agents.keys() - wanted:
                agents.pop(pk).cancel()
            for pk in wanted:
                if pk not in agents or agents[pk].done():
                    agents[pk] = group.create_task(_serve(url, pk, spools / str(pk)))
            await asyncio.sleep(POLL_S)
        for agent in agents.values():
            agent.cancel()
    shutil.rmtree(spools, ignore_errors=True)


async def _serve(url: str, pk: UUID, spool: Path) -> None:
    # The server turns the agent away when the examples are removed.
    with suppress(AgentError, Recorder.DoesNotExist):
        token = await sync_to_async(_new_token)(pk)
        # The address is this computer's own, even when it is not loopback.
        server = Server(url, allow_http=True)
        await Agent(server, token, Synthetic(seed=secrets.randbits(31)), spool).run()


@transaction.atomic
def _new_token(pk: UUID) -> str:
    """This process can reach the database, so it needs neither a code nor a stored token."""
    return tokens.issue(Recorder.objects.select_for_update().get(pk=pk, is_synthetic=True))
