"""Learn the client's address and scheme from a proxy, and from nobody else.

Daphne's own --proxy-headers believes every peer, and takes the entry that the client wrote.
"""

from collections.abc import Awaitable, Callable, Sequence
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import Any

from webapp.core.hosting import Network

Scope = dict[str, Any]
Application = Callable[[Scope, Any, Any], Awaitable[None]]


class Forwarded:
    """After this, REMOTE_ADDR and `request.is_secure()` describe the client."""

    def __init__(self, application: Application, proxies: Sequence[Network]) -> None:
        self._application, self._proxies = application, proxies

    async def __call__(self, scope: Scope, receive: Any, send: Any) -> None:
        # Daphne lets any client set the root path, and with it the start of every link.
        scope = scope | {"root_path": ""}
        if scope.get("client") and self._is_proxy(_address(scope["client"][0])):
            if client := self._client(_entries(scope, b"x-forwarded-for")):
                scope["client"] = (str(client), 0)
            if _entries(scope, b"x-forwarded-proto")[-1:] == ["https"]:
                scope["scheme"] = "https" if scope["type"] == "http" else "wss"
        await self._application(scope, receive, send)

    def _client(self, hops: list[str]) -> IPv4Address | IPv6Address | None:
        """Each proxy appends its peer, so entries before the last untrusted one may be forged."""
        address = None
        for hop in reversed(hops):
            if not self._is_proxy(address := _address(hop)):
                break
        return address

    def _is_proxy(self, address: IPv4Address | IPv6Address | None) -> bool:
        return address is not None and any(address in network for network in self._proxies)


def _entries(scope: Scope, header: bytes) -> list[str]:
    values = [value.decode("latin-1") for name, value in scope["headers"] if name == header]
    return [entry.strip() for value in values for entry in value.split(",")]


def _address(text: str) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(text)
    except ValueError:
        return None
    # This is how a socket that listens on :: names an IPv4 peer.
    return getattr(address, "ipv4_mapped", None) or address
