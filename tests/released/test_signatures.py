"""A program or a command line that was written for 0.5.0 still finds every name that it uses."""

import dataclasses
import inspect
import re
import subprocess

import pytest

import engine
import plurality
from tests.released.frozen import as_json, assert_keeps, fixture
from tests.support import BIN

MODULES = {"plurality": plurality, "plurality.plots": plurality.plots, "engine": engine}
FROZEN = fixture("signatures")
NEVER_DOCUMENTED = {"eta_in_words"}  # the fixture has every name without an underscore


def arguments_of(function):
    return [
        {
            "name": it.name,
            "kind": it.kind.name,
            "default": None if it.default is it.empty else repr(it.default),
        }
        for it in inspect.signature(function).parameters.values()
    ]


def accepts_old_calls(now, then):
    """The only change allowed is a new keyword-only argument with a default."""
    old_names = {it["name"] for it in then}

    def is_addition(it):
        return it["name"] not in old_names and it["kind"] == "KEYWORD_ONLY" and it["default"] is not None

    return [it for it in now if not is_addition(it)] == then


def parameter_of(it):
    return as_json(
        {
            "default": it.default,
            "bounds": getattr(it, "bounds", None),
            "allows_none": bool(it.allow_None),
            "choices": list(getattr(it, "objects", ())),
        }
    )


def flags_in(help_text):
    """For each flag, whether it takes a value, and its default."""
    flags = {}
    for entry in re.split(r"\n  (?=--)", help_text.partition("\nCommands:")[0])[1:]:
        name, value = re.match(r"(\S+)( \S+)?", entry).groups()
        default = re.search(r"\[default: ([^],]*)", " ".join(entry.split()))
        flags[name] = {"takes_value": bool(value), "default": default and default[1]}
    return flags


def help_of(command, call):
    if command == "plurality-dashboard":
        return subprocess.run([BIN / command, "--help"], capture_output=True, text=True, check=True).stdout
    return call(f"{command.removeprefix('plurality')} --help")[1]


@pytest.mark.parametrize("module", MODULES)
def test_a_module_keeps_its_names(module):
    for name in FROZEN["modules"][module]:
        assert name in MODULES[module].__all__
        assert hasattr(MODULES[module], name)
        if module == "engine":
            assert getattr(engine, name) is getattr(plurality, name)


@pytest.mark.parametrize("path", FROZEN["functions"])
def test_a_function_keeps_its_arguments(path):
    module, _, name = path.rpartition(".")
    now = arguments_of(getattr(MODULES[module], name))
    assert accepts_old_calls(now, FROZEN["functions"][path]), now


@pytest.mark.parametrize("name", FROZEN["classes"])
def test_a_class_keeps_its_members(name):
    now, then = getattr(plurality, name), FROZEN["classes"][name]
    assert set(then["bases"]) <= {base.__name__ for base in now.__mro__}
    for method, arguments in then["methods"].items():
        if method not in NEVER_DOCUMENTED:
            assert accepts_old_calls(arguments_of(getattr(now, method)), arguments), method
    fields = [field.name for field in dataclasses.fields(now)] if dataclasses.is_dataclass(now) else []
    assert fields[: len(then["fields"])] == then["fields"]
    for attribute in then["properties"]:
        assert attribute in fields or not inspect.isfunction(getattr(now, attribute)), attribute


@pytest.mark.parametrize("name", FROZEN["dashboard"])
def test_the_dashboard_keeps_a_parameter(name):
    now, then = parameter_of(plurality.Dashboard.param[name]), FROZEN["dashboard"][name]
    now["choices"] = [choice for choice in now["choices"] if choice in then["choices"]]
    assert_keeps(now, then, name)


@pytest.mark.parametrize("command", FROZEN["flags"])
def test_a_command_keeps_its_flags(command, call):
    now, then = flags_in(help_of(command, call)), FROZEN["flags"][command]
    assert {flag: now.get(flag) for flag in then} == then


@pytest.mark.parametrize(
    ("changed", "allowed"),
    [
        (lambda a, b=1, *, c=2, d=3: None, True),
        (lambda a, b=1, *, d=3, c=2: None, True),
        (lambda a, b=1, *, c=2, d: None, False),
        (lambda a, b=1, d=3, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, b=2, *, c=2: None, False),
        (lambda x, b=1, *, c=2: None, False),
        (lambda a, b=1: None, False),
    ],
)
def test_only_an_optional_keyword_counts_as_harmless(changed, allowed):
    assert accepts_old_calls(arguments_of(changed), arguments_of(lambda a, b=1, *, c=2: None)) == allowed
