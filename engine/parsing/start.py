"""A start: each opinion's count, or its share of N."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from typing import NamedTuple

from engine.parsing.lists import BOTH, COMMAS, COMMAS_WITH_SPACES, SPACES, divide, sections
from engine.parsing.numerals import is_number, number
from engine.parsing.quantity import Quantity
from engine.parsing.text import bare, plain
from engine.util.errors import InputError, real, shown, without_rounding_error

MAX_COUNT = 100_000
_COUNT = Quantity("each count in start", 0, MAX_COUNT, whole=True)
_FRACTION = r"(\d{1,9})/([1-9]\d{0,8})"
_GROUPED = r"[1-9]\d?[, ]\d{3}"


class Start(NamedTuple):
    counts: tuple[int, ...]
    shares: tuple[Fraction, ...] | None  # if it was given as those


def read_start(raw: object, N: int | None) -> Start:
    """From text such as '70,50,30' or '50% 30% 20%', or from a sequence. Shares apply to `N`."""
    if isinstance(raw, str):
        items: Sequence[object] = _items(raw)
    elif (
        isinstance(raw, Iterable)
        and not isinstance(raw, Mapping | Set | bytes)
        and getattr(raw, "ndim", 1) == 1
    ):
        items = list(raw)
    else:
        items = []
    if not items:
        raise InputError(
            f"start must be counts such as 70,50,30 or shares such as 0.5,0.3,0.2, not {shown(raw)}."
        )
    shares = [share for item in items if (share := _share(item)) is not None]
    marked = any(isinstance(item, str) and re.search("[%/]", item) for item in items)
    fractional = any(share < 1 and share != 0 for share in shares) or (sum(shares) == 1 and N is not None)
    if len(shares) == len(items) > 1 and (marked or fractional):
        return Start(_apportion(shares, N), tuple(shares))
    for item in (item for item in items if fractional and _share(item) is None):
        raise InputError(f"each share in start must be a number from 0 to 1, not {shown(item)}.")
    return Start(tuple(int(_COUNT.read(item, point_is_decimal=True)) for item in items), None)


def each_start(raw: object) -> list[object]:
    """One start or several, each ready for `read_start`. None stands for an even one, and so does 'even'.

    In text, semicolons, bars, line ends, brackets or 'or' part them, unless each part is a single number.
    """
    if isinstance(raw, str):
        texts = re.split(r"(?i)\b(?:or|and)\b|(?<=[)\]])[ ,]*(?=[(\[])|(?=\beven\b)|(?<=\beven)", plain(raw))
        groups = [(text, parts) for text in texts if (parts := sections(text))]
        found = [each for text, parts in groups for each in ([text] if _are_single(parts) else parts)]
        return [None if bare(text) == "even" else text.strip(" ,") for text in found] or [None]
    if raw is None or not isinstance(raw, Iterable) or isinstance(raw, Mapping | bytes):
        return [raw]
    items = list(getattr(raw, "values", raw)) if getattr(raw, "ndim", 1) else []
    if all(
        real(item) is not None or (isinstance(item, str) and "," not in item and _is_single(item))
        for item in items
    ):
        return [raw if isinstance(raw, Set) else tuple(items)]
    return [each for item in items for each in each_start(item)]


def _is_single(text: str) -> bool:
    return _is_share(text) or bool(re.fullmatch(r"\d+", text))


def _are_single(parts: list[str]) -> bool:
    return len(parts) > 1 and all(_is_single(part) or re.fullmatch(_GROUPED, part) for part in parts)


def _items(raw: str) -> list[str]:
    if _are_single(parts := sections(raw)):
        return parts
    text = re.sub(r" ?[:+](?<!e\+) ?|(?<=[\d%])(?:-| - | / )(?=\d)", ", ", ", ".join(parts)).strip(", ")
    if re.fullmatch(r"[^ ,/]+(/[^ ,/]+)+", text):
        return text.split("/")
    for separator in (SPACES, COMMAS_WITH_SPACES, r"(?<=%)[ ,]+", COMMAS):
        items = divide(text, separator)
        if len(items) > 1 and (all(map(_is_share, items)) or all(re.fullmatch(_GROUPED, n) for n in items)):
            return items
    for separator in (BOTH, SPACES, COMMAS_WITH_SPACES, COMMAS):
        items = divide(text, separator)
        if len(items) > 1 and all(is_number(item) or re.fullmatch(_FRACTION, item) for item in items):
            return items
    return [text] if is_number(text) else []


def _is_share(text: str) -> bool:
    """Whether the text looks like one share, and not like counts with a comma between them."""
    return bool(re.fullmatch(rf"0?[.,]\d+|0|1([.,]0{{1,2}})?|\d+([.,]\d+)?%|{_FRACTION}", text))


def _share(item: object) -> Fraction | None:
    if isinstance(item, str):
        if found := re.fullmatch(_FRACTION, item):
            return Fraction(int(found[1]), int(found[2]))
        value = number(item, "," if "," in item and not re.fullmatch(_GROUPED, item) else ".")
    else:
        value = real(item)
    if value is None or not 0 <= (value := without_rounding_error(value)) <= MAX_COUNT:
        return None
    # The nearest simple fraction, so that rounding error cannot break a tie.
    return Fraction(float(value)).limit_denominator(10**6)


def _apportion(shares: list[Fraction], N: int | None) -> tuple[int, ...]:
    """By largest remainder. A tie goes to the lower-numbered opinion, as in an even split."""
    total = sum(shares, Fraction(0))
    if 200 * max(total - 1, 1 - total) >= min(
        len(shares), 10
    ):  # more than rounding to whole percents explains
        raise InputError(f"The shares in start add up to {float(total):g} ({float(total * 100):g}%), not 1.")
    if N is None:
        raise InputError("start is given as shares, so N must be given too.")
    quotas = [share * N / total for share in shares]
    ahead = sorted(range(len(quotas)), key=lambda i: -(quotas[i] % 1))[: N - sum(map(int, quotas))]
    return tuple(int(quota) + (i in ahead) for i, quota in enumerate(quotas))
