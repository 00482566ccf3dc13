"""The steps of a variant with no network. They draw how many were heard, so their cost does not grow with N.

`hear_every_camp` serves any rule. The other two ways give the same law, and are faster with many opinions.
"""

import numpy as np

from engine.chain.rules import among_voices, two_loudest, unless_tied
from engine.sampling.binomial import SLOT_BITS, binomial, may_reach
from engine.sampling.streams import bits, uniform
from engine.sampling.turns import Variant, apply_rule, is_random
from engine.sampling.variant_state import STEPS, Hearing, Ranking, Run, change
from engine.util.arrays import Ints, Words
from engine.util.jit import helper, inline

_U = np.uint64
_SLOT = _U(SLOT_BITS)
_ONE_IN_EACH = 1 + 2**21 + 2**42  # of the three fields of 21 bits in one integer


@inline
def _pick_agent(run: Run) -> tuple[np.uint64, np.uint64]:
    """Also returns a random word, of which the lowest twenty bits are unused."""
    word = bits(run.stream)
    return ((word >> _U(20)) * _U(len(run.opinions))) >> _U(44), word


@inline
def _allies_heard(hearing: Hearing, size: int, word: np.uint64, stream: Words) -> int:
    return size - 1 - binomial(hearing.allies, size - 1, word, stream)


@helper
def hear_every_camp(hearing: Hearing, variant: Variant, run: Run, last: int) -> None:
    counts, heard, stream, steps, is_due = run.counts, run.heard, run.stream, run.status[STEPS], False
    while steps < last and not is_due:
        steps += 1
        agent, word = _pick_agent(run)
        if run.zealots[agent]:
            continue
        own = int(np.int64(run.opinions[agent]))
        if is_random(variant, stream):
            new = int(uniform(stream) * len(counts))
        else:
            allies, left = _allies_heard(hearing, counts[_U(own)], word, stream), 0
            for d in range(len(counts)):
                word, left = (word >> _SLOT, left - 1) if left else (bits(stream), 5)
                heard[d] = binomial(hearing.rivals, counts[d], word, stream)
            heard[_U(own)] = allies
            new = apply_rule(variant.rule, own, heard, stream)
        is_due = change(variant, run, agent, own, new)
    run.status[STEPS] = steps


@helper
def hear_the_largest(hearing: Hearing, variant: Variant, run: Run, last: int) -> None:
    """For plurality. The three largest camps are heard, and the others only if they could match those."""
    counts, stream, steps, is_due = run.counts, run.stream, run.status[STEPS], False
    noisy = int(1024 * variant.noise)
    if steps == 0:
        _rank(counts, run.ranking)
    while steps < last and not is_due:
        steps += 1
        agent, word = _pick_agent(run)
        if run.zealots[agent]:
            continue
        own = int(np.int64(run.opinions[agent]))
        coin = int(np.int64((word >> _SLOT) & _U(1023)))  # nearly always settles whether there is noise
        if coin < noisy or (coin == noisy and uniform(stream) < 1024 * variant.noise - noisy):
            new = int(uniform(stream) * len(counts))
        else:
            allies = _allies_heard(hearing, counts[_U(own)], word, stream)
            new = _loudest(hearing, run.ranking, own, allies, stream)
        if new != own:
            _rank_again(run.ranking, own, counts[_U(own)], new, counts[_U(new)])
            is_due = change(variant, run, agent, own, new)
    run.status[STEPS] = steps


@inline
def _loudest(hearing: Hearing, ranking: Ranking, own: int, allies: int, stream: Words) -> int:
    sizes, own_rank = ranking.sizes, ranking.ranks[_U(own)]
    first, second, word = allies * 64 + own_rank, 0, bits(stream)
    for rank in range(3):
        voices = binomial(hearing.rivals, sizes[rank], word, stream)
        first, second = two_loudest(first, second, _either(rank != own_rank, voices, 0), rank)
        word >>= _SLOT
    # To change the outcome, another camp must tie with a rival that leads, and otherwise be louder.
    done, least = 3, (first >> 6) + (unless_tied(own_rank, first, second) == own_rank)
    # All the rest or none, since a loop whose length varies is slower than the draws that it would save.
    wanted = ranking.larger[0] if ranking.larger[_U(least - 1)] > done else 0
    while done < wanted:
        word = bits(stream)
        for k in range(6):
            if may_reach(hearing.rivals, sizes[_U(done + k)], word, least) and done + k != own_rank:
                voices = binomial(hearing.rivals, sizes[_U(done + k)], word, stream)
                first, second = two_loudest(first, second, voices, done + k)
            word >>= _SLOT
        done += 6
    return int(ranking.opinions[_U(unless_tied(own_rank, first, second))])


