"""The networks that the page offers, their sliders, and the page's limits on them."""

from itertools import count
from typing import NamedTuple

from engine.networks.families import lattice_sides
from engine.networks.network import Network
from engine.util.errors import InputError, LimitError

FEWEST_AGENTS, MOST_AGENTS, MOST_LINKS, MOST_BYTES = 3, 3000, 30_000, 2 * 10**6
USE_THE_COMMAND = "The command takes larger ones: plurality run --network …"
_SIZES = ("k", "m", "inside", "outside")  # the arguments that are numbers of friends


class Slider(NamedTuple):
    """For one argument of a family. A handout has only a family's first slider, with these `stops`."""

    argument: str
    label: str
    low: float
    high: float
    step: float
    stops: tuple[float, ...] = ()


class Choice(NamedTuple):
    label: str
    meaning: str
    sliders: tuple[Slider, ...] = ()


CHOICES = {
    "random": Choice(
        "Friends at random",
        "Each agent's friends are drawn from the whole crowd.",
        (Slider("k", "Friends each", 4, 40, 2, (4, 6, 8, 12, 20, 30, 40)),),
    ),
    "small-world": Choice(
        "A small world",
        "Most friends live next door, and a few far away.",
        (
            Slider("k", "Friends each", 2, 20, 2, (2, 4, 6, 10, 20)),
            Slider("rewire", "Share of far friends", 0, 1, 0.01),
        ),
    ),
    "hubs": Choice(
        "A few popular hubs",
        "A few agents have very many friends.",
        (Slider("m", "Fewest friends", 1, 10, 1, (1, 2, 3, 5, 10)),),
    ),
    "communities": Choice(
        "Two communities",
        "Most of an agent's friends are in its own community.",
        (
            Slider("outside", "Friends outside", 0.1, 6, 0.1, (0.1, 0.5, 1, 1.5, 2, 2.5, 3, 4, 6)),
            Slider("inside", "Friends inside", 2, 20, 1),
        ),
    ),
    "lattice": Choice(
        "Neighbours on a grid", "Each agent has four friends, as the grid wraps round at its edges."
    ),
    "ring": Choice(
        "Neighbours on a ring",
        "Friends stand next to each other in a circle.",
        (Slider("k", "Friends each", 2, 20, 2, (2, 4, 6, 10, 20)),),
    ),
    "karate": Choice(
        "A real karate club", "These are the friendships in a real club, which later split in two."
    ),
}


def require_room(agents: int, links: int) -> None:
    for found, most, what in ((agents, MOST_AGENTS, "agents"), (links, MOST_LINKS, "links")):
        if found > most:
            raise LimitError(
                f"The page takes networks of up to {most:,} {what}, and this one has {found:,}. "
                + USE_THE_COMMAND
            )
    if agents < FEWEST_AGENTS:
        raise LimitError(f"The page needs a network of at least {FEWEST_AGENTS} agents.")


def why_too_large(network: Network, N: int) -> str:
    """Why the page cannot have this network with N agents, or an empty text if it can."""
    try:
        network.require(N)
        require_room(N, network.link_count(N) if network.family else 0)
    except InputError as error:
        return str(error)
    return ""


def with_fewer_friends(network: Network, N: int) -> Network | None:
    """The nearest of its family that N agents have room for."""
    for name in filter(network.arguments.__contains__, _SIZES):
        most = int(min(network.arguments[name], N, 2 * MOST_LINKS / N))
        for value in range(most, 0, -1):
            if not why_too_large(smaller := network.with_arguments(**{name: value}), N):
                return smaller
    return None


def nearest_lattice(N: int, fewest: int) -> int:
    """The nearest size whose grid is at most twice as wide as it is high."""
    sizes = (N + way * distance for distance in count() for way in (-1, 1))
    return next(
        size
        for size in sizes
        if fewest <= size <= MOST_AGENTS
        and (sides := lattice_sides(size))[1] <= 2 * sides[0]
        and sides[0] >= 3
    )
