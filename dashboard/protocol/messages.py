"""All that a page can be told. It is plain JSON, and the page never reads a text as markup."""

from collections.abc import Sequence
from typing import Any, Literal, NotRequired, TypedDict

from dashboard.protocol.encoding import Encoded, Packed

Columns = dict[str, list[Any]]
Button = Literal["reset", "step", "skip"]
StepKind = Literal["prediction", "task", "poll", "open", "text"]
CHANGED = 128  # a bit that no opinion uses: see `FrameBatch`


class Texts(TypedDict, total=False):
    """Each fills the elements that carry `data-text="NAME"`."""

    # The sidebar and the toasts
    hearing: str
    outlook: str
    own_network: str
    variant: str
    goal: str
    recording: str
    zipping: str
    # Live
    setting: str
    setting2: str
    contrast: str
    contrast2: str
    crowd: str
    crowd2: str
    runs: str
    median: str
    mean: str
    method: str
    interval: str
    exact: str
    remark: str
    by_deadline: str
    leaders: str
    # Theory and Sweep
    theory_hidden: str
    scaling_hidden: str
    frame: str
    threshold: str
    cost: str
    command: str
    loaded: str


class Flags(TypedDict, total=False):
    """Each becomes `data-NAME` on the body, for the style sheets."""

    warming: bool
    awaited: str
    recording: bool
    zipping: bool
    saving: bool
    # Live
    opinions: int
    side: int
    solved: bool
    laying: bool  # the network is being laid out
    # Theory, Scaling and Sweep
    three: bool
    scaled: bool
    plan: Literal["good", "bad", "pending"]
    fits: bool
    loading: bool
    refused: bool
    exported: bool
    single: bool
    drawn: bool


class DownloadPart(TypedDict):
    """Part of a file, in base64. `done` is the share of the file that has then come, if that is known."""

    name: str
    data: str
    first: bool
    last: bool
    done: float | None


class Side(TypedDict):
    """One population: its setting without the live fields, and its first counts. A mirror has 1 − p."""

    setting: dict[str, Any]
    counts: Sequence[int]
    mirrored: bool


class Scene(TypedDict):
    seed: int
    sides: list[Side]


class Status(TypedDict):
    """A kind, which changes rarely, and its sentence in full and in brief."""

    kind: str
    full: str
    brief: str


class End(TypedDict):
    log10: float
    clock: str
    skipped: bool
    agreed: bool  # if not, the cap has stopped the run
    can_go_on: bool


class FrameBatch(TypedDict):
    """Each frame's opinions are their difference (xor) from the frame before. A skip has a `rate` of 0.

    An agent who changed between the two, even if back again, also has the bit `CHANGED`. `changes` is a
    running count of the steps that changed a mind, of which only the differences mean anything.
    On a network, each frame also has those who were `heard`, and the share of links between `rivals`.
    """

    rate: float
    steps: list[int]
    opinions: Packed
    changes: list[int]
    last: list[list[int]]
    status: dict[int, Status]
    end: End | None
    zealots: NotRequired[list[int]]
    heard: NotRequired[list[list[int]]]
    rivals: NotRequired[list[float]]


class NetworkPicture(TypedDict):
    """`places` and `links` hold one pair after another. See `Layout` in engine/networks/layout.py."""

    network: str
    names: list[str]
    places: list[float]
    links: list[int]
    wraps: bool


class NetworkRead(TypedDict):
    """What has become of an uploaded file: the network's `name`, or else a `problem`."""

    name: str
    problem: str


class TimeLeft(TypedDict):
    """By the name of its question. The `mean` is in sweeps, where it is known exactly."""

    name: str
    text: str
    mean: float | None


class Picture(TypedDict):
    """A map for the Live tab's triangles: its layers, the heat map's colours, and its largest rate."""

    layers: dict[str, Columns]
    palette: list[str]
    top: str


class Curve(TypedDict):
    """The chance `y` of consensus by each log10 time `x`, and the `chance` by the deadline.

    It has a `cap` if some of its runs were stopped there, and then says nothing of later times.
    """

    label: str
    x: list[float]
    y: list[float]
    setting: NotRequired[str]
    runs: NotRequired[int]
    band: NotRequired[float]
    cap: NotRequired[float]
    chance: NotRequired[float | None]


class Sampled(TypedDict):
    subject: str
    curves: list[Encoded[Curve] | None]
    deadline: float | None


class Solved(TypedDict):
    exact: Encoded[Curve] | None
    reference: Encoded[Curve] | None


class Axis(TypedDict):
    """With `log`, positions are log10 values. `ticks` names chosen positions."""

    label: str
    low: float
    high: float
    log: NotRequired[bool]
    percent: NotRequired[bool]
    ticks: NotRequired[dict[float, str] | None]