@helper
def _rank(counts: Ints, ranking: Ranking) -> None:
    """A counting sort."""
    larger = ranking.larger
    for size in range(len(larger)):
        larger[size] = 0
    for size in counts:
        larger[_U(size)] += 1
    for size in range(len(larger) - 2, -1, -1):
        larger[_U(size)] += larger[_U(size + 1)]
    for d in range(len(counts)):
        rank = larger[_U(counts[d])] = larger[_U(counts[d])] - 1
        ranking.opinions[_U(rank)], ranking.sizes[_U(rank)], ranking.ranks[d] = d, counts[d], rank


@inline
def _rank_again(ranking: Ranking, own: int, own_size: int, new: int, new_size: int) -> None:
    """Before one agent moves. Its camp becomes the last of those of its size, and its new camp the first."""
    ranking.larger[_U(own_size - 1)] -= 1
    _swap_into(ranking, own, ranking.larger[_U(own_size - 1)], own_size - 1)
    _swap_into(ranking, new, ranking.larger[_U(new_size)], new_size + 1)
    ranking.larger[_U(new_size)] += 1


@inline
def _swap_into(ranking: Ranking, opinion: int, rank: int, size: int) -> None:
    other, before = ranking.opinions[_U(rank)], ranking.ranks[_U(opinion)]
    ranking.opinions[_U(before)], ranking.ranks[_U(other)] = other, before
    ranking.opinions[_U(rank)], ranking.ranks[_U(opinion)], ranking.sizes[_U(rank)] = opinion, rank, size


@helper
def hear_three_voices(hearing: Hearing, variant: Variant, run: Run, last: int) -> None:
    """For a rule that looks only at a few of the voices. Any rival is as likely as another to be heard."""
    counts, stream, steps, is_due = run.counts, run.stream, run.status[STEPS], False
    while steps < last and not is_due:
        steps += 1
        agent, word = _pick_agent(run)
        if run.zealots[agent]:
            continue
        own = int(np.int64(run.opinions[agent]))
        if is_random(variant, stream):
            new = int(uniform(stream) * len(counts))
        else:
            others = len(run.opinions) - counts[_U(own)]
            rivals = binomial(hearing.rivals, others, word, stream)
            total = rivals + _allies_heard(hearing, counts[_U(own)], word >> _SLOT, stream)
            first, second, third = _three_voices(counts, own, others, rivals, total, stream)
            new = among_voices(variant.rule, first, second, third)
        is_due = change(variant, run, agent, own, new)
    run.status[STEPS] = steps


@inline
def _three_voices(
    counts: Ints, own: int, others: int, rivals: int, total: int, stream: Words
) -> tuple[int, int, int]:
    """The opinions of three of the `total` voices, of which the first `rivals` come from the `others`."""
    x, i = _two_below(others, total, stream)
    y, j = _two_below(others - 1, total, stream)
    z, k = _two_below(others - 2, total, stream)
    y += y >= x
    z += z >= min(x, y)
    z += z >= max(x, y)
    # x, y and z are three different rivals. The voices i, j and k take them in turn, as they need a new one.
    unused = _opinions_of_rivals(counts, own, x, y, z)
    first = _either(i < rivals, unused & 63, own)
    unused >>= 21 * (i < rivals)
    second = _either(j == i, first, _either(j < rivals, unused & 63, own))
    unused >>= 21 * ((j < rivals) & (j != i))
    return (
        first,
        second,
        _either(k == i, first, _either(k == j, second, _either(k < rivals, unused & 63, own))),
    )


@inline
def _two_below(n: int, m: int, stream: Words) -> tuple[int, int]:
    """Two random whole numbers from one word: the first below n, the second below m, or else 0."""
    product = (bits(stream) >> _U(17)) * _U(max(n, 1))
    rest = (product & _U(2**47 - 1)) * _U(m)
    return int(np.int64(product >> _U(47))), int(np.int64(rest >> _U(47)))


@inline
def _opinions_of_rivals(counts: Ints, own: int, x: int, y: int, z: int) -> int:
    """With all rivals in the order of their opinions, the opinions at three places, in fields of 21 bits.

    The places count down together in such fields, where bit 20 says that one has not yet passed zero.
    """
    size, counts[_U(own)] = counts[_U(own)], 0
    places, found = x + (y << 21) + (z << 42) + (_ONE_IN_EACH << 20), 0
    for d in range(len(counts)):
        places -= counts[d] * _ONE_IN_EACH
        found += (places >> 20) & _ONE_IN_EACH
    counts[_U(own)] = size
    return found


@inline
def _either(condition: bool, value: int, otherwise: int) -> int:
    """With no branch, since the processor could not predict one."""
    return otherwise ^ ((otherwise ^ value) & -int(condition))
