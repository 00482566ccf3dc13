"""One file of runs: its name, its bytes, and whether they can be believed. docs/sweeps.md has the format."""

import io
import re
import zlib
from pathlib import Path
from tokenize import TokenError

import numpy as np

from engine.sampling.run import RUN
from engine.sweep.formats import point_name
from engine.sweep.point import Point
from engine.util.arrays import Array, evenly
from engine.util.tasks import finish

_NAME = re.compile(r"(\d{12})-(\d{12})\.npy")


class DamagedError(ValueError):
    """The file does not hold the runs that its name and its place stand for."""


def file_name(span: range) -> str:
    return f"{span.start:012d}-{span.stop - 1:012d}.npy"


def span_named(name: str) -> range | None:
    return range(int(found[1]), int(found[2]) + 1) if (found := _NAME.fullmatch(name)) else None


def file_bytes(point: Point, seed: int, first: int, records: Array) -> bytes:
    """numpy and older releases pass over the checksum, since it comes after the array."""
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        file, {"descr": RUN.descr, "fortran_order": False, "shape": (len(records),)}
    )
    return b"".join((file.getvalue(), records.data, checksum(point, seed, first, records)))


def checksum(point: Point, seed: int, first: int, records: Array) -> bytes:
    """It also covers whose runs they are, so that a sound file in the wrong place fails too."""
    owner = zlib.crc32(f"{point_name(point)} {seed} {first}".encode())
    return f"crc32 {zlib.crc32(records.data, owner):08x}\n".encode()


def load(path: Path, span: range) -> tuple[Array, bytes]:
    """The records, and the checksum, which is empty in a file of release 0.5.0 or earlier."""
    file = io.BytesIO(data := path.read_bytes())
    try:
        np.lib.format.read_magic(file)
        if np.lib.format.read_array_header_1_0(file) != ((len(span),), False, RUN):
            raise ValueError
        records = np.frombuffer(data, RUN, len(span), file.tell())
    except (ValueError, TypeError, SyntaxError, TokenError):
        raise DamagedError(path) from None
    return records, data[file.tell() + records.nbytes :]


def are_possible(point: Point, records: Array) -> bool:
    """Whether every record agrees with itself, and could be a run of this point."""
    setting, N = point.setting, point.N
    if not point.is_the_papers:  # no release has written those without a checksum
        return False
    if setting.why_never or len(setting.living) == 1:  # all runs are alike, and cost nothing to draw
        return bool((records == finish(point.sampler(0).draw(0, 1))).all())
    winner, minority = records["winner"], records["minority_at_two"]
    if not ((winner >= 1) & (winner <= point.c) & (minority >= 1) & (minority <= N // 2)).all():
        return False
    camp = np.array(point.start)[winner - 1]
    valid = (camp > 0) & (records["log10_sweeps_to_two"] <= records["log10_sweeps"] + 1e-9)
    if len(setting.living) == 2:
        valid &= (minority == min(setting.living)) & (records["sweeps_to_two"] == 0)
    with np.errstate(all="ignore"):
        valid &= records["sweeps"] * N > N - camp - 0.5  # each of the other agents needs a step
        for name in ("sweeps", "sweeps_to_two"):
            steps, log10 = records[name] * N, records[f"log10_{name}"]
            valid &= (log10 < np.inf) & np.isclose(records[name], 10**log10, rtol=1e-9, atol=0)
            valid &= (steps > 1e9) | (abs(steps - np.rint(steps)) < 1e-3)
    return bool(valid.all())


def come_again(point: Point, seed: int, first: int, records: Array) -> bool:
    """Whether the first, the middle and the last run are what the seed gives, but for rounding."""
    sampler = point.sampler(seed)
    for index in evenly(len(records), 3):
        (drawn,), stored = finish(sampler.draw(first + int(index), 1)), records[index]
        same_time = np.isclose(drawn["log10_sweeps"], stored["log10_sweeps"], rtol=0, atol=1e-6)
        if not same_time or drawn["winner"] != stored["winner"]:
            return False
    return True
