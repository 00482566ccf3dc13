"""The values along one axis of a sweep, from a number, a sequence, or text with lists and ranges."""

from collections.abc import Iterable, Mapping
from itertools import islice

from engine.parsing.quantity import MAX_VALUES, Quantity
from engine.util.errors import InputError


def axis_items(name: str, raw: object) -> list[object]:
    """The items of a sequence, still unread. Anything else is a single item."""
    is_single = isinstance(raw, str | bytes | Mapping) or getattr(raw, "ndim", 1) == 0
    if is_single or not isinstance(raw, Iterable):
        return [raw]
    if not 0 < len(items := list(islice(raw, MAX_VALUES + 1))) <= MAX_VALUES:
        raise InputError(f"{name} needs from 1 to {MAX_VALUES:,} values.")
    return items


def axis_numbers(quantity: Quantity, raw: object) -> tuple[float, ...]:
    """Sorted, and each once."""
    found: set[float] = set()
    for item in axis_items(quantity.name, raw):
        found.update(quantity.read_list(item, True) if isinstance(item, str) else [quantity.read(item)])
    return tuple(sorted(found))


def axis_whole_numbers(quantity: Quantity, raw: object) -> tuple[int, ...]:
    return tuple(map(int, axis_numbers(quantity, raw)))
