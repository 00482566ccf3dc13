"""Reads the value of each key in a lesson file. A bad one raises an error that says what to write."""

from typing import Any

from dashboard.fields import OPTIONS
from dashboard.state import SETTABLE, State, refuse
from dashboard.teaching.lessons.lesson import CONTROLS
from dashboard.teaching.lessons.measures import QUANTITIES, Measure, why_not
from dashboard.teaching.lessons.mistakes import NO_COMMA
from engine.parsing import Quantity, plain, read_choice
from engine.parsing.numerals import is_number
from engine.util.errors import InputError, clipped

_SYMBOLS = {option.symbol: option.name for option in OPTIONS}
_OTHER_NAMES = {
    "ecdf": "times",
    "w": "map",
    "regions": "map",
    "trajectory": "triangle",
    "pause": "play",
    **_SYMBOLS,
}
CONTROL_NAMES = {name.lower(): name for name in SETTABLE} | _SYMBOLS
_AFTER = Quantity("after", 0, 100)


def given_names_of(entry: dict[str, Any], key: str, longest: int) -> tuple[str, ...]:
    """The author's own names for the opinions or the crowds."""
    given = entry[key].split(",") if isinstance(entry[key], str) else entry[key]
    if not isinstance(given, list) or len(given) < 2:
        raise InputError(f'{key} needs two names or more, as in {key} = ["One", "Other"]')
    names = tuple(" ".join(str(name).split()) for name in given)
    if any(map(NO_COMMA.search, names)):
        raise InputError(f"put a comma between each two of {key}")
    if not all(0 < len(name) <= longest for name in names):
        raise InputError(f"each of {key} needs from 1 to {longest} characters, to fit its place")
    if len(set(map(str.casefold, names))) < len(names):
        raise InputError(f"two of {key} have the same name")
    return names


def names_of(entry: dict[str, Any], key: str, known: tuple[str, ...]) -> tuple[str, ...] | None:
    if key not in entry:
        return None
    given = entry[key].replace(",", " ").split() if isinstance(entry[key], str) else list_of(entry, key)
    if any(NO_COMMA.search(str(name)) for name in given):
        raise InputError(f"put a comma between each two of {key}")
    others = _OTHER_NAMES if "network" in known else _OTHER_NAMES | {"network": "agents"}
    meant = (others.get(str(name).lower(), name) for name in given)
    return tuple(dict.fromkeys(read_choice(f"each of {key}", name, known) for name in meant))


def choices_of(entry: dict[str, Any]) -> tuple[str, ...]:
    choices = tuple(map(str, list_of(entry, "choices")))
    if any(map(NO_COMMA.search, choices)):
        raise InputError("put a comma between each two choices")
    return choices


def answer_of(entry: dict[str, Any], choices: tuple[str, ...]) -> int:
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


def measure_of(entry: dict[str, Any], controls: dict[str, Any], names: tuple[str, ...]) -> Measure:
    quantity = read_choice("show", words_of(entry, "show"), QUANTITIES)
    settings = {
        key: value for key, value in entry.items() if key not in ("label", "show", "opinion", "after")
    }
    state = State(**controls_of(controls, settings))
    if quantity == "by_deadline" and state.deadline is None:
        raise InputError("by_deadline needs a deadline")
    if quantity == "fewest" and (state.c > 3 or state.N > 900):
        raise InputError("fewest needs c = 2 or 3, and N up to 900")
    if reason := why_not(quantity, state.setting):
        raise InputError(f"{quantity} cannot be measured here: {reason}")
    opinion = int(Quantity("opinion", 1, state.c, whole=True).read(entry.get("opinion", 1))) - 1
    after = _AFTER.read(entry.get("after", 10), point_is_decimal=True)
    return Measure(words_of(entry, "label"), quantity, state.setting, state.deadline, opinion, after, names)


def controls_of(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    for name in changes.keys() - CONTROL_NAMES.keys():
        raise InputError(f"{name} is not a control")
    if any(
        name not in ("sweep_out", "network", "sweep_network", "zealots", "pins") and "=" in str(value)
        for name, value in changes.items()
    ):
        raise InputError("put a comma between each two settings")
    state, changes = State(**base), {CONTROL_NAMES[name]: value for name, value in changes.items()}
    refuse(state.change(changes, point_is_decimal=True))
    if (network := state.setting.network) and not network.family:
        raise InputError("a lesson cannot hold an uploaded network: name a family, such as small-world")
    return {name: getattr(state, name) for name in (*CONTROLS, *base, *changes)}


def table_of(value: object, what: str) -> dict[str, Any]:
    """With its keys in lower case."""
    if not isinstance(value, dict):
        raise InputError(f"{what} needs curly brackets around its parts, as in {{ p = 0.3, c = 2 }}")
    table = {key.strip().lower(): item for key, item in value.items()}
    if len(table) < len(value):
        raise InputError(f"{what} has the same key twice, in different letter case")
    return table


def repeated_key(table: object) -> str:
    """The first key that an earlier one equals but for letter case, or an empty text."""
    keys = list(table) if isinstance(table, dict) else []
    lower = [key.strip().lower() for key in keys]
    return next((key for at, key in enumerate(keys) if lower[at] in lower[:at]), "")


def list_of(table: dict[str, Any], key: str) -> list[Any]:
    if key not in table:
        raise InputError(f"{key} is missing: add a line such as {key} = [ … ]")
    if not isinstance(found := table[key], list):
        raise InputError(f"{key} needs square brackets around its parts, and commas between them")
    return found


def text_of(table: dict[str, Any], key: str) -> str:
    if not isinstance(found := table.get(key), str):
        raise InputError(f'{key} {"needs quotes" if key in table else "is missing"}: write {key} = "…"')
    return found


def words_of(table: dict[str, Any], key: str) -> str:
    return " ".join(text_of(table, key).split())
