"""What a folder holds, as rows. The runs are the truth: summary.csv is only written from them."""

from typing import NamedTuple

from engine.results.display import counted
from engine.sweep import writer
from engine.sweep.folder import Folder
from engine.sweep.formats import point_named
from engine.sweep.point import Point
from engine.sweep.rows import Row
from engine.sweep.stored import unchecked_row
from engine.util.errors import InputError
from engine.util.files import replacing


class Held(NamedTuple):
    """A point of a folder, and the runs that were asked for there, which are None if no manifest says."""

    point: Point
    seed: int
    asked: int | None


class Found(NamedTuple):
    """`gaps` are sentences on what is unfinished, damaged or left out."""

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
        if point and (row := unchecked_row(folder.place(point), point)) and row.seed is not None:
            points.append(Held(point, row.seed, None))
        else:
            lost.append(name)
    copied = (
        f"{folder.path} has {counted(len(strays), 'point')} that its manifest does not list, as when "
        "sweeps are copied into one folder, so whether they were finished is not known."
    )
    left_out = f"Left out, since their seed or start is not known: {some(lost)}."
    return sorted(points, key=lambda each: each.point), ([copied] if strays else []) + (
        [left_out] if lost else []
    )


def read(folder: Folder, keep: bool = False) -> Found:
    """With `keep`, for the sweep that has claimed the folder, each row is stored and so computed once."""
    (points, gaps), rows = held(folder), []
    gaps += damage(folder, points)
    sought, short, meanless = folder.asked(true_means=True), [], []
    for point, seed, asked in points:
        row = (stored := folder.stored(point, seed)).row(keep)
        if (runs := row.runs if row else 0) < (asked or 0):
            short.append(f"{point} has {runs:,} of {asked:,} runs")
            row = row and row.with_warning(f"Unfinished: {runs:,} of {asked:,} runs are saved.")
        mean = stored.true_mean()
        meanless += [str(point)] if point in sought and mean == "not sought" else []
        if row is not None:
            rows.append(row if mean == "not sought" else row.with_true_mean(mean))
    again = "Run its sweep command again to finish it."
    if short:
        gaps.append(
            f"{folder.path} is unfinished at {len(short):,} of {counted(len(points), 'point')}: "
            f"{some(short)}. {again}"
        )
    if meanless:
        gaps.append(f"{folder.path} is unfinished, with no true mean yet at {some(meanless)}. {again}")
    return Found(rows, gaps)


def damage(folder: Folder, points: list[Held]) -> list[str]:
    """A sentence that names the damaged files of these points, if there are any."""
    stored = (folder.stored(point, seed) for point, seed, _ in points)
    paths = [str(each.path(span)) for each in stored for span in each.damaged]
    if not paths:
        return []
    return [f"Damaged, and left out until the sweep is run again: {some(paths)}."]


def write_summary(folder: Folder) -> list[Row]:
    if rows := read(folder, keep=True).rows:
        with replacing(folder.summary) as file:
            writer.write_summary(file, rows)
    return rows


def refuse_other_seeds(folder: Folder, points: list[Point], seed: int) -> None:
    """A point that was copied in may be of another seed than the manifest's."""
    for point in points if folder.strays() else ():
        if (row := unchecked_row(folder.place(point), point)) and row.seed != seed:
            raise InputError(
                f"{folder.path} holds {point} with seed {row.seed}, not {seed}: use another folder."
            )


def some(items: list[str]) -> str:
    return "; ".join(items[:5]) + (f"; and {len(items) - 5:,} more" if len(items) > 5 else "")