class Drawing(TypedDict):
    layers: dict[str, Columns]
    palette: Sequence[str]
    legend: list[Any]
    x: Axis | None
    y: Axis | None


class Figure(TypedDict):
    """How far a figure is, and the words around it."""

    state: Literal["empty", "partial", "ready"]
    method: str
    status: str
    note: str


class Unavailable(TypedDict):
    """What cannot be had of this setting, each with the reason by its name."""

    figures: dict[str, str]
    panes: dict[str, str]
    controls: dict[str, str]


class Piece(TypedDict):
    """Formatted text is a list of these. "open" and "close" stand around the content of an element.

    `value` is the words, or the element's tag. `more` is a term's meaning, or a link's address.
    """

    kind: Literal["words", "term", "open", "close"]
    value: str
    more: str


class LessonStep(TypedDict):
    """See dashboard/teaching/lessons/lesson.py. `extras` has the defaults of what only it sets."""

    kind: StepKind
    controls: dict[str, Any]
    extras: dict[str, Any]
    text: str
    question: str
    choices: list[str]
    answer: int
    measures: int
    explanation: str
    task: str
    goal: dict[str, tuple[float, float]] | None
    paused: bool
    panes: list[str] | None
    shown: list[str] | None
    opinion_names: list[str]
    crowd_names: list[str]
    formatted: dict[str, list[Piece]]


class Lesson(TypedDict):
    name: str
    version: str
    title: str
    course: str
    steps: list[LessonStep]


class Measured(TypedDict):
    """Until it is `done`, some of its lines only say that they are being measured."""

    lesson: str
    step: int
    lines: list[str]
    method: str
    done: bool


class Invitation(TypedDict):
    link: str
    qr: str


class ClassStep(TypedDict):
    """`round` counts how often the lesson has been begun, and `version` is that of the class's copy of it."""

    lesson: str
    step: int
    round: int
    version: str


class Race(TypedDict):
    number: int
    controls: dict[str, Any]


class OwnRun(TypedDict):
    index: int
    landed: bool


class ClassCurve(Race):
    runners: int
    times: list[float]
    unfinished: int
    cap: float | None  # in log10 sweeps


class TeacherPanel(TypedDict):
    joined: int
    answered: int
    scores: list[int]
    written: list[str]  # the answers to an open question, in alphabetical order
    curve: ClassCurve | None  # of this step's latest race, which may have ended
    races: int
    timed: bool  # some race has times to save
    begun: bool  # some lesson has been led
    edited: bool  # the lesson's file is no longer the class's copy
    unsaved: str  # why the class is not being kept on disk
    warning: str  # what a restart has lost


class Classroom(TypedDict):
    """The `tally` comes with Reveal, and `shown` has the open answers that the teacher has chosen.

    A student has a `vote`, `score`, `written` answer and `run`, and the teacher a `panel`.
    """

    leading: bool
    position: ClassStep | None
    tally: list[int] | None
    shown: list[str]
    race: Race | None
    written: str
    vote: int | None
    score: int | None
    run: OwnRun | None
    panel: TeacherPanel | None


class Tables(TypedDict, total=False):
    """Messages that have entries by name, of which only those that changed are sent."""

    texts: Texts
    flags: Flags
    values: dict[str, Any]  # by parameter
    options: dict[str, list[tuple[str, str]]]  # by parameter: the values and labels of its menu
    batches: dict[str, Encoded[FrameBatch]]  # by the name of its question
    maps: dict[str, Encoded[Picture]]  # by side
    layouts: dict[str, dict[str, Any]]  # by figure, as are the next two
    drawings: dict[str, Drawing]
    figures: dict[str, Figure]
    lessons: dict[str, Lesson | None]  # by name, with None for one that has gone


class Message(Tables, total=False):
    fresh: bool  # this session is new, and knows only what the page has said to it
    note: str
    link: str
    python: str  # that draws a figure
    download: DownloadPart
    scene: Scene
    network: Encoded[NetworkPicture] | None
    network_read: list[NetworkRead]
    missing_networks: list[str]  # that the settings name, and that the page should send again
    unavailable: Unavailable
    restart: bool
    press: Button  # on behalf of Python
    watched: bool  # whether anything in Python follows the run
    time_left: TimeLeft
    sampled: Sampled
    solved: Solved
    pinned: list[Encoded[Curve] | None]  # None until a pin has its first runs
    measured: Measured
    results: list[Measured]  # that the page asked for
    progress: float  # of the sweep
    accepted: bool  # whether the table that was being loaded is now shown
    invitation: Invitation
    classroom: Classroom
    wrong_key: str
