"""What a folder holds, as rows. The runs are the truth: summary.csv is only written from them."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Literal, NamedTuple

from engine.means.best import Mean
from engine.results.display import counted
from engine.sweep import writer
from engine.sweep.folder import Folder
from engine.sweep.formats import point_named
from engine.sweep.parser import row_in, times_in
from engine.sweep.point import Point
from engine.sweep.rows import TRUE_TIMES, Row
from engine.sweep.summary import summarise
from engine.times import NEVER, ZERO
from engine.util.errors import InputError
from engine.util.files import replacing
from engine.util.tasks import finish


class Held(NamedTuple):
    """A point of a folder, and the runs that were asked for there, which are None if no manifest says."""

    point: Point
    seed: int
    asked: int | None


class Found(NamedTuple):
    """`gaps` are sentences on what is unfinished or left out."""

    rows: list[Row]
    gaps: list[str]


def held(folder: Folder) -> tuple[list[Held], list[str]]:
    """Every point, in order, and a sentence on those that the manifest does not list.

    Such points come from folders that were copied into one, whose last manifest replaced the others.
    """
    manifest, asked = folder.manifest() or {}, folder.asked()
    strays, lost = folder.strays(), []
    points = [Held(point, manifest["seed"], runs) for point, runs in asked.items()]
    for name in strays:
        point = point_named(name)
        if point and (row := kept_row(folder, point)) and row.seed is not None:
            points.append(Held(point, row.seed, None))
        else:
            lost.append(name)
    copied = (
        f"{folder.path} has {counted(len(strays), 'point')} that its manifest does not list, as when "
        "sweeps are copied into one folder, so whether they were finished is not known."
    )
    left_out = f"Left out, since their seed or start is not known: {_some(lost)}."
    return sorted(points, key=lambda each: each.point), ([copied] if strays else []) + (
        [left_out] if lost else []
    )


def read(folder: Folder, keep: bool = False) -> Found:
    """With `keep`, for the sweep that has claimed the folder, each row is stored and so computed once."""
    (points, gaps), rows = held(folder), []
    sought, short, meanless = folder.asked(true_means=True), [], []
    for point, seed, asked in points:
        row = saved_row(folder, point, seed, keep)
        if (runs := row.runs if row else 0) < (asked or 0):
            short.append(f"{point} has {runs:,} of {asked:,} runs")
            row = row and row.with_warning(f"Unfinished: {runs:,} of {asked:,} runs are saved.")
        mean = saved_true_mean(folder, point, seed)
        meanless += [str(point)] if point in sought and mean == "not sought" else []
        if row is not None:
            rows.append(row if mean == "not sought" else row.with_true_mean(mean))
    again = "Run its sweep command again to finish it."
    if short:
        gaps.append(
            f"{folder.path} is unfinished at {len(short):,} of {counted(len(points), 'point')}: "
            f"{_some(short)}. {again}"
        )
    if meanless:
        gaps.append(f"{folder.path} is unfinished, with no true mean yet at {_some(meanless)}. {again}")
    return Found(rows, gaps)


def write_summary(folder: Folder) -> list[Row]:
    if rows := read(folder, keep=True).rows:
        with replacing(folder.summary) as file:
            writer.write_summary(file, rows)
    return rows


def saved_row(folder: Folder, point: Point, seed: int, keep: bool) -> Row | None:
    """Of the runs that are saved from run 0 on without a gap."""
    if (runs := folder.unbroken(point)) == 0:
        return None
    if (row := kept_row(folder, point)) is None or row.runs != runs:
        row = finish(summarise(point, seed, lambda: folder.blocks(point)))
        if keep:
            with replacing(folder.place(point) / "row.json") as file:
                file.write(writer.row_json(row))
    return row


def kept_row(folder: Folder, point: Point) -> Row | None:
    with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):
        cells = json.loads((folder.place(point) / "row.json").read_text(encoding="utf-8"))
        return replace(row_in(cells | {"n": cells["N"]}, ".", point), warning=cells["warning"])
    return None


def saved_true_mean(folder: Folder, point: Point, seed: int) -> Mean | Literal["not sought"] | None:
    """None if it was out of reach."""
    with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):
        cells = json.loads((folder.place(point) / "mean.json").read_text(encoding="utf-8"))
        times, method = times_in(TRUE_TIMES, cells, "."), cells["true_mean_method"]
        value, low, high = map(times.get, TRUE_TIMES)
        return None if value is None else Mean(value, low or ZERO, high or NEVER, method, seed)
    return "not sought"


def save_true_mean(folder: Folder, point: Point, mean: Mean | None) -> None:
    folder.place(point).mkdir(parents=True, exist_ok=True)
    with replacing(folder.place(point) / "mean.json") as file:
        file.write(writer.mean_json(mean))


def refuse_other_seeds(folder: Folder, points: list[Point], seed: int) -> None:
    """A point that was copied in may be of another seed than the manifest's."""
    for point in points if folder.strays() else ():
        if (row := kept_row(folder, point)) and row.seed != seed:
            raise InputError(
                f"{folder.path} holds {point} with seed {row.seed}, not {seed}: use another folder."
            )


def _some(items: list[str]) -> str:
    return "; ".join(items[:5]) + (f"; and {len(items) - 5:,} more" if len(items) > 5 else "")
