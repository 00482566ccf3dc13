"""All that a page can ask for. `NewSeed` is "new-seed" in the scripts and the templates.

Actions come from a browser. `read` checks their types, and whoever handles one checks its values.
"""

import re
from dataclasses import dataclass
from types import UnionType
from typing import Any, Literal, TypedDict, TypeVar, dataclass_transform, get_args, get_origin, is_typeddict

from dashboard.protocol.messages import ClassStep
from engine.util.errors import InputError

A = TypeVar("A")
BY_NAME: dict[str, type] = {}


@dataclass_transform(frozen_default=True)
def action(kind: type[A]) -> type[A]:
    BY_NAME[re.sub(r"(?<=.)(?=[A-Z])", "-", kind.__name__).lower()] = kind
    return dataclass(frozen=True)(kind)


def read(message: object) -> object:
    """The action in `{"do": NAME, FIELD: VALUE, …}`."""
    fields = dict(message) if isinstance(message, dict) else {}
    if kind := BY_NAME.get(str(fields.pop("do", None))):
        wanted = kind.__annotations__
        if fields.keys() == wanted.keys() and all(_fits(fields[name], wanted[name]) for name in wanted):
            return kind(**fields)
    raise InputError("The server did not understand the page: reload it.")


def _fits(value: object, annotation: Any) -> bool:
    if type(value) is annotation:
        return True
    if isinstance(annotation, UnionType):
        return any(_fits(value, option) for option in get_args(annotation))
    if get_origin(annotation) is Literal:
        return value in get_args(annotation)
    if get_origin(annotation) is list:
        (item,) = get_args(annotation)
        return isinstance(value, list) and all(_fits(each, item) for each in value)
    if is_typeddict(annotation):
        required, wanted = annotation.__required_keys__, annotation.__annotations__
        return (
            isinstance(value, dict)
            and value.keys() == required
            and all(_fits(value[name], wanted[name]) for name in value)
        )
    return type(value) in ((int, float) if annotation is float else (get_origin(annotation) or annotation,))


# Every tab


@action
class Set:
    """Parameters of the state, as they were chosen or typed."""

    values: dict[str, Any]


@action
class Look:
    """`calm` is whether the user asked their system for reduced motion."""

    hidden: bool
    calm: bool


@action
class NextPart: ...


@action
class CancelDownloads: ...


@action
class Handout: ...


@action
class CancelHandout: ...


@action
class UploadNetwork:
    """`deflated` is in base64. A file that is sent `again` is only kept, and does not become the network."""

    file: str
    deflated: str
    largest_piece: bool
    again: bool


@action
class ForgetNetwork:
    """The page does not have this missing network either."""

    name: str


# The Live tab


@action
class GetFrames:
    """For the frames of a watched run from `step` on. `opinions` is in base64, or None at the start."""

    name: str
    side: int
    index: int
    seed: int
    setting: dict[str, Any]
    speed: int
    step: int
    opinions: str | None
    soon: bool
    skip: bool
    endless: bool  # it keeps going after agreement


@action
class TimeLeft:
    """For a population at these `counts`. A network also needs `zealots`, and `opinions` in base64."""

    name: str
    counts: list[int]
    opinions: str | None
    zealots: list[int]
    setting: dict[str, Any]


@action
class Position:
    """Where the run on screen stands, for a `Dashboard`. After a skip, `log10` is that of its time."""

    seed: int
    setting: dict[str, Any]
    number: int
    step: int
    log10: float | None
    counts: list[int]


@action
class StartAt:
    x: float
    y: float


@action
class NewSeed: ...


@action
class Reset: ...


@action
class DownloadRuns: ...


@action
class Pin:
    """Keep the curves of the settings on screen."""


@action
class Unpin: ...


# Figures


@action
class ShowFigures:
    """Those that a lesson shows on the Live tab."""

    names: list[str]


@action
class DownloadData:
    figure: str


class Change(TypedDict):
    """What was done to a run at this step: new values of the `live` fields, such as p, or else `agents`
    turned to an `opinion` from 0.
    """

    step: int
    live: dict[str, Any] | None
    agents: list[int]
    opinion: int


class Watched(TypedDict):
    """All that it takes to play a run again, up to where it stands. Its `setting` is that at its start."""

    setting: dict[str, Any]
    seed: int
    index: int
    changes: list[Change]
    step: int
    skipped: bool
    endless: bool


class ShownSide(TypedDict):
    """One population on the Live tab: its run, the runs before it, and what its panes show of the run."""

    run: Watched
    earlier: list[Watched]
    counts: list[int]
    corners: list[int]
    log10: float | None  # the run's time, unless it belongs to no one setting


class StepShown(TypedDict):
    """The agent who has just listened, those whom it heard, and the sentence about that."""

    listener: int
    heard: list[int]
    tally: str


@action
class Save:
    """`zoom` is empty, or left, right, bottom and top. Only the Live tab has `sides` and a `step`."""

    figure: str
    form: Literal["svg", "pdf", "png", "python"]
    zoom: list[float]
    sides: list[ShownSide]
    step: StepShown | None


@action
class DownloadPaths:
    sides: list[ShownSide]


@action
class Tap:
    figure: str
    x: float
    y: float


# The tab for sweeps


@action
class Around:
    """Centre the plan on the sliders."""


@action
class Preview: ...


@action
class RunSweep: ...


@action
class CancelSweep: ...


@action
class Upload:
    """`deflated` is in base64, or None for a file that is too large to send."""

    name: str
    deflated: str | None


@action
class Zip: ...


@action
class CancelZip: ...


# Lessons


class LessonVersion(TypedDict):
    name: str
    version: str


@action
class HaveLessons:
    """Those that the page has. It is sent any that differ from the server's."""

    versions: list[LessonVersion]


class StepName(TypedDict):
    lesson: str
    step: int


@action
class Measure:
    """For the results of steps that are no longer on screen."""

    steps: list[StepName]


# A class. `at` is the step that the sender saw. Whatever only the teacher may do carries the key.


@action
class Join:
    browser: str


@action
class Vote:
    choice: int
    at: ClassStep


@action
class Score:
    """The page has reached the goal of free play, after so many conversions."""

    converted: int
    at: ClassStep


@action
class Write:
    """The answer to an open question. It replaces the browser's earlier one, even if it is empty."""

    text: str
    at: ClassStep


@action
class Land:
    """The page has shown the end of its run in Everyone run one."""


@action
class Teach:
    key: str


@action
class Lead:
    """An empty `lesson` closes the one that is open. `anew` begins a new round, from the lesson's file."""

    key: str
    lesson: str
    step: int
    anew: bool
    at: ClassStep | None


@action
class Reveal:
    key: str
    at: ClassStep


@action
class ShowAnswer:
    """It names an open answer by its words, so a student cannot change what the teacher has chosen."""

    key: str
    text: str
    shown: bool
    at: ClassStep


@action
class Release:
    key: str
    released: bool


@action
class Race:
    """`races` is how many had begun, as the sender saw it."""

    key: str
    running: bool
    at: ClassStep | None
    races: int


@action
class Tallies:
    key: str


@action
class ClassTimes:
    key: str


@action
class DismissWarning:
    key: str
    warning: str
