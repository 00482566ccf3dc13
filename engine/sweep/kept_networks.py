"""The networks of a sweep's folder. All runs of a point are drawn on the links that the folder keeps.

A family is kept too, since another version of networkx may build other links from the same seed.
"""

import json
import logging
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from engine.networks import kept
from engine.networks.network import Network
from engine.sweep.formats import links_name
from engine.sweep.point import Point
from engine.util.errors import InputError
from engine.util.files import replacing


class KeptNetworks:
    def __init__(self, folder: Path) -> None:
        self._place = folder / "networks"
        self._sources = self._place / "sources.json"
        self._whole = lru_cache(maxsize=8)(self._load)

    def require(self, point: Point) -> None:
        """Refuse a network that is only a name, if its links are not here either."""
        if point.network and not point.network.family and not self._path(point.network, point.N).exists():
            point.network.links(point.N)

    def keep(self, point: Point) -> None:
        """Save what only the user has. A family is saved when it is first needed."""
        network, placement = point.network, point.values["placement"]
        if network and network.held and not network.family:
            self._whole(network, point.N)
            if network.source and (sources := self._named()).get(network.source) != network:
                self._write(self._sources, json.dumps(sources | {network.source: network}, indent=1).encode())
        if placement and not (path := self._place / f"{placement}{kept.SUFFIX}").exists():
            self._write(path, kept.placement_bytes(placement))

    def whole(self, point: Point) -> Network | None:
        """The point's network, holding the folder's links."""
        return point.network and self._whole(point.network, point.N)

    def in_place_of(self, source: str) -> str:
        """The name of the network that was last read from this file, if the file has gone."""
        return source if Path(source).expanduser().exists() else self._named().get(source, source)

    def _named(self) -> dict[str, str]:
        with suppress(OSError, ValueError, TypeError):
            return dict(json.loads(self._sources.read_bytes()))
        return {}

    def _path(self, network: Network, N: int) -> Path:
        return self._place / f"{links_name(network, N)}{kept.SUFFIX}"

    def _load(self, network: Network, N: int) -> Network:
        path = self._path(network, N)
        if path.exists():
            try:
                found = Network(network, links := kept.links_in(path))
                if links.N != N or not (network.family or Network.own(links) == network):
                    raise InputError(f"{path} holds another network than its name says.")
                return found
            except InputError as error:
                if network.held is None and not network.family:
                    raise
                if network.family:
                    logging.getLogger("plurality").warning(
                        "%s It is built again, which gives the same links unless networkx has changed.", error
                    )
        self._write(path, kept.links_bytes(links := network.links(N)))
        return Network(network, links)

    def _write(self, path: Path, data: bytes) -> None:
        self._place.mkdir(exist_ok=True)
        with replacing(path, binary=True) as file:
            file.write(data)
