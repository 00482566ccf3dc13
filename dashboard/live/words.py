"""The Live tab's sentences."""

import re

from dashboard.live.player import Watched
from dashboard.plots.palette import OPINIONS
from engine.exact.moments import exact
from engine.population import Population, Step
from engine.setting import Setting
from engine.tasks import finish
from engine.times import Time

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_SHALLOW = Time.of(20)


def label(setting: Setting) -> str:
    even = setting.start == Setting(setting.p, setting.c, setting.N).start
    start = f"c = {setting.c}, N = {setting.N}" if even else f"from {','.join(map(str, setting.start))}"
    return f"p = {setting.p:.12g}, {start}"


def sweeps(time: Time, compared: bool = True) -> str:
    """As a sentence wants it: powers of ten written out, and a long time set against the clock."""
    text = f"{time} sweeps"
    if compared and time.log10 > 4:
        text += f" ({time.in_words()})"
    return re.sub(r"(?<=\d)e(\d+)", lambda power: "×10" + power[1].translate(_RAISED), text)


def outlook(setting: Setting) -> str:
    """What to expect, from the exact depth of the traps at these settings."""
    if setting.why_never:
        where = "" if setting.p == 1 else " from this start"  # a run under way may be past the tie
        return f"Consensus never comes{where}: {setting.why_never}."
    if len(setting.living) == 1:
        return "Everybody already agrees, and nobody can change."
    trap = Population(setting, seed=0).trap()
    split = finish(exact(Setting(setting.p, 2, setting.N))).mean
    if trap and trap.kind == "tied" and trap.wait > Time.of(3):
        return (
            "With so many equal camps nearly everyone hears a tie: "
            f"the first change takes about {sweeps(trap.wait, compared=False)}."
        )
    if split < _SHALLOW:
        return "No stand-off lasts long at these settings, so expect one opinion to pull ahead and win."
    if setting.p > 0.5 and trap:
        outcome = "the camps stay nearly frozen until chance gives one a lead"
    elif setting.p > 0.5:
        outcome = "small camps give way first, and camps of similar size hold out"
    elif len(setting.living) > 2:
        outcome = (
            f"either one camp wins fast, or two lock in a stand-off of about {sweeps(split, compared=False)}"
        )
    elif trap:
        outcome = f"the two camps hold each other level for about {sweeps(trap.wait, compared=False)}"
    else:
        outcome = "only a clear lead can last, and this one should win soon"
    return f"Agents mostly hear {'their own side' if setting.p > 0.5 else 'their rivals'}, so {outcome}."


def status(watched: Watched, brief: bool) -> tuple[str, str]:
    """A kind, which changes rarely, and the sentence for it."""
    population, trap = watched.population, watched.trap
    if (winner := population.winner) is not None:
        how = (
            " Skipped ahead exactly."
            if watched.skipped
            else " p changed on the way."
            if watched.mixed
            else ""
        )
        name, time = OPINIONS[winner].name, sweeps(population.time, not brief)
        return "won", f"Opinion {winner + 1} ({name}) wins after {time}.{how}"
    if trap is None:
        alive = int((population.counts > 0).sum())
        return f"alive{alive}", f"{alive} opinions are in the race."
    if trap.wait.never:
        return "trapped", f"Trapped for ever: {trap.until}."
    how = "by ties" if trap.kind == "tied" else trap.kind
    return "trapped", f"Trapped ({how}): expect {trap.until} in about {sweeps(trap.wait, not brief)}."


def tally(step: Step) -> str:
    loudest = sorted(range(len(step.heard)), key=lambda d: -step.heard[d])
    named = [d for d in sorted(loudest[:3]) if step.heard[d] or len(step.heard) <= 3]
    parts = [f"{step.heard[d]} {OPINIONS[d].name}" for d in named]
    if rest := sum(step.heard[d] for d in loudest[3:]):
        parts.append(f"{rest} mixed")
    own = OPINIONS[step.before].name
    if step.after != step.before:
        outcome = f"turns {OPINIONS[step.after].name}"
    else:
        outcome = "a tie: stays" if step.heard[loudest[0]] == step.heard[loudest[1]] else f"stays {own}"
    heard = ", ".join(parts) if any(step.heard) else "nobody"
    return f"{own.capitalize()} agent heard {heard}: {outcome}."


def percent(chance: float) -> str:
    """Never rounds to a certainty that is not one."""
    return "<1%" if 0 < chance < 0.005 else ">99%" if 0.995 <= chance < 1 else f"{chance:.0%}"
