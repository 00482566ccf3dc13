"""The page's sentences and numbers."""

import math
import re

import numpy as np

from dashboard.networks import CHOICES
from dashboard.palette import OPINIONS
from dashboard.protocol.messages import Status
from dashboard.state import State
from engine.backends import Offer, backend_for
from engine.chain.birth_death import birth_death
from engine.chain.fields import MAX_SWEEPS, format_options
from engine.chain.setting import Setting
from engine.chain.traps import LONG_STAY, Trap, trap
from engine.means.best import Mean
from engine.networks.mixing import ECHO_SHARE
from engine.networks.network import Network
from engine.results.display import counted
from engine.times import MoreThan, Time, amount
from engine.triangle.laws import critical_opinions

_RULES = {
    "voter": "An agent copies one voice that it has heard.",
    "three": "An agent follows the best of three voices.",
}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def label(setting: Setting) -> str:
    start = (
        f"c = {setting.c}, N = {setting.N}"
        if setting.is_even
        else f"from {','.join(map(str, setting.start))}"
    )
    return f"p = {setting.p:.12g}, {start}{options(setting)}"


def options(setting: Setting, form: str = ", {symbol} = {text}") -> str:
    """Those that are not the paper's. A cap is named only if it is not the default."""
    has_default_cap = setting.max_sweeps == MAX_SWEEPS.default
    return format_options(setting.values | ({"max_sweeps": None} if has_default_cap else {}), form)


def options_in_a_file_name(setting: Setting) -> str:
    return re.sub(
        r"[^\w.-]+", "-", options(setting, "_{name}{text}").replace("_network", "_").replace("=", "")
    )


def hearing(setting: Setting) -> str:
    if setting.network:  # from the number of links, since building a family takes a moment
        friends = float(f"{2 * setting.network.link_count(setting.N) / setting.N:.2g}")
        return f"Each has about {friends:g} friends"
    heard = float(f"{setting.mean_heard:.2g}")
    if heard < 0.95:
        return "Agents often hear nobody" if heard else "Agents hear nobody"
    who = "Each agent" if heard < 100 else "Each"  # one line, so that the controls below it stay put
    return f"{who} hears about {counted(round(heard), 'other')}"


def _share(share: float) -> str:
    return f"{100 * share:.10g}%"


def variant(setting: Setting) -> str:
    """Whatever differs from the paper's rules."""
    zealots = counted(sum(setting.zealot_counts), "zealot")
    parts = {
        "zealots": zealots.replace("zealot", "hub zealot") if "hubs" in str(setting.zealots) else zealots,
        "noise": f"noise {np.format_float_positional(setting.noise, trim='-')}",
        "rule": f"the rule “{setting.rule}”",
        "agreement": f"{_share(setting.agreement)} agreement",
    }
    return ", ".join(text for name, text in parts.items() if name in setting.options) or "As in the paper"


def goal(setting: Setting) -> str:
    return "consensus" if setting.agreement == 1 else f"{_share(setting.agreement)} agreement"


def contrast(setting: Setting, versus: str) -> str:
    """What tells one of two populations from the other."""
    return f"p = {setting.p:.12g}" if versus == "p" else f"c = {setting.c}"


def crowd(setting: Setting, versus: str) -> str:
    """The name of one of two populations."""
    if versus == "c":
        return f"{setting.c} opinions"
    if setting.p == 0.5:
        return "Hears both sides alike"
    return "Homophily: hears allies" if setting.p > 0.5 else "Heterophily: hears rivals"


def changed_minds(changes: int, turns: int) -> str:
    return f"{counted(changes, 'changed mind')} in {counted(turns, 'turn')}"


def powers(number: object) -> str:
    """A time or a formatted number as the page writes it: 5.38×10⁸, not 5.38e8. Never for a user's text."""
    return re.sub(
        r"(?<=\d)e\+?(-?\d+)", lambda power: "×10" + str(int(power[1])).translate(_RAISED), str(number)
    )


