"""Where the web server listens."""

import argparse
import errno
import socket
import sys
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address

from webapp.core import data_folder, hosting

DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 8000
# In the data folder: where its web server last listened.
URL_FILE = "last-url"
_REFUSALS = {
    errno.EADDRINUSE: "Port {port} is already in use. Choose another with --port.",
    errno.EACCES: "Port {port} is not open to this user. Choose another with --port.",
}


@dataclass(frozen=True)
class Address:
    host: IPv4Address | IPv6Address
    port: int
    allow_http: bool

    @property
    def options(self) -> list[str]:
        """The arguments that give a child process this address."""
        flags = ["--allow-http"] if self.allow_http else []
        return ["--bind", str(self.host), "--port", str(self.port), *flags]

    @property
    def local_url(self) -> str:
        """Where another process of this computer finds the server."""
        host = self._local_host if self.host.version == 4 else f"[{self._local_host}]"
        return f"http://{host}:{self.port}"

    def require_usable(self) -> None:
        """Stop with one line if listening here would be unsafe, useless or impossible."""
        public_url = hosting.read_public_url()
        if not (self.host.is_loopback or self.allow_http):
            sys.exit(
                f"On {self.host}, passwords and ECGs would cross the network unencrypted. Leave "
                "out --bind and put a proxy with TLS in front, as docs/deployment.md shows. If "
                "only that proxy can reach this port, or you accept the risk, add --allow-http."
            )
        if not (self.host.is_loopback or public_url):
            sys.exit("Set PHASECARDIO_URL to the address that users will type.")
        if public_url.startswith("https:") and not hosting.read_proxies():
            # Every request would seem to be plain http, and be redirected without end.
            sys.exit(
                "PHASECARDIO_URL is https, so set PHASECARDIO_PROXIES to the address of the "
                "proxy that provides TLS: 127.0.0.1 if it is on this computer."
            )
        family = socket.AF_INET if self.host.version == 4 else socket.AF_INET6
        try:
            socket.create_server((str(self.host), self.port), family=family).close()
        except OSError as error:
            otherwise = "This computer cannot listen on {host}. Choose another with --bind."
            refusal = _REFUSALS.get(error.errno or 0, otherwise)
            sys.exit(refusal.format(host=self.host, port=self.port))

    def save_local_url(self) -> None:
        # A full disk must not keep the server from starting.
        with suppress(OSError), data_folder.atomic_write(data_folder.locate() / URL_FILE) as draft:
            draft.write_text(self.local_url)

    def is_listening(self) -> bool:
        try:
            socket.create_connection((self._local_host, self.port), timeout=1).close()
        except OSError:
            return False
        return True

    @property
    def _local_host(self) -> str:
        loopback = "127.0.0.1" if self.host.version == 4 else "::1"
        return loopback if self.host.is_unspecified else str(self.host)


def last_local_url() -> str:
    try:
        return (data_folder.locate() / URL_FILE).read_text()
    except OSError:
        return f"http://{DEFAULT_HOST}:{DEFAULT_PORT}"


def parse_address(parser: argparse.ArgumentParser, arguments: list[str]) -> Address:
    add = parser.add_argument
    add("--port", type=_port, default=DEFAULT_PORT, help=f"default {DEFAULT_PORT}")
    add("--bind", type=_host, default=DEFAULT_HOST, metavar="IP", help=f"default {DEFAULT_HOST}")
    add("--allow-http", action="store_true", help="allow plain http beyond this computer")
    chosen = parser.parse_args(arguments)
    return Address(chosen.bind, chosen.port, chosen.allow_http)


def _host(text: str) -> IPv4Address | IPv6Address:
    try:
        return ip_address(text)
    except ValueError:
        raise argparse.ArgumentTypeError("must be an IP address, or 0.0.0.0 for all") from None


def _port(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 2**16):
        raise argparse.ArgumentTypeError("must be a number from 1 to 65535")
    return int(text)
