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

from collections import Counter
from collections.abc import Hashable
from random import Random
from typing import TypeVar

Opinion = TypeVar("Opinion", bound=Hashable)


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


def step(opinions: list[Opinion], p: float, random: Random, reach: float = 1.0) -> None:
    """One agent, picked at random, listens to the others."""
    agent = random.randrange(len(opinions))
    own, others = opinions[agent], opinions[:agent] + opinions[agent + 1 :]
    heard = [other for other in others if random.random() < chance_of_hearing(own, other, p, reach)]
    opinions[agent] = decide(own, heard)


def run(opinions: list[Opinion], p: float, random: Random, reach: float = 1.0) -> float:
    """Step until all agree, which may take for ever. Returns the time in sweeps of N steps."""
    steps = 0
    while len(set(opinions)) > 1:
        step(opinions, p, random, reach)
        steps += 1
    return steps / len(opinions)
