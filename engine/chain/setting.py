"""A setting: one frozen value that holds all the parameters of the model, checked once."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from engine.chain.fields import (
    FIELDS,
    MAX_C,
    MAX_N,
    MAX_SWEEPS,
    NETWORK,
    OPTIONS,
    default_agreement,
    format_options,
    is_variant,
    listed,
    unusual_options,
)
from engine.chain.listening import Listening
from engine.chain.rates import why_stuck
from engine.networks.links import Links
from engine.networks.network import Network
from engine.networks.placement import Placement, means_at_random, placement_of
from engine.networks.zealots import Zealots, agents_of, are_named, by_position, counts_of
from engine.parsing.start import read_start
from engine.util.errors import InputError, probability, real, whole_number


class IfNeeded(int):
    """A cap that a setting takes only if it needs one."""


@dataclass(frozen=True, init=False, repr=False)
class Setting:
    """N agents, c opinions, and the chance p of hearing an ally. A rival is heard with chance 1 − p.

    `start` gives each opinion's count, and implies c and N; or each one's share of a given N. Without it the
    split is as even as it can be. `eta` thins both chances by η/N, and is N unless it is given.

    With a `network`, an agent can hear only its neighbours. Runs then stop at `max_sweeps`, and a `placement`
    may say who starts with which opinion, which implies c and the start. Without one all three are None.

    With `zealots`, `noise`, another `rule` or an `agreement` short of everyone, it is a variant of the
    paper's model. A variant with more than two opinions has a cap too.

    The other attributes are always numbers. `as_dict` and `replace` keep what they stand for: an even start
    stays even at another N, and η = N stays N.
    """

    p: float
    c: int
    N: int
    start: tuple[int, ...]
    eta: int
    network: Network | None
    max_sweeps: int | None
    placement: Placement | None
    zealots: Zealots | None
    noise: float
    rule: str
    agreement: float

    def __init__(
        self,
        p: float,
        c: int | None = None,
        N: int | None = None,
        start: Iterable[float] | str | None = None,
        eta: int | str | None = None,
        *,
        network: Any = None,
        max_sweeps: int | str | None = None,
        placement: Any = None,
        zealots: Any = None,
        noise: float | str | None = None,
        rule: str | None = None,
        agreement: float | str | None = None,
    ) -> None:
        p, network = rounded_p(p), self._network(network)
        placement = None if means_at_random(placement) else self._placement(placement)
        if network is None:
            if placement is not None:
                raise InputError(
                    "placement is only for a network. Where everyone can hear everyone, it is not needed."
                )
        else:
            N = network.N if N is None else N
            if network.N and c is not None and whole_number("c", c, 2, MAX_C) > network.N:
                raise InputError(f"c = {c} is more than the {network.N} agents of this network.")
            if placement is not None:
                placement, start = _placed(placement, network, c, N, start)
        options = {"eta": eta, "network": network, "max_sweeps": max_sweeps, "placement": placement}
        options |= {"zealots": zealots, "noise": noise, "rule": rule, "agreement": agreement}
        if start is None:
            c = whole_number("c", c, 2, MAX_C)
            counts, shares = even_split(c, whole_number("N", N, c, MAX_N)), None
        else:
            counts, shares = _checked_start(start, c, N)
        c, N = len(counts), sum(counts)
        vars(self).update(p=p, c=c, N=N, start=counts, _shares=shares)
        if network is not None:
            network.require(N)
            options["zealots"] = by_position(zealots, lambda: network.links(N))
        given = {option.name: option.read(options[option.name], c, N) for option in OPTIONS}
        for option in OPTIONS:
            vars(self)[option.name] = option.usual(c, N) if given[option.name] is None else given[option.name]
        vars(self).update(
            _agreement=given["agreement"], agreement=given["agreement"] or default_agreement(given)
        )
        vars(self)["max_sweeps"] = self._cap(is_optional=isinstance(max_sweeps, IfNeeded))
        if network is not None and self.eta < N:
            raise InputError("eta does not go with a network: each says in its own way who can be heard.")
        if self.zealots is not None:
            self._check_zealots()

    def _cap(self, is_optional: bool) -> int | None:
        if self.network is not None or (self.c > 2 and is_variant(unusual_options(self.values))):
            return int(self.max_sweeps or MAX_SWEEPS.default)
        if self.max_sweeps is not None and not is_optional:
            raise InputError(
                "max_sweeps is only for a network, or a variant with more than two opinions. "
                "Any other run is followed to its end."
            )
        return None

    def _check_zealots(self) -> None:
        if isinstance(self.zealots, str) and self.network is None:
            raise InputError("Only on a network can zealots be the best-connected agents, or named ones.")
        for opinion, (zealots, holders) in enumerate(zip(self.zealot_counts, self.start, strict=True), 1):
            if zealots > holders:
                raise InputError(
                    f"Opinion {opinion} starts with {holders:,} agents, too few for {zealots:,} zealots."
                )
        if are_named(self.zealots) and self.placement is not None and self.placement.opinions is not None:
            for agent, opinion in self.zealot_agents.items():
                if self.placement.opinions[agent] != opinion:
                    raise InputError(
                        f"The placement gives another opinion to the zealot {self.links.names[agent]!r}."
                    )

    @staticmethod
    def _network(raw: Any) -> Network | None:
        """Only by its name. `Model` also takes a graph or a file, which a visitor's link must never open."""
        return NETWORK.read(raw, 0, 0)

    @staticmethod
    def _placement(raw: Any) -> Any:
        return raw

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self.options.items())
        return f"{type(self).__name__}(p={self.p}, c={self.c}, N={self.N}, start={self.start}{options})"

    def as_dict(self) -> dict[str, Any]:
        """Plain data, from which `Model(**data)` builds an equal setting. None stands for a default.

        >>> Model(p=0.3, start=(50, 50, 50)).as_dict()
        {'p': 0.3, 'c': 3, 'N': 150, 'eta': None, 'start': None}
        """
        population = {"p": self.p, "c": self.c, "N": self.N, "start": None if self.is_even else self.start}
        return listed(dict.fromkeys(FIELDS) | population | self.options)

    def replace(self, **changes: Any) -> Self:
        """A copy with these fields changed. It is refused if another field cannot be kept as it was given.

        >>> Model(p=0.3, N=100, start="50%,30%,20%").replace(N=200)
        Model(p=0.3, c=3, N=200, start=(100, 60, 40))
        """
        fields = self.as_dict()
        fields["start"] = vars(self).get("_shares") or fields["start"]
        fields["agreement"] = vars(self).get("_agreement")
        fields["max_sweeps"] = self.max_sweeps and IfNeeded(self.max_sweeps)
        if "network" in changes:
            changes["network"] = network = self._network(changes["network"])
            fields |= {} if network is None else {"N": network.N or self.N}
        if are_named(self.zealots) and "zealots" not in changes and self._is_another_network(changes):
            raise InputError("The zealots are agents of this network: give new ones, or None.")
        if self.placement is not None:
            fields |= self._placement_after(changes)
        if not means_at_random(changes.get("placement")):  # it brings its own c and start
            fields |= {"c": None, "start": None}
        if changes.get("start") is not None:  # it brings its own c, and its own N unless it is in shares
            start = read_start(changes["start"], changes.get("N", self.N))
            fields |= {"c": None, "N": sum(start.counts)}
            changes["start"] = start.shares or start.counts
        return type(self)(**fields | changes)

    __replace__ = replace  # for copy.replace

    def _is_another_network(self, changes: Mapping[str, Any]) -> bool:
        return any(changes.get(name, own) != own for name, own in (("network", self.network), ("N", self.N)))

    def _placement_after(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """On another network communities are found anew. Opinions given agent by agent do not hold."""
        assert self.placement is not None
        if "placement" in changes or not self._is_another_network(changes):
            return {}
        if not self.placement.by_community:
            raise InputError("The placement is for the agents of this network: give a new one, or None.")
        return {"placement": "community", "c": None, "start": None}

    @property
    def links(self) -> Links:
        """The agents' `names` and the `pairs` that are linked. A family is built when this is first asked."""
        if self.network is None:
            raise InputError("This model has no network: everyone can hear everyone.")
        return self.network.links(self.N)

    @property
    def values(self) -> dict[str, Any]:
        """Each field's attribute, by its name."""
        return {name: getattr(self, name) for name in FIELDS}

    @cached_property
    def options(self) -> dict[str, Any]:
        """The options that are not the paper's, by name."""
        return unusual_options(self.values)

    @property
    def is_variant(self) -> bool:
        return is_variant(self.options)

    @property
    def is_the_papers(self) -> bool:
        """Whether it is the paper's model, at any η."""
        return self.network is None and not self.is_variant

    @property
    def agreement_is_given(self) -> bool:
        """If not, it follows the zealots and the noise."""
        return vars(self).get("_agreement") is not None

    @property
    def needed(self) -> int:
        """How many agents must hold one opinion for a run to end."""
        return math.ceil(Fraction(str(self.agreement)) * self.N)

    @cached_property
    def zealot_counts(self) -> tuple[int, ...]:
        """For each opinion."""
        return counts_of(self.zealots, self.c)

    @property
    def zealot_agents(self) -> dict[int, int]:
        """The opinion from 0 of each zealot by its position, unless they are picked at random."""
        if not isinstance(self.zealots, str):
            return {}
        placed = None if self.placement is None else self.placement.held()
        return agents_of(self.zealots, self.zealot_counts, self.links, placed)

    @cached_property
    def listening(self) -> Listening:
        return Listening(self.p, self.eta / self.N)

    @property
    def is_even(self) -> bool:
        return self.start == even_split(self.c, self.N)

    @property
    def mean_heard(self) -> float:
        """How many others an agent hears at the start, on average."""
        allies = sum(n * (n - 1) for n in self.start) / self.N
        others = self.N - 1.0
        if self.network is not None:
            ends = None if self.placement is None else self.placement.held()[self.links.pairs]
            share = allies / others if ends is None else float((ends[:, 0] == ends[:, 1]).mean())
            others = 2 * len(self.links.pairs) / self.N
            allies = share * others
        return self.listening.reach * (self.p * allies + (1 - self.p) * (others - allies))

    @property
    def living(self) -> tuple[int, ...]:
        """The counts of the opinions that somebody holds at the start, smallest first."""
        return tuple(sorted(n for n in self.start if n > 0))

    @property
    def why_never(self) -> str | None:
        """Why consensus never comes, or None if it can. Without a cap it is then certain to."""
        if self.is_the_papers:
            return why_stuck(self.start, self.listening)
        if max(self.start) >= self.needed:
            return None
        free = self.N - sum(self.zealot_counts)
        if (most := free + max(self.zealot_counts)) < self.needed:
            return (
                f"the zealots leave any opinion at most {most:,} agents, and agreement needs {self.needed:,}"
            )
        if self.noise:
            return None
        if self.network is None and self.rule == "plurality" and self.p < 1:
            return why_stuck(self.start, self.listening)
        return "at p = 1 nobody hears a rival" if self.p == 1 else None

    def options_in_words(self) -> str:
        """The end of a line of settings, such as ", η = 10". It is empty for the paper's model."""
        return format_options(self.values)

    def never_in_words(self, where: str = "") -> str:
        """`why_never` as a sentence, or an empty text."""
        return f"Consensus never comes{where}: {reason}." if (reason := self.why_never) else ""


def even_split(c: int, N: int) -> tuple[int, ...]:
    return tuple(N // c + (i < N % c) for i in range(c))


def rounded_p(p: object) -> float:
    """p as it was meant: arithmetic such as 0.1 + 0.2 must not name other runs than 0.3 does."""
    if (exact := real(p)) is not None and abs(exact) < 2:
        value = float(exact)
        near = round(value, 10)
        # By 0 and 1 a small difference matters, so only what is left of adding tenths is dropped there.
        at_an_end = abs(value - near) < 9e-16 and (value * 2**60).is_integer()
        if at_an_end or abs(value - near) <= min(1e-14, 1e-10 * min(near, 1 - near)):
            p = near
    return probability("p", p)


def _placed(raw: Any, network: Network, c: int | None, N: int | None, start: Any) -> tuple[Placement, Any]:
    """The placement and its start. One that is only a name, as in a file of runs, implies none."""
    given = None if start is None else _checked_start(start, c, N)[0]
    network.require(N := whole_number("N", sum(given) if given else N, 2, MAX_N))
    placement = placement_of(raw, network, N)
    if placement.opinions is None:
        return placement, start
    counts = placement.counts
    if sum(counts) != N:
        raise InputError(f"The placement is for {sum(counts):,} agents, and the network has {N:,}.")
    if c not in (None, len(counts)) or given not in (None, counts):
        raise InputError(
            f"The placement has {len(counts)} opinions, with the start {','.join(map(str, counts))}: "
            "leave out c and start, which it sets."
        )
    return placement, counts


def _checked_start(
    start: object, c: int | None, N: int | None
) -> tuple[tuple[int, ...], tuple[Fraction, ...] | None]:
    """The counts, and the shares if it was given as those."""
    c = None if c is None else whole_number("c", c, 2, MAX_C)
    N = None if N is None else whole_number("N", N, 2, MAX_N)
    counts, shares = read_start(start, N)
    whole_number("the number of counts in start", len(counts), 2, MAX_C)
    whole_number("the sum of start", sum(counts), len(counts), MAX_N)
    for name, given, implied in (("c", c, len(counts)), ("N", N, sum(counts))):
        if given is not None and given != implied:
            raise InputError(f"{name} = {given} disagrees with start, which implies {name} = {implied}.")
    return counts, shares
