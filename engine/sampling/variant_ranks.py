"""Faster steps on the counts for the plurality rule, which keep the camps in the order of their sizes."""

import numpy as np

from engine.chain.rules import two_loudest, unless_tied
from engine.sampling.binomial import SLOT_BITS, binomial, may_reach
from engine.sampling.streams import bits, uniform
from engine.sampling.turns import Variant
from engine.sampling.variant_counts import allies_heard, either, pick_agent
from engine.sampling.variant_state import STEPS, Hearing, Ranking, Run, change
from engine.util.arrays import Ints, Words
from engine.util.jit import helper, inline

Top = tuple[int, int]  # the two loudest camps so far, by rank, as `two_loudest` holds them
_U = np.uint64
_SLOT = _U(SLOT_BITS)


@helper
def hear_the_largest(hearing: Hearing, variant: Variant, run: Run, last: int) -> None:
    """The three largest camps are heard, and the others only if they could match those."""
    counts, stream, steps, is_due = run.counts, run.stream, run.status[STEPS], False
    noisy = int(1024 * variant.noise)
    if steps == 0:
        _rank(counts, run.ranking)
    while steps < last and not is_due:
        steps += 1
        agent, word = pick_agent(run)
        if run.zealots[agent]:
            continue
        own = int(np.int64(run.opinions[agent]))
        coin = int(np.int64((word >> _SLOT) & _U(1023)))  # nearly always settles whether there is noise
        if coin < noisy or (coin == noisy and uniform(stream) < 1024 * variant.noise - noisy):
            new = int(uniform(stream) * len(counts))
        else:
            allies = allies_heard(hearing, counts[_U(own)], word, stream)
            new = _loudest(hearing, run.ranking, own, allies, stream)
        if new != own:
            _rank_again(run.ranking, own, counts[_U(own)], new, counts[_U(new)])
            is_due = change(variant, run, agent, own, new)
    run.status[STEPS] = steps


@inline
def _loudest(hearing: Hearing, ranking: Ranking, own: int, allies: int, stream: Words) -> int:
    """After the first three, camps are taken six at a time, which one random word serves."""
    sizes, own_rank = ranking.sizes, ranking.ranks[_U(own)]
    top = _hear_camps(hearing, sizes, 0, 3, own_rank, (allies * 64 + own_rank, 0), bits(stream), stream)
    done, least = 3, _least_to_matter(own_rank, top)
    # While the camps are much alike all are heard, which costs less than a branch that is hard to predict.
    end = ranking.larger[0] if sizes[done] >= min(least, sizes[0] >> 1) else done
    while done < end:
        word, may_matter = bits(stream), False
        for k in range(6):
            may_matter |= may_reach(hearing.rivals, sizes[_U(done + k)], word >> (_SLOT * _U(k)), least)
        if may_matter:
            top = _hear_camps(hearing, sizes, done, 6, own_rank, top, word, stream)
            least = _least_to_matter(own_rank, top)
            end = end if sizes[_U(done + 6)] >= least else done
        done += 6
    return int(ranking.opinions[_U(unless_tied(own_rank, top[0], top[1]))])


@inline
def _hear_camps(
    hearing: Hearing,
    sizes: Ints,
    start: int,
    count: int,
    own_rank: int,
    top: Top,
    word: np.uint64,
    stream: Words,
) -> Top:
    for k in range(count):
        voices = binomial(hearing.rivals, sizes[_U(start + k)], word >> (_SLOT * _U(k)), stream)
        top = two_loudest(top[0], top[1], either(start + k != own_rank, voices, 0), start + k)
    return top


@inline
def _least_to_matter(own_rank: int, top: Top) -> int:
    """To change the outcome, another camp must tie with a rival that leads, and otherwise be louder."""
    return (top[0] >> 6) + (unless_tied(own_rank, top[0], top[1]) == own_rank)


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
