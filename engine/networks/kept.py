"""Links and placements as a sweep's folder keeps them. This is a stored format: see docs/networks.md."""

import io
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from engine.networks.links import Links, links_of
from engine.networks.placement import Placement, placement_named
from engine.util.errors import InputError

SUFFIX = ".npz"


def links_bytes(links: Links) -> bytes:
    """A name that is not a whole number is kept as its text."""
    names = [name if type(name) is int else str(name) for name in links.names]
    attributes = {name: list(map(str, values)) for name, values in links.attributes.items()}
    return _packed(links.pairs, {"names": names, "attributes": attributes})


def links_in(path: Path) -> Links:
    with _unpacked(path) as (pairs, about):
        return links_of(about["names"], pairs, about["attributes"])


def placement_bytes(placement: Placement) -> bytes:
    return _packed(placement.held(), {"name": placement, "labels": placement.labels})


def placement_in(path: Path) -> Placement:
    with _unpacked(path) as (opinions, about):
        return Placement(placement_named(about["name"]), opinions.astype(np.uint8), tuple(about["labels"]))


def _packed(values: Any, about: dict[str, Any]) -> bytes:
    np.savez_compressed(
        file := io.BytesIO(), values=values, about=np.frombuffer(json.dumps(about).encode(), np.uint8)
    )
    return file.getvalue()


@contextmanager
def _unpacked(path: Path) -> Iterator[tuple[Any, Any]]:
    """A zip has checksums of its own."""
    try:
        with np.load(io.BytesIO(path.expanduser().read_bytes())) as arrays:
            yield arrays["values"], json.loads(arrays["about"].tobytes())
    except (OSError, EOFError, BadZipFile, zlib.error, ValueError, LookupError, TypeError):
        raise InputError(f"{path} is missing or damaged, or is not one of a sweep's networks.") from None
