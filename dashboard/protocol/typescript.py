"""Prints the messages and the state's parameters as TypeScript, against which `tsc` checks the scripts."""

import json
from collections.abc import Mapping, Sequence
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

from dashboard.protocol import actions, channel, messages
from dashboard.protocol.encoding import Encoded
from dashboard.state import SETTABLE

_PLAIN = {str: "string", int: "number", float: "number", bool: "boolean", NoneType: "null", Any: "any"}


def declarations() -> str:
    shapes = [
        shape
        for shape in dict.fromkeys(
            each for module in (messages, actions) for each in vars(module).values() if isinstance(each, type)
        )
        if is_typeddict(shape)
    ]
    return "\n".join(
        [
            "// Written by dashboard/protocol/typescript.py.",
            "declare namespace Protocol {",
            f"  type Kind = {_type(channel.Kind)}",
            f"  type Values = Record<{' | '.join(map(json.dumps, SETTABLE))}, any>",
            *(f"  type {shape.__name__} = {_fields(shape)}" for shape in shapes),
            "  type Actions = {",
            *(f"    {json.dumps(name)}: {_fields(kind)}" for name, kind in actions.BY_NAME.items()),
            "  }",
            "}",
        ]
    )


def _fields(shape: type) -> str:
    optional = getattr(shape, "__optional_keys__", ())
    fields = [
        f"{name}{'?' if name in optional else ''}: {_type(hint)}"
        for name, hint in get_type_hints(shape).items()
    ]
    return "{" + ", ".join(fields) + "}" if fields else "Record<string, never>"


def _type(hint: Any) -> str:
    origin, parts = get_origin(hint), get_args(hint)
    if origin is Encoded:
        return _type(parts[0])
    if origin is Literal:
        return " | ".join(map(json.dumps, parts))
    if origin in (Union, UnionType):
        return " | ".join(map(_type, parts))
    if origin in (list, Sequence):
        return f"Array<{_type(parts[0])}>"
    if origin is tuple:
        return f"[{', '.join(map(_type, parts))}]"
    if origin in (dict, Mapping):
        return f"Record<{_type(parts[0])}, {_type(parts[1])}>"
    return hint.__name__ if is_typeddict(hint) else _PLAIN[hint]


if __name__ == "__main__":
    print(declarations())
