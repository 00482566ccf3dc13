"""The rules, for the kernels. `engine/rule.py` states them plainly.

A rule is known here by its place among the choices of the field `RULE`. docs/development.md says how to
add one.
"""

from engine.util.arrays import Ints
from engine.util.jit import inline

PLURALITY, VOTER, THREE = range(3)
DRAWS = (0, 1, 3)
"""How many random numbers each rule needs."""

Draws = tuple[float, float, float]


@inline
def decide(rule: int, own: int, heard: Ints, draws: Draws) -> int:
    """The new opinion of an agent who has `heard` so many of each. `draws` are uniform from 0 to 1."""
    if rule == PLURALITY:
        return loudest(own, heard)
    total = 0
    for voices in heard:
        total += voices
    if total == 0:
        return own
    first = _voice(heard, draws[0] * total)
    if rule == VOTER:
        return first
    return among_voices(rule, first, _voice(heard, draws[1] * total), _voice(heard, draws[2] * total))


@inline
def draws_voices(rule: int) -> bool:
    """Whether the rule looks only at up to three of the voices heard, which it draws with replacement."""
    return rule in (VOTER, THREE)


@inline
def among_voices(rule: int, first: int, second: int, third: int) -> int:
    """What such a rule makes of the opinions of those voices."""
    return second if (rule == THREE) & (second == third) else first


@inline
def switch_chance(rule: int, allies: int, rivals: int) -> float:
    """With two opinions, for an agent who has heard so many. Plurality's is not smooth, and is elsewhere."""
    share = rivals / max(1, allies + rivals)
    return share if rule == VOTER else share * share * (3.0 - 2.0 * share)


@inline
def loudest(own: int, heard: Ints) -> int:
    first = second = 0
    for opinion in range(len(heard)):
        first, second = two_loudest(first, second, heard[opinion], opinion)
    return unless_tied(own, first, second)


@inline
def two_loudest(first: int, second: int, voices: int, opinion: int) -> tuple[int, int]:
    """After one more opinion. Each of the two is held as voices · 64 + opinion."""
    key = voices * 64 + opinion
    return max(first, key), max(second, min(first, key))


@inline
def unless_tied(own: int, first: int, second: int) -> int:
    return own if first >> 6 == second >> 6 else first & 63


@inline
def _voice(heard: Ints, place: float) -> int:
    """The opinion of the voice at this place, with all voices in the order of their opinions."""
    opinion, passed, whole = 0, 0, int(place)
    for voices in heard:
        passed += voices
        opinion += passed <= whole
    return opinion
