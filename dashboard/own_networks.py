"""The networks of one visitor's own. They stay in memory only while a visitor has them."""

from contextlib import suppress
from typing import NamedTuple

from engine.networks.links import Links
from engine.networks.network import Network, lend, network_named
from engine.util.errors import InputError

_MOST = 8  # the one on screen, those of the pins, and a few from before


class Own(NamedTuple):
    """One that came from Python has no `file`."""

    links: Links
    file: str = ""
    largest_piece: bool = False


class OwnNetworks:
    """With `uploads_only`, knowing a network's name is not enough to see it, so a link cannot carry it."""

    def __init__(self, uploads_only: bool = False) -> None:
        self._uploads_only = uploads_only
        self.by_name: dict[str, Own] = {}

    @property
    def files(self) -> tuple[tuple[str, str, bool], ...]:
        return tuple((name, own.file, own.largest_piece) for name, own in self.by_name.items() if own.file)

    def add(self, name: str, own: Own) -> None:
        self.by_name.pop(name, None)
        self.by_name[name] = own._replace(links=lend(name, own.links))
        if len(self.by_name) > _MOST:
            del self.by_name[next(iter(self.by_name))]

    def keep(self, network: str | None) -> None:
        """Hold on to the links that this name leads to in this process, if that is allowed."""
        if _is_own(network) and network not in self.by_name and not self._uploads_only:
            with suppress(InputError):
                known = network_named(network)
                self.add(str(network), Own(known.links(known.N or 0)))

    def lacks(self, network: str | None) -> bool:
        self.keep(network)
        return _is_own(network) and network not in self.by_name

    def require(self, network: str | None) -> None:
        if self.lacks(network):
            raise InputError("This page does not have that network: choose its file again.")


def _is_own(network: str | None) -> bool:
    return bool(network) and not Network(network or "").family
