"""Which row of a list of links is its header, and which columns hold the two agents and the weight."""

import re
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from engine.networks.rows import NUMBER, Row
from engine.parsing import plain
from engine.util.errors import InputError

_ENDS = (
    *(("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "trg"), ("src", "tgt")),
    *(("source", "destination"), ("origin", "destination"), ("sender", "receiver"), ("sender", "recipient")),
    *(("ego", "alter"), ("start", "end"), ("head", "tail"), ("von", "nach"), ("quelle", "ziel")),
)
_AGENT = "node|vertex|agent|person|user|name|id|actor|character|member|student|friend|end"
_WEIGHTS = ("weight", "weights", "w", "value", "strength", "count")
_FEW = 10
_LOOKED_AT = 50_000  # rows, for the words of a known header
_ADD_A_HEADER = "put a header above it that names them source and target"


class Columns(NamedTuple):
    ends: tuple[int, int]
    weight: int | None


def _words(header: Sequence[str]) -> list[str]:
    return [re.sub(r"[\W_]", "", plain(cell).lower()) for cell in header]


def named_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """By words that only a header has: Source and Target, FromNodeId and ToNodeId, node_1 and node_2."""
    words = _words(header)
    bare = [re.sub(f"{_AGENT}|label", "", word) or word for word in words]
    for names in (words, bare):
        for one, other in _ENDS:
            if one in names and other in names:
                return names.index(one), names.index(other)
    for marks in ("12", "ab", "xy", "ij", "uv"):
        for place, word in enumerate(words):
            twin = word[:-1] + marks[1]
            if re.fullmatch(rf"({_AGENT}|col|column)+{marks[0]}", word) and twin in words:
                return place, words.index(twin)
    return None


def header_among(rows: list[Row]) -> int | None:
    """Its place, with any title above it. An unknown header is told by words that name no agent below it."""
    width = len(rows[-1])
    for place, row in enumerate(rows[:20]):
        if ends := named_ends(row):
            # Agents may be called node1 and node2, or Head and Tail.
            below = set(chain.from_iterable(other for other in rows[place + 1 : _LOOKED_AT] if other != row))
            above = {cell for other in rows[:place] for cell in other if cell and not NUMBER.fullmatch(cell)}
            are_links = (below | above) & {row[end] for end in ends} or above & below
            if not are_links and not _are_numbered_alike(row, below) and place + 1 < max(2, len(rows)):
                return place
    first = next((place for place, row in enumerate(rows[:20]) if len(row) >= min(2, width)), 0)
    for place in range(first, min(first + 3, len(rows) - 1)):
        row, following = rows[place], rows[place + 1 :]
        if row[0] == "" and all(map(str.isdecimal, row[1:])):  # pandas' numbers for its columns
            return place
        if any(map(NUMBER.fullmatch, row)) and len(row) == width:
            break
        if len(row) >= 2 and not set(row) & {cell for other in following for cell in other if cell}:
            lacks_a_corner = len(row) + 1 == width and all(
                re.fullmatch(r"[VX]\d+", cell) for cell in row
            )  # of R
            if len(row) == len(following[0]) or lacks_a_corner:
                return place
        elif len(row) == width:
            break
    return None


def _are_numbered_alike(row: Row, below: set[str]) -> bool:
    stems = {cell.rstrip("0123456789") for cell in row if cell[-1:].isdigit()}
    return any(cell.rstrip("0123456789") in stems and cell[-1:].isdigit() for cell in below)


def columns_of(header: Sequence[str] | None, columns: Sequence[Sequence[str]]) -> Columns:
    """`columns` have an empty text for each cell that a row lacks."""
    words = _words(header or ())
    weight = next((words.index(name) for name in _WEIGHTS if name in words[: len(columns)]), None)
    if any(re.fullmatch(r"friends|neighbou?rs|contacts|links|friend3", word) for word in words[1:]):
        raise _is_an_adjacency_list()
    if header and (ends := named_ends(header)) and max(ends) < len(columns):
        return Columns(ends, weight)
    if header is None and _looks_like_an_adjacency_list(columns):
        raise _is_an_adjacency_list()
    unnamed_index = len(columns) > 2 and words[:1] in ([""], ["unnamed0"], ["index"])
    usable = [place for place in range(int(unnamed_index), len(columns)) if place != weight]
    ends = _likeliest_ends(columns, usable)
    if header and _looks_like_a_table_of_agents(columns, ends):
        raise InputError(
            "It looks like a table of agents, and not of links. A network's file has a line for each link, "
            f"with the two agents' names. If that is what it has, {_ADD_A_HEADER}."
        )
    if ends is None:
        raise InputError(
            f"It is not clear which two of its {len(columns)} columns are the agents: {_ADD_A_HEADER}."
        )
    after = ends[1] + 1
    if header is None and after < len(columns) and all(map(NUMBER.fullmatch, set(columns[after]) - {""})):
        weight = after
    return Columns(ends, weight)


def _looks_like_a_table_of_agents(columns: Sequence[Sequence[str]], ends: tuple[int, int] | None) -> bool:
    """Each row has a name of its own, and the column beside it repeats that or has no agents at all."""
    one, other = (columns[end] for end in ends or (0, 1))
    return len(set(one)) == len(one) > 2 and (one == other or not set(one) & set(other))


def _is_an_adjacency_list() -> InputError:
    return InputError(
        "It looks like an adjacency list, with a line for each agent and its friends, which is not read. "
        f"Save it with a line for each link. If it has that already, {_ADD_A_HEADER}."
    )


def _looks_like_an_adjacency_list(columns: Sequence[Sequence[str]]) -> bool:
    """Each line begins with another agent, and its later cells are agents too."""
    count = len(columns[0])
    firsts, others = columns[0][:99], [cell for column in columns[1:] for cell in column[:99]]
    colons = sum(cell.endswith(":") or (":" in cell and not cell[0].isdigit()) for cell in firsts)
    if 2 * colons > len(firsts) and len(set(columns[0])) == count and ":" not in "".join(others):
        return True  # as in "Ann: Bo, Cy"
    if len(columns) < 3 or len(set(columns[0])) < count or _are_measurements(set(columns[0])):
        return False
    agents, later = {*columns[0], *columns[1]}, [cell for column in columns[2:] for cell in column if cell]
    is_ragged = len(later) < count * (len(columns) - 2)
    return 10 * sum(cell in agents for cell in later) >= 7 * len(later) and (
        is_ragged or 2 * len(set(later)) > count
    )


def _likeliest_ends(columns: Sequence[Sequence[str]], usable: list[int]) -> tuple[int, int] | None:
    """Two columns side by side that share many names. Failing that the first two, or None if in doubt."""
    if len(usable) < 2:
        raise InputError("It has only one column. A network's file has a line for each link, with two names.")
    if len(usable) == 2:
        return usable[0], usable[1]
    values = {place: set(columns[place]) - {""} for place in usable}
    usable = [place for place in usable if not _are_measurements(values[place])] or usable
    pairs = [(a, b) for a, b in pairwise(usable) if _are_whole(values[a]) == _are_whole(values[b])]
    shared = {(a, b): len(values[a] & values[b]) / len(values[a] | values[b]) for a, b in pairs}
    if len(pairs) < 2:
        return pairs[0] if pairs else None
    first, best = pairs[0], max(pairs, key=shared.__getitem__)
    # Small whole weights are among the agents' numbers too, but there are few different ones.
    may_be_weights = min(len(values[end]) for end in best) <= _FEW and _are_whole(values[best[1]])
    if shared[best] > max(0.2, 4 * shared[first]) and not may_be_weights:
        return best
    count = len(columns[0])
    is_an_index = list(columns[first[0]]) in ([str(start + row) for row in range(count)] for start in (0, 1))
    return first if not is_an_index and (may_be_weights or 2 * shared[first] >= shared[best]) else None


def _are_whole(values: set[str]) -> bool:
    return all(map(str.isdecimal, values))


def _are_measurements(values: set[str]) -> bool:
    """Decimals, dates or times, which name no agents."""
    return not _are_whole(values) and all(re.fullmatch(r"[-+\d.,:/ TZeE]+", value) for value in values)
