"""Whether a step offers what its goal needs, so that its author hears of it before a student is stuck."""

import math
from collections.abc import Collection, Iterator

from dashboard.fields import setting_of
from dashboard.state import SETTING_NAMES, State
from dashboard.teaching.lessons.lesson import LessonStep

_OF_THE_CURVES = ("median", "by_deadline", "speed_up")
_WHOLE = ("c", "N", "eta", "steps", "switches", "opinions", "converted")
_CHANGED_BY = {
    "c": ("c", "start"),
    "N": ("N", "start"),
    "eta": ("eta", "N"),
}  # and any other by its own control


def obstacles(step: LessonStep, shown: Collection[str] | None) -> list[str]:
    """What keeps each part of its goal from being met, with these controls. None is all of them."""
    found = (next(_obstacles(step, shown, name, *bounds), "") for name, bounds in (step.goal or {}).items())
    return [words for words in found if words]


def _obstacles(
    step: LessonStep, shown: Collection[str] | None, name: str, low: float, high: float
) -> Iterator[str]:
    def offers(*controls: str) -> bool:
        return shown is None or any(control in shown for control in controls)

    def has_pane(pane: str) -> bool:
        return step.panes is None or pane in step.panes

    values = step.controls
    if high < 0 or (name in _WHOLE and math.ceil(low) > high):
        yield f"{name} can never have such a value"
    if name in SETTING_NAMES:
        least, most = State.param[name].bounds
        own = getattr(setting_of(values), name)
        if high < least or low > most:
            yield f"the slider for {name} goes only from {least} to {most}"
        if not low <= own <= high and not offers(*_CHANGED_BY.get(name, (name,))):
            yield f"it needs {name} among the controls"
    if name == "time_left" and setting_of(values).max_sweeps:
        yield "time_left needs an exact mean, which these settings do not have"
    if name in _OF_THE_CURVES and not has_pane("times"):
        yield f"{name} needs times among the panes"
    if name == "by_deadline" and values["deadline"] is None and "deadline" not in (shown or ()):
        yield "by_deadline needs a deadline in set"
    if name == "speed_up" and not values["compare"] and "compare" not in (shown or ()):
        yield "speed_up needs compare = true in set"
    if name in _OF_THE_CURVES and not offers(*SETTING_NAMES, "friends", "deadline", "compare"):
        yield f"{name} needs a control that changes it, such as p or c"
    if name in ("steps", "switches") and low > 0 and not offers("step"):
        yield f"{name} needs step among the controls"
    if name == "converted" and low > 0 and not (offers("persuade") and has_pane("agents")):
        yield "converted needs persuade among the controls, and agents among the panes"
    if name == "opinions" and (high < 1 or (low > values["c"] and not offers("c", "start"))):
        yield f"there are from 1 to {values['c']} opinions"
    must_move = (name == "sweeps" and low > 0) or (
        name == "opinions" and high < values["c"] and not offers("c", "start", "persuade")
    )
    if must_move and step.paused and not offers("play", "step", "skip"):
        yield f"{name} needs play, step or skip among the controls, since the step begins paused"
