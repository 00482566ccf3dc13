"""The points of a sweep over networks. They are no product of its axes, as a network may set N."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

from engine.chain.fields import MAX_SWEEPS, NETWORK
from engine.chain.setting import Setting
from engine.networks.network import Network, is_a_name
from engine.networks.placement import means_at_random
from engine.networks.reading import network_from, placement_from
from engine.sweep.point import Point
from engine.util.errors import InputError


def networks_in(raw: object) -> tuple[Network | None, ...]:
    """Of one network or a list of them, as `Model` takes them. None is the paper's model."""
    return NETWORK.read_axis([network_from(item) for item in each_network(raw)], ())


def each_network(raw: Any) -> list[Any]:
    """A list of pairs is the links of one network, and a column of names is several."""
    if getattr(raw, "ndim", 0) == 1 and all(map(is_a_name, raw)):
        return list(raw)
    is_several = isinstance(raw, list | tuple) and not (raw and isinstance(raw[0], list | tuple))
    return list(raw) if is_several else [raw]


def network_points(
    populations: Callable[[int | None], list[Point]],
    networks: tuple[Network | None, ...],
    max_sweeps: object,
    placement: object,
    sets_opinions: bool,
) -> Iterator[Point]:
    """At p = 0. `populations` gives the points of the other axes, for a network's own N or for any.

    A placement sets c and the start. If the sweep `sets_opinions` too, one of its points must use those.
    """
    caps = MAX_SWEEPS.read_axis(max_sweeps, ())
    listed = placement if isinstance(placement, list | tuple) else [placement]
    placements = [None if means_at_random(each) else placement_from(each) for each in listed]
    if not placements:
        raise InputError("placement needs at least one value.")
    is_free = not sets_opinions or any(each is None for each in (*placements, *networks))
    for network in networks:
        if network is None:
            yield from populations(None)
            continue
        for base, cap, placing in product(populations(network.N), caps, placements):
            opinions: dict[str, Any] = {} if placing is not None and is_free else {"c": base.c}
            if placing is None or (opinions and not base.is_even):
                opinions["start"] = base.start
            options = {"eta": base.values["eta"], "network": network, "max_sweeps": cap, "placement": placing}
            setting = Setting(0, N=base.N, **opinions, **options)
            if setting.placement is not None:
                setting.placement.held()  # refuses one that is only a name
            yield Point.of(0, setting.c, setting.N, setting.values, setting.start)
