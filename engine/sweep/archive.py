"""A sweep folder as a zip that is made piece by piece, so that it is never whole in memory or on disk."""

import io
import json
import time
from collections.abc import Generator, Mapping, Sequence
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from engine.means.best import Mean
from engine.networks import kept
from engine.sweep import writer
from engine.sweep.folder import manifest_with
from engine.sweep.formats import links_name, point_name
from engine.sweep.grid import Grid
from engine.sweep.point import Point
from engine.sweep.rows import Row
from engine.sweep.run_files import file_bytes, file_name
from engine.sweep.runner import chunk_size
from engine.util.tasks import part


class _Pipe(io.RawIOBase):
    def __init__(self) -> None:
        self.held = bytearray()

    def write(self, data: Any) -> int:
        self.held += data
        return len(data)

    def take(self) -> bytes:
        data, self.held = bytes(self.held), bytearray()
        return data


def zipped(
    name: str, grid: Grid, seed: int, rows: Sequence[Row], means: Mapping[Point, Mean | None]
) -> Generator[float | bytes, None, None]:
    """Yields the fraction done, and the zip's bytes. The runs of `rows` are drawn again from the seed."""
    pipe, now, summary = _Pipe(), time.localtime()[:6], io.StringIO()
    with ZipFile(pipe, "w") as archive:

        def add(path: str, data: str | bytes) -> None:
            entry = ZipInfo(f"{name}/{path}", now)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, ZIP_DEFLATED, 1)

        writer.write_summary(summary, rows)
        add("manifest.json", json.dumps(manifest_with(grid, seed, bool(means)), indent=1) + "\n")
        add("summary.csv", summary.getvalue())
        for network, N in {(point.network, point.N): None for point in grid if point.network}:
            add(f"networks/{links_name(network, N)}{kept.SUFFIX}", kept.links_bytes(network.links(N)))
            yield 0.0
        for i, (point, row) in enumerate(zip(grid, rows, strict=True)):
            place, sampler = f"runs/{point_name(point)}", point.sampler(seed)
            add(f"{place}/row.json", writer.row_json(row))
            if point in means:
                add(f"{place}/mean.json", writer.mean_json(point, means[point]))
            for first in range(0, grid.runs, size := chunk_size(point)):
                span, done = range(first, min(first + size, grid.runs)), (i + first / grid.runs) / len(grid)
                records = yield from part(sampler.draw(first, len(span)), done, done)
                add(f"{place}/{file_name(span)}", file_bytes(point, seed, first, records))
                yield pipe.take()
    yield pipe.take()
