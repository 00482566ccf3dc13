"""A change to some fields of the setting on the page, and how the other fields make room for it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dashboard import networks
from dashboard.fields import BOUNDS, FIELDS, OPTIONS, as_parameter, setting_of
from engine.chain.fields import NETWORK, ZEALOTS, Option, as_text
from engine.networks.network import Network
from engine.networks.zealots import are_named, by_position
from engine.parsing import plain, read_start
from engine.util.errors import InputError, whole_number

_OPTIONS = {option.name: option for option in OPTIONS if option is not NETWORK}


class Echo(str):
    """A note that only says how a valid value was read."""


class Followed(str):
    """A note that says how a setting that was not asked for has made room for one that was."""


class SettingChange:
    """Takes what is valid among the fields that are `asked` for. `values` then has all fields."""

    def __init__(
        self, before: Mapping[str, Any], asked: Mapping[str, object], point_is_decimal: bool
    ) -> None:
        self.values, self._before, self._asked = dict(before), before, asked
        self.notes: list[str] = []
        self._taken: set[str] = set()
        self._point_is_decimal = point_is_decimal
        # A network may set N, shares need N, and an option needs the c and N that a start may set.
        for name in filter(asked.__contains__, ("network", "p", "c", "N", "start", *_OPTIONS)):
            try:
                self._take(name, "" if asked[name] is None else asked[name])
                self._taken.add(name)
            except InputError as error:
                self.notes.append(str(error))
        self._fit_opinions()
        self._fit_network()
        if "start" not in self._taken and any(self.values[name] != before[name] for name in ("c", "N")):
            self.values["start"] = ""
        for option in _OPTIONS.values():
            self._fit(option)
        self._fit_zealots()

    @property
    def _network(self) -> Network | None:
        return Network(self.values["network"]) if self.values["network"] else None

    @property
    def _fixed_size(self) -> int | None:
        return self._network.N if self._network else None

    def _take(self, name: str, raw: object) -> None:
        values = self.values
        if name == "network":
            self._take_network(raw)
        elif name == "start":
            values |= self._implied_by(raw) if plain(str(raw)).strip() else {"start": ""}
        elif name in _OPTIONS:
            if name == "zealots" and (network := self._network):
                raw = by_position(raw, lambda: network.links(network.N or self._size_for(network)))
            value = _OPTIONS[name].read(
                raw, values["c"], max(values["c"], values["N"]), self._point_is_decimal
            )
            values[name] = as_parameter(name, value)
        else:
            values[name] = self._number(name, raw)

    def _size_for(self, network: Network) -> int:
        if problem := networks.why_too_large(network, self.values["N"]):
            raise InputError(problem)
        return int(self.values["N"])

    def _number(self, name: str, raw: object) -> float:
        quantity = FIELDS[name].number
        assert quantity is not None
        if name == "N" and (size := self._fixed_size):
            if quantity.read(raw, self._point_is_decimal) != size:
                raise InputError(f"This network has {size:,} agents, so N cannot change.")
            return size
        low, high = BOUNDS.get(name, (quantity.low, quantity.high))
        return replace(quantity, low=low, high=high).read(raw, self._point_is_decimal)

    def _take_network(self, raw: object) -> None:
        network = NETWORK.read(raw, 0, 0)
        if network and network.N:
            networks.require_room(network.N, 0)
        N = network.N if network and network.N else max(self.values["N"], BOUNDS["N"][0])
        self.values |= {"network": as_text(network), "N": N}

    def _implied_by(self, raw: object) -> dict[str, object]:
        start, (fewest, most), size = read_start(raw, self.values["N"]), BOUNDS["N"], self._fixed_size
        c = whole_number("the number of counts in start", len(start.counts), *BOUNDS["c"])
        if size and sum(start.counts) != size:
            raise InputError(f"This network has {size:,} agents, and the start has {sum(start.counts):,}.")
        N = whole_number("the sum of start", sum(start.counts), max(c, size or fewest), most)
        if start.shares:
            self.notes.append(Echo(f"Of {N:,} agents, these shares are {', '.join(map(str, start.counts))}."))
        if any(name in self._taken and self.values[name] != own for name, own in (("c", c), ("N", N))):
            self.notes.append(f"The start sets c = {c} and N = {N}.")
        return {"c": c, "N": N, "start": as_text(start.counts)}

    def _adjust(self, name: str, value: object, note: str) -> None:
        self.values[name] = value
        self.notes.append(note if name in self._taken else Followed(note))

    def _fit_opinions(self) -> None:
        c, N = self.values["c"], self.values["N"]
        if c > N and self._fixed_size:
            self._adjust("c", N, f"Every opinion needs an agent, so c is {N}, not {c}.")
        elif c > N:
            self._adjust("N", c, f"Every opinion needs an agent, so N is {c}, not {N}.")

    def _fit_network(self) -> None:
        """Arguments that were asked for are never replaced by others: the network is refused instead."""
        values, network = self.values, self._network
        if network and values["eta"] is not None:
            if "eta" in self._taken and "network" not in self._taken:
                return self._adjust("network", "", "η does not go with a network, so there is none now.")
            self._adjust("eta", None, "η does not go with a network, so it is no longer set.")
        if not network or not (problem := networks.why_too_large(network, N := values["N"])):
            return None
        if network.family == "lattice" and not ("start" in self._taken and values["start"]):
            size = networks.nearest_lattice(N, max(values["c"], BOUNDS["N"][0]))
            return self._adjust("N", size, f"{N:,} agents make no grid, so N is {size:,}.")
        has_arguments = "network" in self._taken and "=" in str(self._asked["network"])
        if not has_arguments and (smaller := networks.with_fewer_friends(network, N)):
            values["network"] = str(smaller)
            return self.notes.append(
                Followed(f"With {N:,} agents there is room only for the network {smaller}.")
            )
        earlier = self._before["network"]
        values["network"] = earlier if earlier and not networks.why_too_large(Network(earlier), N) else ""
        return self.notes.append(problem)

    def _fit(self, option: Option) -> None:
        value = self.values[option.name]
        if value == as_parameter(option.name, None) or option is ZEALOTS:
            return
        try:
            fits = option.read(value, self.values["c"], self.values["N"]) is not None
        except InputError:
            fits = False
        if not fits:
            self.values[option.name] = as_parameter(option.name, None)
            self.notes.append(Followed(option.why_dropped(value)))

    def _fit_zealots(self) -> None:
        """Those that were asked for are refused if they do not fit. Those from before are given up."""
        values, before = self.values, self._before["zealots"]
        if "zealots" in self._taken and (problem := self._why_not(values["zealots"])):
            self.notes.append(problem)
            values["zealots"] = before
        elif "zealots" in self._taken:
            return
        has_moved = any(values[name] != self._before[name] for name in ("network", "N"))
        if (are_named(before) and has_moved) or self._why_not(before):
            values["zealots"] = ""
            self.notes.append(Followed(ZEALOTS.why_dropped(before)))

    def _why_not(self, zealots: str) -> str:
        try:
            if zealots:
                setting_of(self.values | {"zealots": zealots})
        except InputError as error:
            return str(error)
        return ""
