"""From the tables of a lesson file to a lesson."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

from dashboard.fields import setting_of
from dashboard.protocol.messages import Piece, StepKind
from dashboard.state import State
from dashboard.teaching.lessons import formatting, values
from dashboard.teaching.lessons.feasibility import obstacles
from dashboard.teaching.lessons.goals import Goal, read_goal
from dashboard.teaching.lessons.lesson import PANES, SHOWN, Lesson, LessonStep
from dashboard.teaching.lessons.mistakes import Mistake, line_of, odd_headers
from dashboard.teaching.lessons.values import CONTROL_NAMES
from engine.chain.fields import default_agreement
from engine.parsing import read_flag
from engine.util.errors import InputError, whole_number

_PROMPTS: dict[StepKind, str] = {"prediction": "question", "task": "task", "poll": "poll", "open": "ask"}
_STEP_KEYS = ("set", "panes", "controls", "text", "choices", "answer", "measure", "explain", "goal")
_LONGEST_NAMES = {"opinions": 12, "crowds": 24}  # these keys may stand above the steps, or in one
_KEYS = (*_STEP_KEYS, *_PROMPTS.values(), *_LONGEST_NAMES)


class Reader:
    """`slips` are worth a warning, such as a line with no effect, but the lesson still opens.

    Any key that an earlier release did not know may be a teacher's own remark, so it can cause only a slip.
    """

    def __init__(self, text: str) -> None:
        self.slips: list[Mistake] = []
        self._text, self._step, self._markdown = text, 0, False
        self._common: dict[str, Any] = {}  # what every step sets
        self._names: dict[str, tuple[str, ...]] = dict.fromkeys(_LONGEST_NAMES, ())

    def lesson(self, source: dict[str, Any]) -> Lesson:
        if headers := odd_headers(self._text):
            self.slips.append(
                Mistake(headers[0], "this was read as [[step]]: write every step's heading alike")
            )
        with self._at(values.repeated_key(source) or "title"):
            source = values.table_of(source, "the file")
        for key in filter(source.__contains__, (*_STEP_KEYS, *_PROMPTS.values())):
            self._slip(key, f"{key} belongs to a step: put a line with [[step]] above it")
        for key in filter(CONTROL_NAMES.__contains__, source.keys() - {"step"}):
            self._slip(key, f"{key} has no effect there: move it into a step's set = {{ … }}")
        with self._at("step"):
            if not isinstance(entries := source.get("step"), list):
                raise InputError("each step must begin with the line [[step]], in two pairs of brackets")
            whole_number("the number of steps", len(entries), *State.param.step.bounds)
        with self._at("title"):
            title = values.words_of(source, "title")
        course = ""
        with self._forgiving("course"):
            course = values.words_of({"course": ""} | source, "course")
        with self._forgiving("markdown"):
            self._markdown = read_flag("markdown", source.get("markdown", False))
        self._names = self._names_in(source)
        slips, steps = list(self.slips), self._read_steps(entries)
        if (least := min(_agreements(steps))) < 1 or any(step.controls["agreement"] for step in steps):
            self.slips, self._common = slips, {"agreement": least}
            steps = self._read_steps(entries)
            self._require_agreement(steps, least)
        return Lesson(title, steps, course)

    def _read_steps(self, entries: list[Any]) -> tuple[LessonStep, ...]:
        return tuple(self._read_step(number, entry) for number, entry in enumerate(entries, 1))

    def _require_agreement(self, steps: tuple[LessonStep, ...], share: float) -> None:
        for number, step in enumerate(steps, 1):
            if other := set(_agreements([step])) - {share}:
                self._step = number
                words = (
                    f"agreement is {max(other):g}, and elsewhere {share:g}: a lesson must have one throughout"
                )
                raise self._mistake("set", words)

    def _read_step(self, number: int, entry: Any) -> LessonStep:
        self._step = number
        with self._at(values.repeated_key(entry)):
            entry = values.table_of(entry, "it")
        kind, names = _kind_of(entry), self._names_in(entry)
        self._note_strays(entry, kind)
        formatted = self._formatted(entry, kind)
        with self._at("set"):
            controls = values.controls_of(self._common, values.table_of(entry.get("set", {}), "set"))
        with self._at("choices"):
            choices = values.choices_of(entry) if kind in ("prediction", "poll") else ()
            if kind == "poll" and len(choices) < 2:
                raise InputError("a poll needs two choices or more")
        with self._at("answer"):
            answer = values.answer_of(entry, choices) if kind == "prediction" else -1
        with self._at("measure"):
            listed = values.list_of({"measure": []} | entry, "measure")
            tables = (values.table_of(each, "a measure") for each in listed)
            measures = tuple(values.measure_of(each, controls, names["opinions"]) for each in tables)
        with self._at("panes"):
            panes = values.names_of(entry, "panes", PANES)
        with self._at("controls"):
            shown = values.names_of(entry, "controls", SHOWN)
        if kind in ("poll", "open", "text") or panes == ():  # which show nothing that they do not name
            panes, shown = panes or (), shown or ()
        words = {key: formatting.plain_words(pieces) for key, pieces in formatted.items()}
        step = LessonStep(
            kind=kind,
            paused=not controls.pop("playing", True) or panes == (),
            controls=controls,
            text=words["text"],
            question=words["question"],
            choices=choices,
            answer=answer,
            measures=measures,
            explanation=words["explanation"],
            task=words["task"],
            goal=self._goal(entry, kind),
            panes=panes,
            shown=shown,
            opinion_names=names["opinions"],
            crowd_names=names["crowds"],
            formatted=formatted,
        )
        for obstacle in obstacles(step, shown):
            self._slip("goal", f"the goal cannot be reached: {obstacle}")
        return step

    def _formatted(self, entry: dict[str, Any], kind: StepKind) -> dict[str, list[Piece]]:
        """By the step's fields. A poll's words are its `question`, and an open question's are its `task`."""
        keys = {
            "text": "text",
            "question": "poll" if kind == "poll" else "question",
            "task": "ask" if kind == "open" else "task",
            "explanation": "explain",
        }
        required = {"prediction": ("text", "question"), "text": ("text",)}.get(kind, ())
        found = {}
        for field, key in keys.items():
            with self._at(key):
                text = values.text_of(entry if key in required else {key: ""} | entry, key)
            found[field] = formatting.pieces_of(text, self._markdown, field in ("text", "explanation"))
            for term in formatting.unknown_terms(text):
                self._slip(key, f"[[{term}]] is not in the glossary, so it stays as it is")
        return found

    def _names_in(self, table: dict[str, Any]) -> dict[str, tuple[str, ...]]:
        """Where it gives none, they are the lesson's. An empty list goes back to the usual ones."""
        names = dict(self._names)
        for key in filter(table.__contains__, names):
            with self._forgiving(key):
                names[key] = (
                    () if table[key] == [] else values.given_names_of(table, key, _LONGEST_NAMES[key])
                )
        return names

    def _goal(self, entry: dict[str, Any], kind: StepKind) -> Goal | None:
        if "goal" not in entry:
            return None
        if kind != "task" or not isinstance(entry["goal"], dict):
            self._slip("goal", "goal has no effect: it needs a task, and a form such as { opinions = 1 }")
            return None
        with self._at("goal"):
            return read_goal(entry["goal"])

    def _note_strays(self, entry: dict[str, Any], kind: StepKind) -> None:
        """Any other key is the teacher's own remark."""
        for key in entry:
            if key in CONTROL_NAMES and key not in ("step", "lesson"):
                name = CONTROL_NAMES[key]
                self._slip(
                    key, f"{name} has no effect there: move it inside set, as in set = {{ {name} = … }}"
                )
            elif key in ("poll", "ask") and key != _PROMPTS.get(kind):
                self._slip(key, f"{key} has no effect beside {_PROMPTS[kind]}: give it a step of its own")
            elif key == "answer" and kind == "poll":
                self._slip(key, "a poll has no right answer: remove answer, or write question for poll")
            elif key not in _KEYS:
                for meant in set(get_close_matches(key, _KEYS, 1, 0.7)) - entry.keys():
                    self._slip(key, f"{key} is not a key of a step: did you mean {meant}?")

    def _slip(self, key: str, words: str) -> None:
        self.slips.append(self._mistake(key, words))

    def _mistake(self, key: str, words: str) -> Mistake:
        place = f"in step {self._step}, " if self._step else ""
        return Mistake(line_of(self._text, self._step, key), place + words)

    @contextmanager
    def _at(self, key: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self._mistake(key, str(error)) from None

    @contextmanager
    def _forgiving(self, key: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._slip(key, str(error))


def _agreements(steps: Iterable[LessonStep]) -> list[float]:
    """The shares that they ask for, or else those that their settings and their controls would give."""
    given: list[float] = []
    implied: list[float] = []
    for step in steps:
        for setting in (setting_of(step.controls), *(measure.setting for measure in step.measures)):
            (given if setting.agreement_is_given else implied).append(setting.agreement)
        implied.append(default_agreement(dict.fromkeys(step.shown or (), True)))
    return given or implied


def _kind_of(entry: dict[str, Any]) -> StepKind:
    """A step with half of a prediction is one, so that its author is told what is missing."""
    if "question" not in entry and "task" not in entry:
        if "poll" in entry:
            return "poll"
        if "ask" in entry and "answer" not in entry and "choices" not in entry:
            return "open"
    if entry.keys() & {"question", "choices", "answer"}:
        return "prediction"
    return "task" if "task" in entry else "text"
