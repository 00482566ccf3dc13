"""The model itself, as plainly as it can be written. Read this first.

N agents each hold an opinion. Over and over, one agent hears some of the others, and takes the opinion
that it heard most. The rest of the engine finds faster ways to the same result, and the tests hold each of
them to this file.

>>> from random import Random
>>> opinions = ["tea"] * 6 + ["coffee"] * 4 + ["water"] * 2
>>> sweeps = run(opinions, p=0.35, random=Random(1))
>>> len(set(opinions))
1
"""

import math
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, TypeVar

Opinion = TypeVar("Opinion", bound=Hashable)
Neighbours = Sequence[Iterable[int]]  # for each agent, those whom it can hear


def chance_of_hearing(own: Opinion, other: Opinion, p: float, reach: float = 1.0) -> float:
    """Above ½, p is homophily: a taste for one's own side. Below ½ it is heterophily.

    `reach` is η/N. In the paper everyone is within reach.
    """
    return reach * (p if other == own else 1 - p)


def decide(own: Opinion, heard: list[Opinion]) -> Opinion:
    """The opinion heard most often. Any tie for first place, or hearing nobody, changes nothing."""
    loudest = Counter(heard).most_common(2)
    if not loudest or (len(loudest) == 2 and loudest[0][1] == loudest[1][1]):
        return own
    return loudest[0][0]


def copy_one(own: Opinion, heard: list[Opinion], random: Random) -> Opinion:
    """The voter rule."""
    return random.choice(heard) if heard else own


def best_of_three(own: Opinion, heard: list[Opinion], random: Random) -> Opinion:
    """Of three voices, drawn with replacement, an opinion that two share, or else the first."""
    first, second, third = random.choices(heard or [own], k=3)
    return second if second == third else first


RULES: dict[str, Callable[[Any, list[Any], Random], Any]] = {
    "plurality": lambda own, heard, random: decide(own, heard),
    "voter": copy_one,
    "three": best_of_three,
}


@dataclass(frozen=True)
class Variant:
    """The defaults are the paper's. `zealots` are agents, and noise picks among the `choices`."""

    rule: str = "plurality"
    zealots: Collection[int] = ()
    noise: float = 0.0
    choices: Sequence[Any] = ()
    agreement: float = 1.0


PAPER = Variant()


def step(
    opinions: list[Opinion],
    p: float,
    random: Random,
    reach: float = 1.0,
    network: Neighbours | None = None,
    variant: Variant = PAPER,
) -> None:
    """One agent, picked at random, listens to its neighbours. In the paper those are all the others."""
    agent = random.randrange(len(opinions))
    if agent in variant.zealots:
        return
    if variant.noise and random.random() < variant.noise:
        opinions[agent] = random.choice(variant.choices)
        return
    neighbours = network[agent] if network else [other for other in range(len(opinions)) if other != agent]
    own, others = opinions[agent], [opinions[neighbour] for neighbour in neighbours]
    heard = [other for other in others if random.random() < chance_of_hearing(own, other, p, reach)]
    opinions[agent] = RULES[variant.rule](own, heard, random)


def run(
    opinions: list[Opinion],
    p: float,
    random: Random,
    reach: float = 1.0,
    network: Neighbours | None = None,
    max_sweeps: float = math.inf,
    variant: Variant = PAPER,
) -> float:
    """Step until enough agree. Returns the time in sweeps of N steps, or inf if `max_sweeps` are too few."""
    steps = 0
    while max(Counter(opinions).values()) / len(opinions) < variant.agreement:
        if steps >= max_sweeps * len(opinions):
            return math.inf
        step(opinions, p, random, reach, network, variant)
        steps += 1
    return steps / len(opinions)
