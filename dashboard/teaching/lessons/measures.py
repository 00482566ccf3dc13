"""The measured answers of lessons. None is stored: each is computed when it is shown."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dashboard import words
from dashboard.jobs import shared
from dashboard.palette import OPINIONS
from engine.backends import Offer, backend_for
from engine.chain.rates import log_rates
from engine.chain.setting import Setting
from engine.exact.nudge import cheapest
from engine.networks.mixing import communities_of, in_echo_chambers, rival_share, rival_share_by_chance
from engine.results.samples import Samples
from engine.results.statistics import share_by
from engine.sampling.paths import path
from engine.times import Time
from engine.util.tasks import Task, part

Reading = tuple[Time | float, str]
"""A value, and the words that report it."""

_SEED = 1
_WATCHED_RUNS = 200


@dataclass(frozen=True)
class Measure:
    """Some quantities are about one `opinion`, from 0, or about the time `after` so many sweeps.

    An opinion that has none of the `names` goes by its colour.
    """

    label: str
    quantity: str
    setting: Setting
    deadline: float | None
    opinion: int
    after: float
    names: tuple[str, ...] = ()

    def by_name(self, numbers: Sequence[float]) -> str:
        names = [*self.names, *(opinion.name for opinion in OPINIONS[len(self.names) :])]
        return ", ".join(f"{number:.0f} {name}" for number, name in zip(numbers, names, strict=False))

    @property
    def runs(self) -> int:
        """How many it rests on: none if it is exact."""
        if self.quantity in _FROM_SAMPLES or self.quantity == "mean":
            return shared.affordable_runs(self.setting)
        return _WATCHED_RUNS if self.quantity in (*_FROM_PATHS, *_ON_A_NETWORK) else 0

    def take(self) -> shared.Shared[Reading]:
        value, text = yield from shared.shared(self, self._read)
        return value, f"{self.label}: {text}"

    def _read(self) -> shared.Shared[Reading]:
        setting = self.setting
        if self.quantity in _ON_A_NETWORK:
            return (yield from _on_a_network(self))
        if self.quantity in _AT_THE_START:
            return _AT_THE_START[self.quantity](self)
        if self.quantity in _FROM_PATHS:
            return (yield from _from_paths(self))
        if self.quantity == "fewest":
            means = yield from shared.means(setting)
            best = cheapest(setting, means, Time.of(self.after))
            return best.converted, f"{best.converted} (to {self.by_name(best.counts)})"
        samples = yield from shared.sampled(setting, self.runs, _SEED)
        if self.quantity == "mean":
            mean = yield from shared.best_mean(setting, samples)
            return mean.value, _in_words(mean.value) + (
                "" if mean.value.never else f" ({words.method(mean)})"
            )
        value = _FROM_SAMPLES[self.quantity](samples, self)
        if (share := samples.summary.unfinished) and self.quantity != "unfinished":
            is_bound = self.quantity == "first_wins" or (self.deadline or 0) > (setting.max_sweeps or 0)
            if isinstance(value, Time) or is_bound:
                least = "" if isinstance(value, Time) else "at least "
                return value, f"{least}{_in_words(value)} ({words.percent(share)} of runs unfinished)"
        doubtful = self.quantity == "time_to_two" and setting.p > 0.5 and samples.summary.heavy_tail
        return value, _in_words(value) + (", and rare long runs may raise it" if doubtful else "")


def why_not(quantity: str, setting: Setting) -> str:
    """The end of a sentence on why this cannot be measured, or an empty text if it can."""
    if quantity in _ON_A_NETWORK and not setting.network:
        return "it needs a network"
    if (
        quantity == "echo_chambers"
        and setting.network
        and setting.network.family not in ("communities", "karate")
    ):
        return "it needs the network communities or karate"
    needs_exact = quantity in (*_AT_THE_START, "fewest", "shortcut", "leader_at_two") and quantity != "shares"
    return (
        "it is for the paper's model only"
        if needs_exact and backend_for(setting).why_not(Offer.EXACT)
        else ""
    )


def _in_words(value: Time | float) -> str:
    """A time, or else a share."""
    if isinstance(value, Time):
        return "never" if value.never else words.plain_sweeps(value)
    return words.percent(value)


def _shares(measure: Measure) -> Reading:
    shares = [count / measure.setting.N for count in measure.setting.start]
    return shares[measure.opinion], ", ".join(f"{share:.2g}" for share in shares)


def _move(measure: Measure) -> Reading:
    chance = float(np.exp(log_rates(measure.setting.start, measure.setting.listening)[0, 1]))
    return chance, f"{words.percent(chance)} of turns"


def _switches(measure: Measure) -> Reading:
    chance = float(np.exp(log_rates(measure.setting.start, measure.setting.listening)).sum())
    number = "under 1" if chance <= 0.001 else "over 999" if 0.999 < chance < 1 else round(1000 * chance)
    return chance, f"{number} in 1000 turns"


def _heard(measure: Measure) -> Reading:
    """The value is the loudest rival's voices for each ally's."""
    setting, opinion = measure.setting, measure.opinion
    p, reach = setting.listening
    heard = [
        reach * (p * max(0, n - 1) if d == opinion else (1 - p) * n) for d, n in enumerate(setting.start)
    ]
    text, allies = measure.by_name(heard), heard.pop(opinion)
    return max(heard) / allies if allies else np.inf, text


def _from_paths(measure: Measure) -> Task[Reading]:
    """From runs that are followed step by step."""
    setting, every_step = measure.setting, measure.quantity == "most_holders"
    last = round(measure.after * setting.N)
    marks, found = np.arange(last + 1) if every_step else np.array([last]), []
    for run in range(_WATCHED_RUNS):
        work = path(backend_for(setting).watched_run(_SEED, run), marks)
        counts = yield from part(work, run / _WATCHED_RUNS, (run + 1) / _WATCHED_RUNS)
        found.append(_FROM_PATHS[measure.quantity](counts, measure.opinion))
    if every_step:
        return max(found), str(max(found))
    low, middle, high = np.quantile(found, [0.05, 0.5, 0.95], method="nearest").tolist()
    return middle, f"{middle} ({low} to {high} in most runs)" if low < high else str(middle)


def _on_a_network(measure: Measure) -> Task[Reading]:
    setting, opinions, counts = measure.setting, [], []
    for run in range(_WATCHED_RUNS):
        population = backend_for(setting).watched_run(_SEED, run)
        population.go_to(round(measure.after * setting.N))
        opinions.append(population.opinions)
        counts.append(population.counts)
        yield run / _WATCHED_RUNS
    communities = communities_of(setting.links)
    if measure.quantity == "echo_chambers" and communities is not None:
        share = float(in_echo_chambers(communities, np.array(opinions)).mean())
        return share, f"{words.percent(share)} of runs"
    share = float(rival_share(setting.links, np.array(opinions)).mean())
    chance = float(rival_share_by_chance(np.array(counts)).mean())
    return share, f"{words.percent(share)} of links, where chance would give {words.percent(chance)}"


_ON_A_NETWORK = ("echo_chambers", "rival_links")
_AT_THE_START = {"shares": _shares, "move": _move, "switches": _switches, "heard": _heard}
_FROM_PATHS: dict[str, Callable[[np.ndarray, int], int]] = {
    "holders": lambda counts, opinion: int(counts[-1, opinion]),
    "most_holders": lambda counts, opinion: int(counts[:, opinion].max()),
    "largest": lambda counts, _: int(counts[-1].max()),
    "smallest": lambda counts, _: int(counts[-1].min()),
}
_FROM_SAMPLES: dict[str, Callable[[Samples, Measure], Time | float]] = {
    "median": lambda samples, _: samples.summary.median,
    "quickest_tenth": lambda samples, _: samples.quantile(0.1),
    "slowest_tenth": lambda samples, _: samples.quantile(0.9),
    "time_to_two": lambda samples, _: samples.summary.mean_to_two,
    "shortcut": lambda samples, _: samples.summary.shortcut_probability or 0.0,
    "leader_at_two": lambda samples, it: 1 - float(np.median(samples.minority_at_two)) / it.setting.N,
    "by_deadline": lambda samples, it: share_by(samples.log10_sweeps, Time.of(it.deadline or 0)),
    "unfinished": lambda samples, _: samples.summary.unfinished,
    "first_wins": lambda samples, it: float(np.mean(samples.winner == 1 + it.opinion)),
}
QUANTITIES = (*_FROM_SAMPLES, "mean", *_AT_THE_START, *_FROM_PATHS, "fewest", *_ON_A_NETWORK)
