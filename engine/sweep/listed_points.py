"""The points of a sweep over networks or variants.

They are no product of its axes, since a network may set N, and only some points have a cap.
"""

from collections.abc import Callable, Iterator, Mapping
from itertools import product
from math import prod
from typing import Any

from engine.chain.fields import AGREEMENT, MAX_SWEEPS, NETWORK, VARIANTS, ZEALOTS, default_agreement
from engine.chain.setting import IfNeeded, Setting
from engine.networks.network import Network, is_a_name
from engine.networks.placement import means_at_random
from engine.networks.reading import network_from, placement_from
from engine.parsing.quantity import MAX_VALUES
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


def variants_in(axes: Mapping[str, object]) -> list[dict[str, Any]]:
    """Each combination of these options, or none for the paper's alone. All have the same agreement."""
    read = {
        option.name: option.read_axis(axes[option.name], ()) for option in VARIANTS if option is not ZEALOTS
    }
    read["zealots"] = tuple(ZEALOTS.each(axes["zealots"]))  # names are read with their network
    if (count := prod(map(len, read.values()))) > MAX_VALUES:
        raise InputError(f"The grid has at least {count:,} points, and the limit is {MAX_VALUES:,}.")
    found = [dict(zip(read, values, strict=True)) for values in product(*read.values())]
    for each in (each for each in found if not _names_agents(each["zealots"])):
        each["zealots"] = ZEALOTS.at_any_size(each["zealots"])
    (agreement,) = read[AGREEMENT.name]
    agreement = agreement or min(map(default_agreement, found))
    is_the_papers = agreement == 1 and not any(
        value for each in found for name, value in each.items() if name != "agreement"
    )
    return [] if is_the_papers else [each | {"agreement": agreement} for each in found]


def _names_agents(zealots: object) -> bool:
    return hasattr(zealots, "items") or "=" in str(zealots)


def listed_points(
    populations: Callable[[int | None], list[Point]],
    networks: tuple[Network | None, ...],
    max_sweeps: object,
    placement: object,
    sets_opinions: bool,
    variants: list[dict[str, Any]],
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
        own = placements if network or not any(networks) else [None]
        for base, cap, placing, variant in product(
            populations(network.N if network else None), caps, own, variants or [{}]
        ):
            opinions: dict[str, Any] = {} if placing is not None and is_free else {"c": base.c}
            if placing is None or (opinions and not base.is_even):
                opinions["start"] = base.start
            options = {"eta": base.values["eta"], "network": network, "placement": placing, **variant}
            setting = Setting(0, N=base.N, max_sweeps=cap and IfNeeded(cap), **opinions, **options)
            if setting.placement is not None:
                setting.placement.held()  # refuses one that is only a name
            yield Point.of(0, setting.c, setting.N, setting.values, setting.start)
