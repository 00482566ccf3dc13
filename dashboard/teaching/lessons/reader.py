"""From the tables of a lesson file to a lesson."""

from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

from dashboard.state import SETTABLE, State, refuse
from dashboard.teaching.lessons.feasibility import obstacles
from dashboard.teaching.lessons.goals import Goal, read_goal
from dashboard.teaching.lessons.lesson import CONTROLS, PANES, SHOWN, Lesson, LessonStep
from dashboard.teaching.lessons.measures import QUANTITIES, Measure
from dashboard.teaching.lessons.mistakes import NO_COMMA, Mistake, line_of, odd_headers
from engine.chain.fields import OPTIONS
from engine.parsing import Quantity, plain, read_choice
from engine.parsing.numerals import is_number
from engine.util.errors import InputError, clipped, whole_number

_KEYS = (
    "set",
    "panes",
    "controls",
    "text",
    "question",
    "choices",
    "answer",
    "measure",
    "explain",
    "task",
    "goal",
)
_SYMBOLS = {option.symbol: option.name for option in OPTIONS}
_OTHER_NAMES = {
    "ecdf": "times",
    "w": "map",
    "regions": "map",
    "trajectory": "triangle",
    "pause": "play",
    **_SYMBOLS,
}
_SETTABLE = {name.lower(): name for name in SETTABLE} | _SYMBOLS
_AFTER = Quantity("after", 0, 100)


class Reader:
    """`slips` are worth a warning, such as a line with no effect, but the lesson still opens."""

    def __init__(self, text: str) -> None:
        self.slips: list[Mistake] = []
        self._text, self._step = text, 0

    def lesson(self, source: dict[str, Any]) -> Lesson:
        if headers := odd_headers(self._text):
            self.slips.append(
                Mistake(headers[0], "this was read as [[step]]: write every step's heading alike")
            )
        with self._at(_repeated_key(source) or "title"):
            source = _table(source, "the file")
        for key in filter(source.__contains__, _KEYS):
            self._slip(key, f"{key} belongs to a step: put a line with [[step]] above it")
        for key in filter(_SETTABLE.__contains__, source.keys() - {"step"}):
            self._slip(key, f"{key} has no effect there: move it into a step's set = {{ … }}")
        with self._at("step"):
            if not isinstance(entries := source.get("step"), list):
                raise InputError("each step must begin with the line [[step]], in two pairs of brackets")
            whole_number("the number of steps", len(entries), *State.param.step.bounds)
        with self._at("title"):
            title = _text(source, "title")
        return Lesson(title, tuple(self._read_step(number, entry) for number, entry in enumerate(entries, 1)))

    def _read_step(self, number: int, entry: Any) -> LessonStep:
        self._step = number
        with self._at(_repeated_key(entry)):
            entry = _table(entry, "it")
        self._note_strays(entry)
        asks = "task" not in entry or bool(entry.keys() & {"question", "choices", "answer"})
        if not asks:
            entry = {"text": "", "question": "", "choices": []} | entry
        entry = {"set": {}, "measure": [], "explain": "", "task": ""} | entry
        words = {}
        for key in ("text", "question", "explain", "task"):
            with self._at(key):
                words[key] = _text(entry, key)
        with self._at("set"):
            controls = _checked({}, _table(entry["set"], "set"))
        with self._at("choices"):
            choices = _choices(entry)
        with self._at("answer"):
            answer = _answer(entry, choices) if asks else -1
        with self._at("measure"):
            measures = tuple(
                _measure(_table(each, "a measure"), controls) for each in _list(entry, "measure")
            )
        with self._at("panes"):
            if (panes := _names(entry, "panes", PANES)) == ():
                raise InputError("panes must name at least one")
        with self._at("controls"):
            shown = _names(entry, "controls", SHOWN)
        paused = not controls.pop("playing", True)
        step = LessonStep(
            *(controls, words["text"], words["question"], choices, answer, measures, words["explain"]),
            *(words["task"], self._goal(entry, asks), paused, panes, shown),
        )
        for obstacle in obstacles(step, shown):
            self._slip("goal", f"the goal cannot be reached: {obstacle}")
        return step

    def _goal(self, entry: dict[str, Any], asks: bool) -> Goal | None:
        if "goal" not in entry:
            return None
        if asks or not isinstance(entry["goal"], dict):
            self._slip("goal", "goal has no effect: it needs a task, and a form such as { opinions = 1 }")
            return None
        with self._at("goal"):
            return read_goal(entry["goal"])

    def _note_strays(self, entry: dict[str, Any]) -> None:
        """Any other key is the teacher's own remark."""
        for key in (key for key in entry if key not in _KEYS):
            if key in _SETTABLE and key not in ("step", "lesson"):
                example = f"set = {{ {_SETTABLE[key]} = … }}"
                self._slip(key, f"{_SETTABLE[key]} has no effect there: move it inside set, as in {example}")
            elif meant := [near for near in get_close_matches(key, _KEYS, 1, 0.7) if near not in entry]:
                self._slip(key, f"{key} is not a key of a step: did you mean {meant[0]}?")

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


