"""The links of a network, in one order that does not depend on how they were listed."""

import hashlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from engine.parsing.start import MAX_COUNT
from engine.util.arrays import Array
from engine.util.errors import InputError, LimitError

MAX_AGENTS, MAX_LINKS = MAX_COUNT, 2_000_000


@dataclass(frozen=True, eq=False)
class Links:
    """`pairs` has a row for each link, with the lower agent first. An agent is a position in `names`.

    `attributes` are those that every agent has, with a value for each. `notes` say what was set aside.
    """

    names: tuple[Hashable, ...]
    pairs: Array
    attributes: Mapping[str, Sequence[Hashable]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def N(self) -> int:
        return len(self.names)

    @cached_property
    def shape_hash(self) -> str:
        """Of the links alone. It names the random streams, so that renaming the agents changes no run."""
        return hashlib.sha256(self.pairs.astype("<i4").tobytes()).hexdigest()

    @cached_property
    def adjacency(self) -> tuple[Array, Array]:
        """The neighbours of agent i are `neighbours[first[i] : first[i + 1]]`. Returns those two arrays."""
        ends, others = self.pairs.T.ravel(), self.pairs.T[::-1].ravel()
        first = np.concatenate([[0], np.cumsum(np.bincount(ends, minlength=self.N))])
        return first.astype(np.uint32), others[np.argsort(ends, kind="stable")].astype(np.uint32)

    def in_words(self) -> str:
        read = f"{self.N:,} agents and {len(self.pairs):,} link{'s' if len(self.pairs) != 1 else ''}"
        return f"{read}; set aside: {', '.join(self.notes)}" if self.notes else read


def require_size(agents: int, links: int) -> None:
    for count, most, what in ((agents, MAX_AGENTS, "agents"), (links, MAX_LINKS, "links")):
        if count > most:
            raise LimitError(f"A network may have {most:,} {what}, and this one has {count:,}.")


def links_of(
    names: Sequence[Hashable],
    pairs: Array,
    attributes: Mapping[str, Sequence[Hashable]] | None = None,
    notes: Sequence[str] = (),
) -> Links:
    """`pairs` are positions in `names`, in any order, and may hold loops and repeats."""
    require_size(len(names), 0)
    if len(set(map(str, names))) < len(names):
        raise InputError("Two agents of this network have names that read the same, such as 1 and '1'.")
    order = sorted(range(len(names)), key=lambda agent: name_order(names[agent]))
    given = np.argsort(order)[np.asarray(pairs, np.int64).reshape(-1, 2)]
    proper = given[given[:, 0] != given[:, 1]]
    codes = np.sort(np.minimum(*proper.T) * len(names) + np.maximum(*proper.T))
    codes = codes[np.diff(codes, prepend=-1) > 0]
    require_size(0, len(codes))
    if not len(codes):
        raise InputError("This network has no links.")
    dropped = {"loop": len(given) - len(proper), "repeated link": len(proper) - len(codes)}
    return Links(
        tuple(names[agent] for agent in order),
        np.column_stack(np.divmod(codes, len(names))).astype(np.int32),
        {name: [values[agent] for agent in order] for name, values in (attributes or {}).items()},
        (
            *notes,
            *(f"{count:,} {what}{'s' if count > 1 else ''}" for what, count in dropped.items() if count),
        ),
    )


def name_order(name: Hashable) -> tuple[bool, int, str]:
    """Whole numbers first and by size, whether or not they are text."""
    text = str(name)
    is_number = text.isascii() and text.isdecimal() and len(text) < 100
    return not is_number, int(text) if is_number else 0, text


def pieces_of(links: Links) -> Array:
    """For each agent, the number of the connected piece that it is in. The largest is 0."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    matrix = coo_matrix((np.ones(len(links.pairs), bool), links.pairs.T), (links.N, links.N))
    _, pieces = connected_components(matrix, directed=False)
    return np.asarray(np.argsort(np.argsort(-np.bincount(pieces), kind="stable"))[pieces])


def in_one_piece(
    links: Links,
    keep_largest: bool,
    how: str = "add --largest-piece, or in Python use read_network(…, largest_piece=True)",
) -> Links:
    """`how` tells the user how to keep the largest piece."""
    pieces = pieces_of(links)
    if len(sizes := np.bincount(pieces)) == 1:
        return links
    if not keep_largest:
        *larger, last = [f"{size:,}" for size in sizes[:8]]
        listed = f"{', '.join(larger)}, {last}, …" if len(sizes) > 8 else f"{', '.join(larger)} and {last}"
        raise InputError(
            f"This network is in {len(sizes):,} pieces, of {listed} agents, so it may never agree. "
            f"{str(links.names[int(pieces.argmax())])[:40]!r} is in the smallest. To keep only the largest, "
            f"{how}."
        )
    kept = np.flatnonzero(pieces == 0).tolist()
    return Links(
        tuple(links.names[agent] for agent in kept),
        np.searchsorted(kept, links.pairs[pieces[links.pairs[:, 0]] == 0]).astype(np.int32),
        {name: [values[agent] for agent in kept] for name, values in links.attributes.items()},
        (*links.notes, f"{links.N - len(kept):,} outside the largest piece"),
    )
