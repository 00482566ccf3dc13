"""A network as a setting holds it: by its name, which is text. Nothing here opens a file."""

import hashlib
import re
from collections.abc import Mapping
from itertools import product
from math import prod
from typing import Any, Self
from weakref import WeakValueDictionary

from engine.networks.families import ARGUMENTS, FAMILIES
from engine.networks.links import Links
from engine.parsing import plain, read_choice
from engine.parsing.axes import axis_numbers
from engine.parsing.quantity import MAX_VALUES
from engine.parsing.text import bare
from engine.util.cache import TABLES
from engine.util.errors import InputError, clipped

_OWN = re.compile(r"own-(\d{1,6})-[0-9a-f]{16}")
_FAMILY = re.compile(
    rf"({'|'.join(name.replace('-', '[-_ ]?') for name in FAMILIES)})\s*(?:[:(,; ](.*?)\)?)?",
    re.IGNORECASE | re.DOTALL,
)
_in_use: "WeakValueDictionary[str, Network]" = WeakValueDictionary()  # so that a name leads to its links
_lent: "WeakValueDictionary[str, Links]" = WeakValueDictionary()


class Network(str):
    """A network's name: a family with its arguments, or for your own, its size and a hash of its links.

    One that `read_network` gives also holds those links.

    >>> Model(p=0.5, c=2, N=30, network="small-world:k=4").network
    'small-world:k=4,rewire=0.1,seed=1'
    """

    held: Links | None
    source: str  # the file that it was read from, if any

    def __new__(cls, name: str, held: Links | None = None, source: str = "") -> Self:
        network = super().__new__(cls, name)
        network.held, network.source = held, source
        return network

    @classmethod
    def own(cls, links: Links, source: str = "") -> "Network":
        name = own_name(links)
        network = _in_use[name] = cls(name, links, source)
        return network

    @property
    def family(self) -> str | None:
        return None if _OWN.fullmatch(self) else self.partition(":")[0]

    @property
    def arguments(self) -> dict[str, Any]:
        pairs = re.findall(r"(\w+)=([^,]+)", self)
        return {name: int(value) if ARGUMENTS[name].whole else float(value) for name, value in pairs}

    @property
    def N(self) -> int | None:
        """None for a family that can have any size."""
        return FAMILIES[self.family].N if self.family else int(self.split("-")[1])

    def require(self, N: int) -> None:
        if self.N not in (None, N):
            raise InputError(f"N = {N:,} disagrees with the network, which has {self.N:,} agents.")
        if self.family:
            FAMILIES[self.family].require(N, self.arguments)

    def with_arguments(self, **changes: float) -> "Network":
        return Network(_name(self.family or "", self.arguments | changes))

    def link_count(self, N: int) -> int:
        """For a family it is about that, and nothing is built."""
        if self.family:
            return round(FAMILIES[self.family].check(N, **self.arguments))
        return len(self.links(N).pairs)

    def links(self, N: int) -> Links:
        if self.held is not None and self.held.N == N:
            return self.held
        if self.family:
            return _built(str(self), N)
        if (links := _lent.get(str(self))) is not None:
            return links
        raise InputError(f"The links of the network {self} are not here: give its file or its graph again.")


def own_name(links: Links) -> str:
    digest = hashlib.sha256(repr((links.shape_hash, list(map(str, links.names)))).encode()).hexdigest()
    return f"own-{links.N}-{digest[:16]}"


def lend(name: str, links: Links) -> Links:
    """The name leads to these links for as long as the caller keeps the result.

    Unlike with `Network.own`, a setting that has the name does not keep them in memory.
    """
    return _lent.setdefault(str(name), links)


@TABLES.memoize
def _built(name: str, N: int) -> Links:
    network = Network(name)
    return FAMILIES[network.family or ""].links(N, network.arguments)


def means_everyone(raw: object) -> bool:
    return raw is None or (isinstance(raw, str) and bare(raw).lower() in ("", "none", "everyone"))


def is_a_name(raw: object) -> bool:
    """Whether it names a network, and not a file."""
    if not isinstance(raw, str):
        return False
    family = _FAMILY.fullmatch(_unquoted(raw))
    return bool(_OWN.fullmatch(_unquoted(raw)) or (family and ("=" in raw or not (family[2] or "").strip())))


def network_named(raw: object) -> Network:
    """From a name as somebody typed it."""
    networks = networks_named(raw)
    if len(networks) > 1:
        raise InputError(
            f"{clipped(str(raw))!r} names {len(networks):,} networks, and only a sweep takes several."
        )
    return networks[0]


def networks_named(raw: object) -> list[Network]:
    """Each argument of a family may be a list or a range."""
    if isinstance(raw, Network) and raw.held is not None:
        return [raw]
    text = _unquoted(str(raw))
    if _OWN.fullmatch(text):
        return [_in_use.get(text) or Network(text)]
    if not (found := _FAMILY.fullmatch(text)):
        raise InputError(f"network must be one of {', '.join(FAMILIES)}, not {clipped(text)!r}.")
    family = re.sub(r"small.?world", "small-world", found[1].lower())
    axes = _axes(family, found[2] or "")
    if (count := prod(map(len, axes.values()))) > MAX_VALUES:
        raise InputError(f"{clipped(text)!r} names {count:,} networks, and the limit is {MAX_VALUES:,}.")
    return [
        Network(_name(family, dict(zip(axes, values, strict=True)))) for values in product(*axes.values())
    ]


def names_in(typed: str) -> list[str]:
    """The parts of a text such as "everyone; ring; random:k=6,20", each of which names networks."""
    starts = "|".join([*(name.replace("-", "[-_ ]?") for name in FAMILIES), "everyone", "own-"])
    return re.split(rf"[;,\s]+(?=(?:{starts}))", typed.strip(";, "), flags=re.IGNORECASE)


def _unquoted(text: str) -> str:
    return plain(text).strip("\"'` ")


def _axes(family: str, typed: str) -> dict[str, tuple[float, ...]]:
    defaults = FAMILIES[family].defaults
    before, *parts = re.split(r"([A-Za-z_]+)\s*=", typed)
    if before.strip(" ,;") or (parts and not defaults):
        takes = f"is written as in {_name(family, defaults)}" if defaults else "takes no arguments"
        raise InputError(f"The network {family} {takes}, not {clipped(typed.strip())!r}.")
    given: dict[str, str] = {}
    for name, value in zip(parts[::2], parts[1::2], strict=True):
        if (name := read_choice(f"each argument of {family}", name, defaults)) in given:
            raise InputError(f"The network's {name} is given twice.")
        given[name] = value.strip(" ,;")
    return {name: axis_numbers(ARGUMENTS[name], given.get(name, usual)) for name, usual in defaults.items()}


def _name(family: str, arguments: Mapping[str, float]) -> str:
    listed = ",".join(f"{name}={value:.15g}" for name, value in arguments.items())
    return f"{family}:{listed}" if listed else family
