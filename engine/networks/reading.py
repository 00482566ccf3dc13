"""What the commands and Python take as a network or a placement. Unlike a link, they may name a file."""

import logging
import os
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from engine.networks import kept, placement
from engine.networks.families import FAMILIES
from engine.networks.links import in_one_piece
from engine.networks.network import Network, is_a_name, means_everyone, network_named
from engine.networks.rows import table_of
from engine.networks.sources import FORMS, links_from, text_of
from engine.parsing import read_choice
from engine.util.errors import InputError, clipped


def read_network(source: Any, *, largest_piece: bool = False, form: str = "auto") -> Network:
    """Your own network for `Model` or `Sweep`: a file, a networkx graph, a SciPy matrix or a DataFrame.

    They take those as they are, too. Use this to read a large one only once, to keep only the `largest_piece`
    of one that is in pieces, or to say that a table's `form` is "links" or "matrix".

    >>> friends = read_network([("Ann", "Bo"), ("Bo", "Cy"), ("Di", "Ed")], largest_piece=True)
    >>> friends.held.in_words()
    '3 agents and 2 links; set aside: 2 outside the largest piece'
    """
    if is_a_name(source):
        return network_named(source)
    is_file = isinstance(source, str | os.PathLike)
    if isinstance(source, str) and not os.path.exists(os.path.expanduser(source)):
        close = get_close_matches(source.partition(":")[0].lower(), FAMILIES, 1)
        raise InputError(
            f"network {clipped(source)!r} is neither a file nor one of {', '.join(FAMILIES)}."
            + (f" Did you mean {network_named(close[0])}?" if close else "")
        )
    if is_file and Path(source).suffix == kept.SUFFIX:
        return Network.own(kept.links_in(Path(source)), str(source))
    links = in_one_piece(links_from(source, read_choice("form", form, FORMS)), largest_piece)
    return Network.own(links, str(source) if is_file else "")


def network_from(raw: Any) -> Any:
    """A name stays as it is. What is set aside of any other is logged, since no caller is there to say so."""
    if means_everyone(raw) or is_a_name(raw):
        return raw
    network = read_network(raw)
    if network.held is not None and network.held.notes:
        logging.getLogger("plurality").warning("The network has %s.", network.held.in_words())
    return network


def placement_from(raw: Any) -> Any:
    """A file becomes the mapping in it. Text with no dot or slash is never taken for a file."""
    if not isinstance(raw, os.PathLike):
        is_path = (
            isinstance(raw, str) and not placement.NAME.fullmatch(raw) and any(sign in raw for sign in "./\\")
        )
        if not is_path:
            return raw
    try:
        if Path(raw).suffix == kept.SUFFIX:
            return kept.placement_in(Path(raw))
        return _opinions_in(table_of(text_of(Path(raw))).rows)
    except InputError as error:
        raise InputError(f"{raw}: {error}") from None


def _opinions_in(rows: list[tuple[str, ...]]) -> dict[str, str]:
    """A header of two cells needs no care, since no agent has its name."""
    agent, opinion = 0, 1
    for row in rows[:5]:
        words = [cell.lower() for cell in row]
        if "opinion" in words:
            opinion = words.index("opinion")
            names = (words.index(name) for name in ("agent", "name", "id", "node", "label") if name in words)
            agent = next(names, next(at for at, word in enumerate([*words, "?"]) if word and at != opinion))
            break
    else:
        if max(map(len, rows)) != 2:
            raise InputError(
                "It needs two columns, for the agent and its opinion, or a header with agent and opinion."
            )
    opinions: dict[str, str] = {}
    for row in (row for row in rows if len(row) > max(agent, opinion)):
        if opinions.setdefault(row[agent], row[opinion]) != row[opinion]:
            raise InputError(f"It gives two opinions to {clipped(row[agent])!r}.")
    return opinions