def _names(entry: dict[str, Any], key: str, known: tuple[str, ...]) -> tuple[str, ...] | None:
    if key not in entry:
        return None
    given = entry[key].replace(",", " ").split() if isinstance(entry[key], str) else _list(entry, key)
    if any(NO_COMMA.search(str(name)) for name in given):
        raise InputError(f"put a comma between each two of {key}")
    meant = (_OTHER_NAMES.get(str(name).lower(), name) for name in given)
    return tuple(dict.fromkeys(read_choice(f"each of {key}", name, known) for name in meant))


def _choices(entry: dict[str, Any]) -> tuple[str, ...]:
    choices = tuple(map(str, _list(entry, "choices")))
    if any(map(NO_COMMA.search, choices)):
        raise InputError("put a comma between each two choices")
    return choices


def _answer(entry: dict[str, Any], choices: tuple[str, ...]) -> int:
    """From 0. It is given by its place among the choices, or by its words."""
    if "answer" not in entry:
        raise InputError("answer is missing: give the right choice's place, as in answer = 1")
    given, place = entry["answer"], Quantity("answer", 1, len(choices), whole=True)
    if not isinstance(given, str) or (worded := _choice_in_words(given, choices)) is None:
        if isinstance(given, str) and not is_number(plain(given).strip()):
            raise InputError(
                f"answer {clipped(given)!r} is none of the choices: give its words, or its place"
            )
        return int(place.read(given)) - 1
    if given.isdecimal() and 1 <= int(given) <= len(choices) and int(given) != worded + 1:
        raise InputError(f"answer {given!r} could be choice {given} or choice {worded + 1}: drop the quotes")
    return worded


def _choice_in_words(given: str, choices: tuple[str, ...]) -> int | None:
    """Letter case, blanks and a full stop do not matter, unless they are all that tells two choices apart."""

    def loosely(words: str) -> str:
        return " ".join(plain(words).casefold().split()).rstrip(".!")

    if given in choices:
        return choices.index(given)
    alike = [place for place, choice in enumerate(choices) if loosely(choice) == loosely(given)]
    return alike[0] if len(alike) == 1 else None


def _measure(entry: dict[str, Any], controls: dict[str, Any]) -> Measure:
    quantity = read_choice("show", _text(entry, "show"), QUANTITIES)
    settings = {
        key: value for key, value in entry.items() if key not in ("label", "show", "opinion", "after")
    }
    state = State(**_checked(controls, settings))
    if quantity == "by_deadline" and state.deadline is None:
        raise InputError("by_deadline needs a deadline")
    if quantity == "fewest" and (state.c > 3 or state.N > 900):
        raise InputError("fewest needs c = 2 or 3, and N up to 900")
    opinion = int(Quantity("opinion", 1, state.c, whole=True).read(entry.get("opinion", 1))) - 1
    after = _AFTER.read(entry.get("after", 10), point_is_decimal=True)
    return Measure(_text(entry, "label"), quantity, state.setting, state.deadline, opinion, after)


def _checked(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    for name in changes.keys() - _SETTABLE.keys():
        raise InputError(f"{name} is not a control")
    if any(name != "sweep_out" and "=" in str(value) for name, value in changes.items()):
        raise InputError("put a comma between each two settings")
    state, changes = State(**base), {_SETTABLE[name]: value for name, value in changes.items()}
    refuse(state.change(changes, point_is_decimal=True))
    return {name: getattr(state, name) for name in (*CONTROLS, *base, *changes)}


def _table(value: object, what: str) -> dict[str, Any]:
    """With its keys in lower case."""
    if not isinstance(value, dict):
        raise InputError(f"{what} needs curly brackets around its parts, as in {{ p = 0.3, c = 2 }}")
    table = {key.strip().lower(): item for key, item in value.items()}
    if len(table) < len(value):
        raise InputError(f"{what} has the same key twice, in different letter case")
    return table


def _repeated_key(table: object) -> str:
    """The first key that an earlier one equals but for letter case, or an empty text."""
    keys = list(table) if isinstance(table, dict) else []
    lower = [key.strip().lower() for key in keys]
    return next((key for at, key in enumerate(keys) if lower[at] in lower[:at]), "")


def _list(table: dict[str, Any], key: str) -> list[Any]:
    if key not in table:
        raise InputError(f"{key} is missing: add a line such as {key} = [ … ]")
    if not isinstance(found := table[key], list):
        raise InputError(f"{key} needs square brackets around its parts, and commas between them")
    return found


def _text(table: dict[str, Any], key: str) -> str:
    if not isinstance(found := table.get(key), str):
        raise InputError(f'{key} {"needs quotes" if key in table else "is missing"}: write {key} = "…"')
    return " ".join(found.split())
