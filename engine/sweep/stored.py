"""The files that a folder keeps for one point. None of them is believed until it has been checked.

A file of runs is named after the indices it holds and appears whole or not at all, so the listing is the
whole record of progress. A damaged file counts as missing.
"""

import json
import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from engine.means.best import Mean
from engine.results.capped import UNFINISHED
from engine.sampling.run import RUN
from engine.sweep import run_files, writer
from engine.sweep.formats import point_name
from engine.sweep.parser import row_in, times_in
from engine.sweep.point import Point
from engine.sweep.rows import TRUE_TIMES, Row
from engine.sweep.summary import summarise
from engine.times import LN10, NEVER, ZERO, Time
from engine.util.arrays import Array
from engine.util.errors import InputError
from engine.util.files import replacing
from engine.util.tasks import finish

BLOCK = 2**16
_UNREADABLE = (OSError, ValueError, TypeError, KeyError, AttributeError)


class StoredPoint:
    """It reads every run once when it is made. `damaged` then has the indices of each file that failed."""

    def __init__(self, place: Path, point: Point, seed: int) -> None:
        self.place, self.point, self.seed = place, point, seed
        self.damaged: list[range] = []
        without_checksum = self._check_files()
        self._row = self._checked_row()
        self._row_is_written = self._row is not None
        # The runs of another seed or a nearby p look possible. A row that agrees with them vouches for them.
        for span in without_checksum:
            vouched_for = self._row is not None and span.stop <= self._row.runs
            if not vouched_for and not run_files.come_again(point, seed, span.start, self._records(span)):
                self.damaged.append(span)

    def path(self, span: range) -> Path:
        return self.place / run_files.file_name(span)

    def missing(self, runs: int) -> Iterator[range]:
        done = 0
        for span in [*self._spans(), range(runs, runs)]:
            if gap := range(done, min(span.start, runs)):
                yield gap
            done = max(done, span.stop)

    def unbroken(self) -> int:
        """How many runs are saved, from run 0 on without a gap."""
        return next(self.missing(2**62)).start

    def blocks(self) -> Iterator[Array]:
        """The unbroken runs in blocks of a fixed size, so that sums do not depend on how they were saved."""
        held, done = np.empty(0, RUN), 0
        for span in self._spans():
            if span.start > done:
                break
            records = self._records(span)[done - span.start :]
            held, done = np.concatenate([held, records]) if len(held) else records, max(done, span.stop)
            while len(held) >= BLOCK:
                yield held[:BLOCK]
                held = held[BLOCK:]
        if len(held):
            yield held

    def save(self, first: int, records: Array) -> None:
        name = run_files.file_name(range(first, first + len(records)))
        self._write(name, run_files.file_bytes(self.point, self.seed, first, records))

    def remove_damaged(self, runs: int) -> list[Path]:
        """Delete the damaged files that a sweep of so many runs is about to draw again, and list them."""
        paths = [self.path(span) for span in self.damaged if span.start < runs]
        for path in paths:
            path.unlink(missing_ok=True)
        self.damaged = [span for span in self.damaged if span.start >= runs]
        return paths

    def row(self, keep: bool = False) -> Row | None:
        """The summary of the unbroken runs. With `keep` it is stored, so that it is computed only once."""
        if (runs := self.unbroken()) == 0:
            return None
        if self._row is None or self._row.runs != runs:
            row = finish(summarise(self.point, self.seed, self.blocks))
            if row.heavy_tail and self._row is not None:  # more runs need no second solve
                row = row.with_exact_mean(self._row.times.get("exact_mean_sweeps"))
            self._row, self._row_is_written = row, False
        if keep and not self._row_is_written:
            self._write("row.json", writer.row_json(self._row).encode())
            self._row_is_written = True
        return self._row

    def save_exact_mean(self, mean: Time | None) -> None:
        if row := self.row():
            self._row, self._row_is_written = row.with_exact_mean(mean), False
            self.row(keep=True)

    def true_mean(self) -> Mean | Literal["not sought"] | None:
        """None if it was out of reach."""
        with suppress(*_UNREADABLE):
            cells = self._cells("mean.json")
            value, low, high = map(times_in(TRUE_TIMES, cells, ".").get, TRUE_TIMES)
            method = cells["true_mean_method"]
            return None if value is None else Mean(value, low or ZERO, high or NEVER, method, self.seed)
        return "not sought"

    def save_true_mean(self, mean: Mean | None) -> None:
        self._write("mean.json", writer.mean_json(self.point, mean).encode())

    def _spans(self) -> list[range]:
        names = (entry.name for entry in self.place.iterdir()) if self.place.is_dir() else ()
        spans = {span for name in names if (span := run_files.span_named(name))} - set(self.damaged)
        return sorted(spans, key=lambda span: (span.start, span.stop))

    def _check_files(self) -> list[range]:
        """Fills `damaged`, and returns the other files that have no checksum."""
        without_checksum = []
        for span in self._spans():
            try:
                records, checksum = run_files.load(self.path(span), span)
            except run_files.DamagedError:
                self.damaged.append(span)
                continue
            if not checksum and run_files.are_possible(self.point, records):
                without_checksum.append(span)
            elif checksum != run_files.checksum(self.point, self.seed, span.start, records):
                self.damaged.append(span)
        return without_checksum

    def _checked_row(self) -> Row | None:
        """The stored row, if it has this seed, and the number and the mean of these runs."""
        row = unchecked_row(self.place, self.point)
        if row is None or (row.seed, row.runs) != (self.seed, self.unbroken()):
            return None
        mean = _log10_mean(block["log10_sweeps"] for block in self.blocks())
        same = math.isclose(mean, row.times["mean_sweeps"].log10, rel_tol=1e-10, abs_tol=1e-9)
        if self.point.cap:  # one unfinished run hides the mean
            stopped = sum(np.count_nonzero(block["winner"] == UNFINISHED) for block in self.blocks())
            same &= stopped == round(row.unfinished * row.runs)
        return row if same else None

    def _records(self, span: range) -> Array:
        try:
            return run_files.load(self.path(span), span)[0]
        except run_files.DamagedError:
            raise InputError(f"{self.path(span)} changed while it was being read: try again.") from None

    def _cells(self, name: str) -> dict[str, str]:
        """Files of release 0.5.0 and earlier do not name their point."""
        cells: dict[str, str] = json.loads((self.place / name).read_text(encoding="utf-8"))
        if cells.get("point") not in (None, point_name(self.point)):
            raise ValueError(f"{name} is that of another point.")
        return cells

    def _write(self, name: str, data: bytes) -> None:
        self.place.mkdir(parents=True, exist_ok=True)
        with replacing(self.place / name, binary=True) as file:
            file.write(data)


def unchecked_row(place: Path, point: Point) -> Row | None:
    """What row.json says, if it can be read and has the point's p, c and N."""
    with suppress(*_UNREADABLE):
        cells = json.loads((place / "row.json").read_text(encoding="utf-8"))
        if (float(cells["p"]), int(cells["c"]), int(cells["N"])) == point[:3]:
            return replace(row_in(cells, ".", point), warning=cells["warning"])
    return None


def _log10_mean(blocks: Iterable[Array]) -> float:
    total, count = -math.inf, 0
    for logs in blocks:
        if math.isfinite(peak := float(logs.max())):
            peak += math.log10(np.exp((logs - peak) * LN10).sum())
        total, count = float(np.logaddexp(total, peak * LN10)), count + len(logs)
    return total / LN10 - math.log10(count)
