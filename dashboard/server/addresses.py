"""The addresses at which the page is served."""

import ipaddress
import re
import socket
from urllib.parse import urlsplit

import psutil

from engine.parsing import plain
from engine.util.errors import InputError

_VIRTUAL = re.compile(
    r"docker|br-|virbr|veth|u?tun|tap|wg|zt|vmnet|vmware|vbox|virtual|wsl|hyper-v|tailscale|zerotier|wireguard|vpn",
    re.IGNORECASE,
)
_OVERLAYS = [
    ipaddress.ip_network(name) for name in ("100.64.0.0/10", "192.168.56.0/24")
]  # Tailscale, VirtualBox


def default_route() -> str | None:
    """The address from which this machine reaches other networks."""
    try:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.connect(("192.0.2.1", 9))  # only asks the routing table: nothing is sent
            return str(probe.getsockname()[0])
    except OSError:
        return None


def network_addresses() -> list[str]:
    """This machine's IPv4 addresses: that of the default route, then real adapters, then virtual ones."""
    up, route = {name for name, stats in psutil.net_if_stats().items() if stats.isup}, default_route()
    found = []
    for name, addresses in psutil.net_if_addrs().items():
        for text in (address.address for address in addresses if address.family == socket.AF_INET):
            address = ipaddress.ip_address(text)
            virtual = bool(_VIRTUAL.search(name)) or any(address in network for network in _OVERLAYS)
            if name in up and not address.is_loopback:
                found.append((text != route, address.is_link_local, virtual, text))
    return list(dict.fromkeys(text for *_, text in sorted(found)))


def origin(text: str) -> str:
    """`host` or `host:port`, from that or from an address as it is copied out of a browser."""
    text = plain(text).strip(" \"'")
    try:
        parts = urlsplit(text if "//" in text else f"//{text}")
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
    except ValueError:
        host, port = "", None
    if not re.fullmatch(r"[\w.*-]+", host):
        raise InputError(f"{text[:60]!r} is not a host name, such as example.org or 192.168.1.7.")
    return host if port in (None, 80, 443) else f"{host}:{port}"


def origins(text: str) -> list[str]:
    return [origin(part) for part in re.split(r"[,;\s]+", text) if part]
