"""Reconnect to the server with back-off, unless it has refused this agent for good."""

import asyncio
import logging
import random
from collections.abc import Awaitable, Callable

from websockets.asyncio.client import ClientConnection
from websockets.exceptions import ConnectionClosed, InvalidStatus, WebSocketException

from devices.protocol import Close, ProtocolError
from devices.server import AgentError, Server

log = logging.getLogger(__name__)
FIRST_RETRY_S = 0.25
LONGEST_RETRY_S = 5.0
FATAL_CLOSES: dict[int, str] = {
    Close.UNAUTHORISED: "The server no longer accepts this recorder. Ask an administrator for a "
    "new code, and run “phasecardio agent pair” again.",
    Close.REPLACED: "Another agent has connected as this recorder. Pair each computer separately.",
    Close.UNSUPPORTED_VERSION: "The server speaks another version of the protocol. Install the "
    "same release of Phasecardio here as on the server.",
}


async def stay_connected(
    server: Server, token: str, run_connection: Callable[[ClientConnection], Awaitable[None]]
) -> None:
    delay_s, logged_cause = FIRST_RETRY_S, ""
    clock = asyncio.get_running_loop().time
    while True:
        began_s = clock()
        try:
            async with server.socket(token) as socket:
                log.info("Connected to %s. Start a recording from a patient's page.", server.url)
                logged_cause = ""
                await run_connection(socket)
        except (OSError, EOFError, WebSocketException, ProtocolError) as error:
            cause = _temporary_cause(server, error)
            if cause != logged_cause:
                log.warning("%s The agent keeps trying, and keeps what it records.", cause)
            logged_cause = cause
        if clock() - began_s > LONGEST_RETRY_S:
            delay_s = FIRST_RETRY_S
        # The jitter keeps a clinic's agents from all returning at one instant.
        await asyncio.sleep(delay_s * random.uniform(0.5, 1))
        delay_s = min(2 * delay_s, LONGEST_RETRY_S)


def _temporary_cause(server: Server, error: Exception) -> str:
    """Return the cause of a failure that may pass, and raise one that will not."""
    if isinstance(error, InvalidStatus) and error.response.status_code in (401, 403):
        raise AgentError(FATAL_CLOSES[Close.UNAUTHORISED])
    if isinstance(error, ConnectionClosed):
        if error.rcvd and error.rcvd.code in FATAL_CLOSES:
            raise AgentError(FATAL_CLOSES[error.rcvd.code])
        return f"The link was cut ({error.rcvd or 'no reason given'})."
    if isinstance(error, ProtocolError):
        return f"The server sent a faulty message: {error}"
    return server.explain(error)
