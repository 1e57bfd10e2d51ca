"""The address that users type, and the proxies that stand between them and this server."""

import os
import re
from ipaddress import IPv4Network, IPv6Network, ip_network
from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.http import HttpRequest

Network = IPv4Network | IPv6Network
_ORIGIN = re.compile(r"(https?)://([a-z0-9-]+(?:\.[a-z0-9-]+)*|\[[0-9a-f:]+\])(?::([0-9]{1,5}))?/?")
_DEFAULT_PORTS = {"http": 80, "https": 443}


def read_public_url() -> str:
    """Return PHASECARDIO_URL as a browser would write that origin, or "" if it is not set."""
    if not (text := os.environ.get("PHASECARDIO_URL", "").strip().lower()):
        return ""
    found = _ORIGIN.fullmatch(text)
    if not found or not 0 < (port := int(found[3] or _DEFAULT_PORTS[found[1]])) < 2**16:
        raise ImproperlyConfigured(
            "PHASECARDIO_URL must be https://HOST or https://HOST:PORT, in ASCII and with no path."
        )
    return f"{found[1]}://{found[2]}" + ("" if port == _DEFAULT_PORTS[found[1]] else f":{port}")


def read_proxies() -> list[Network]:
    entries = os.environ.get("PHASECARDIO_PROXIES", "").replace(",", " ").split()
    try:
        return [ip_network(entry) for entry in entries]
    except ValueError as error:
        raise ImproperlyConfigured(
            f"PHASECARDIO_PROXIES must list IP addresses or networks: {error}."
        ) from None


def allowed_hosts(public_url: str) -> list[str]:
    """Loopback stays, because health checks ask each process directly."""
    public = [re.sub(r":\d+$", "", urlsplit(public_url).netloc)] if public_url else []
    return [*public, "localhost", "127.0.0.1", "[::1]"]


def public_link(request: HttpRequest, path: str) -> str:
    """Return an address that also works on another person's computer."""
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)


def is_own_origin(origin: str, host: str) -> bool:
    """Say whether one of our pages opened a socket.

    The port counts too: another program on this host gets the same cookies.
    """
    if settings.PUBLIC_URL.startswith("https:"):
        return origin == settings.PUBLIC_URL
    return urlsplit(origin).netloc == host