def sweeps(time: Time, compared: bool = True) -> str:
    """With `compared`, a long time is set against the clock."""
    return powers(f"{time} sweeps" + (f" ({time.in_words()})" if compared and time.log10 > 4 else ""))


def plain_sweeps(time: Time) -> str:
    """For a lesson: 23 million sweeps, where there is such a word."""
    return f"{amount(time.sweeps)} sweeps" if 6 <= time.log10 < 15 else sweeps(time, compared=False)


def readout(time: Time) -> str:
    """Short enough for a readout."""
    return f"over {time.bound}" if isinstance(time, MoreThan) else powers(time)


def method(mean: Mean) -> str:
    return ("estimated" if mean.method == "splitting" else mean.method) + ("" if mean.trusted else ", rough")


def interval(mean: Mean) -> str:
    return powers(f"{mean.low} to {mean.high}") if mean.has_interval else ""


def mean_against_median(median: Time, mean: Time | None) -> str:
    """Why a mean is far above the median, if it is."""
    if mean is None:
        return "Rare long runs may dominate the mean, so it is being worked out another way."
    if mean.log10 > median.log10 + 1:
        return "The mean is far above the median because some runs get stuck for vastly longer than the rest."
    return f"Half of the runs take over {sweeps(median)}." if median.log10 > 4 else ""


def clock(time: Time) -> str:
    return f"{time.sweeps:,.2f}" if time.log10 < 6 else powers(time)


def outlook(setting: Setting) -> str:
    """What to expect, from the exact depth of the traps at these settings."""
    if setting.why_never:
        where = (
            "" if setting.p == 1 or setting.zealots else " from this start"
        )  # a run under way may be past the tie
        return setting.never_in_words(where)
    if setting.is_variant and max(setting.start) >= setting.needed:
        return "Enough agents agree already, so a run ends at once."
    if len(setting.living) == 1:
        return "Everybody already agrees, and nobody can change."
    if setting.is_variant:
        return _outlook_of_a_variant(setting)
    if setting.network:
        return _outlook_among_friends(setting.network, setting.max_sweeps)
    if backend_for(setting).why_not(Offer.EXACT):
        return ""
    held = trap(setting.start, setting.listening)
    log_means = birth_death(setting.N, setting.listening).log_mean
    split = Time.from_log_steps(log_means[-1], setting.N)
    if held and held.kind == "tied" and held.wait > Time.of(3):
        return (
            "With so many equal camps nearly everyone hears a tie: "
            f"the first change takes about {sweeps(held.wait, compared=False)}."
        )
    if split < LONG_STAY:
        return "No stand-off lasts long at these settings, so expect one opinion to pull ahead and win."
    if setting.listening.sparse and len(setting.living) == 2:
        own = Time.from_log_steps(log_means[setting.living[0]], setting.N)
        outcome = f"these two camps need about {sweeps(own, compared=False)} to agree, on average"
    elif setting.listening.sparse and setting.p >= 0.5:
        outcome = f"change is slow: two level camps would need about {sweeps(split, compared=False)}"
    elif setting.p > 0.5 and held:
        outcome = "the camps stay nearly frozen until chance gives one a lead"
        if setting.is_even:
            outcome += ". Smaller camps give way sooner"
    elif setting.p > 0.5:
        outcome = "small camps give way first, and camps of similar size hold out"
    elif len(setting.living) > 2:
        outcome = _race_in_words(setting, split)
    elif held:
        outcome = f"the two camps hold each other level for about {sweeps(held.wait, compared=False)}"
    else:
        outcome = "only a clear lead can last, and this one should win soon"
    whom = "both sides alike" if setting.p == 0.5 else "their own side" if setting.p > 0.5 else "their rivals"
    how = "" if setting.p == 0.5 else "only " if setting.p == 0 else "mostly "
    return f"Agents hear {how}{whom}, so {outcome}."


