"""Reach the server: check its address, verify its certificate, pair, and open the socket."""

import ipaddress
import json
import ssl
import urllib.request
from contextlib import suppress
from dataclasses import dataclass
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit

import truststore
from websockets.asyncio.client import connect

from devices.protocol import MAX_MESSAGE_BYTES, PAIR_PATH, SOCKET_PATH

TIMEOUT_S = 15
PING_S = 10


class AgentError(Exception):
    """The agent cannot go on. The message says what to do next."""


@dataclass(frozen=True)
class Server:
    url: str
    # The clinic's own authority, in PEM. With none, the system's authorities are trusted.
    ca: str | None = None
    allow_http: bool = False

    def __post_init__(self) -> None:
        try:
            parts = urlsplit(self.url)
            is_valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            is_valid = False
        if not is_valid or parts.query or parts.fragment or parts.username:
            raise AgentError("Give the server's address as https://HOST or https://HOST:PORT.")
        if parts.scheme == "http" and not (self._is_local or self.allow_http):
            raise AgentError(
                "Over plain http anyone on the network could read the ECGs and the token. "
                "Use the server's https address, or accept that with --allow-http."
            )

    def pair(self, code: str) -> tuple[str, str]:
        """Trade a one-time code for a token and the recorder's name."""
        request = urllib.request.Request(
            self.url.rstrip("/") + PAIR_PATH,
            json.dumps({"code": code}).encode(),
            {"Content-Type": "application/json"},
        )
        opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({} if self._is_local else None),
            urllib.request.HTTPSHandler(context=self._tls()),
            _NoRedirects,
        )
        try:
            try:
                response = opener.open(request, timeout=TIMEOUT_S)
            except HTTPError as refusal:
                response = refusal
            with response:
                body = response.read(MAX_MESSAGE_BYTES)
        except (OSError, HTTPException) as error:
            raise AgentError(self.explain(error)) from None
        with suppress(ValueError):
            match json.loads(body):
                case {"token": str(token), "name": str(name)} if response.status == 200:
                    return token, name
                case {"error": str(why)}:
                    raise AgentError(why)
        raise AgentError(
            f"{self.url} does not answer as a Phasecardio server does (HTTP {response.status}). "
            "Check the address."
        )

    def socket(self, token: str) -> connect:
        scheme, rest = self.url.rstrip("/").split(":", 1)
        is_secure = scheme.lower() == "https"
        return _ConnectWithoutRedirects(
            f"{'wss' if is_secure else 'ws'}:{rest}{SOCKET_PATH}",
            additional_headers={"Authorization": f"Bearer {token}"},
            ssl=self._tls() if is_secure else None,
            proxy=None if self._is_local else True,
            compression=None,
            open_timeout=TIMEOUT_S,
            ping_interval=PING_S,
            ping_timeout=PING_S,
            close_timeout=1,
            max_size=MAX_MESSAGE_BYTES,
        )

    def explain(self, error: Exception) -> str:
        cause = error.reason if isinstance(error, URLError) else error
        if isinstance(cause, ssl.SSLCertVerificationError):
            return (
                f"The certificate of {self.url} is not trusted ({cause.verify_message}). "
                "If the clinic has its own authority, pair with --ca FILE."
            )
        return f"{self.url} cannot be reached ({cause}). Check the address and the network."

    @property
    def _is_local(self) -> bool:
        host = urlsplit(self.url).hostname or ""
        try:
            return ipaddress.ip_address(host).is_loopback
        except ValueError:
            return host == "localhost"

    def _tls(self) -> ssl.SSLContext:
        if self.ca is None:
            return truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        try:
            context.load_verify_locations(cadata=self.ca)
        except (ssl.SSLError, TypeError, ValueError):
            raise AgentError("The --ca file holds no certificate in PEM form.") from None
        return context


# A redirect could lead the code or the token to another host, or out of TLS.
class _NoRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


class _ConnectWithoutRedirects(connect):
    def process_redirect(self, exc: Exception) -> Exception:
        return exc