def _outlook_of_a_variant(setting: Setting) -> str:
    sentences = [_RULES.get(setting.rule, "")]
    if setting.agreement < 1:
        sentences.append(f"A run ends when one opinion has {setting.needed:,} of the {setting.N:,} agents.")
    else:
        sentences.append("A run ends when all agree.")
    if setting.max_sweeps:
        sentences.append(f"It is stopped after {setting.max_sweeps:,} sweeps.")
    return " ".join(sentences).strip()


def _outlook_among_friends(network: Network, cap: int | None) -> str:
    meaning = f"{CHOICES[network.family].meaning} " if network.family else ""
    return f"{meaning}Agents hear only their friends. A run is stopped after {cap:,} sweeps."


def _race_in_words(setting: Setting, stand_off: Time) -> str:
    """Three or more opinions under heterophily. The threshold c* is for an even start at η = N."""
    either = (
        f"either one camp wins fast, or two lock in a stand-off of about {sweeps(stand_off, compared=False)}"
    )
    critical = round(critical_opinions(setting.p), 9)
    if setting.listening.sparse or not setting.is_even or critical >= State.param.c.bounds[1]:
        return either
    enough = math.floor(critical) + 1
    if setting.c >= enough:
        return f"two camps can get stuck. But from {enough} opinions on, the leader usually outruns that trap"
    return f"{either}. That is rare from c\u00a0=\u00a0{enough}" if setting.c > 3 else either


def status(alive: int, held: Trap | None) -> Status:
    if held is None:
        return _status(f"alive{alive}", f"{alive} opinions are left.")
    if held.wait.never:
        return stuck(held.until)
    if held.wait < Time.of(1):
        return _status("slow", "Few agents change: the next in about {}.", held.wait)
    how = {"tied": "by ties", "polarised": "stand-off"}.get(held.kind, held.kind)
    return _status("trapped", f"Trapped ({how}): expect {held.until} in about {{}}.", held.wait)


def stuck(reason: str) -> Status:
    return _status("stuck", f"Trapped for ever: {reason}.")


def not_yet(agreement: float) -> Status:
    return _status("open", f"No opinion has {_share(agreement)} yet.")


def going_on() -> Status:
    return _status("open", "It has agreed once, and keeps going.")


def echo_chambers() -> Status:
    return _status("echo", f"Echo chambers: each community has its own opinion ({ECHO_SHARE:.0%} or more).")


def unfinished(cap: Time, in_echo_chambers: bool) -> Status:
    how = "still in echo chambers" if in_echo_chambers else "with no agreement"
    return _status("unfinished", f"Stopped at the cap of {{}}, {how}.", cap)


def unfinished_runs(share: float, cap: int) -> str:
    return f"{percent(share)} of the runs had not agreed after {cap:,} sweeps, and were stopped."


def time_left(time: Time, kind: str) -> str:
    """A time that misses a whole number of sweeps, such as a goal of 10, is never rounded down to it."""
    if time.never:
        return "Time left: for ever."
    if isinstance(time, MoreThan):
        return f"{kind} time left: over {plain_sweeps(time.bound)}."
    over = "over " if str(time).endswith((".0", ".00")) and time.sweeps > float(str(time)) else ""
    return f"{kind} time left: {over}{plain_sweeps(time)}."


def victory(winner: int, time: Time, agreement: float = 1) -> Status:
    wins = "wins" if agreement == 1 else f"reaches {_share(agreement)}"
    return _status("won", f"Opinion {winner + 1} ({OPINIONS[winner].name}) {wins} after {{}}.", time)


def _status(kind: str, form: str, time: Time | None = None) -> Status:
    full, brief = (form if time is None else form.format(say(time)) for say in (sweeps, plain_sweeps))
    return {"kind": kind, "full": full, "brief": brief}


def percent(chance: float) -> str:
    """Never rounds to a certainty that is not one."""
    return "<1%" if 0 < chance < 0.005 else ">99%" if 0.995 <= chance < 1 else f"{chance:.0%}"
