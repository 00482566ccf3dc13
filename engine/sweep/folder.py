"""A sweep on disk: its manifest, its lock and its points. docs/sweeps.md describes the format."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from filelock import AcquireReturnProxy, FileLock, SoftFileLock, Timeout

from engine.chain.setting import rounded_p
from engine.sweep.formats import FORMAT, format_of, grid_entry, grid_from, point_name
from engine.sweep.grid import Grid
from engine.sweep.kept_networks import KeptNetworks
from engine.sweep.point import Point
from engine.sweep.stored import StoredPoint
from engine.sweep.workers import VERSIONS
from engine.util.errors import InputError
from engine.util.files import PARTIAL, replacing

_KIND = "plurality sweep"
_LOCK, _SOFT_LOCK = ".lock", ".lock-held"
# What systems and tools leave in a folder that looks empty.
_LITTER = re.compile(
    rf"{_LOCK}|{_SOFT_LOCK}|\.manifest\.json{PARTIAL}|\.DS_Store|\._.*|\.localized|Icon\r|Thumbs\.db"
    r"|desktop\.ini|\.directory|\.ipynb_checkpoints|\.git(keep|ignore)|\.keep|\.nfs.*|lost\+found",
    re.IGNORECASE,
)


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.summary = path / "summary.csv"
        self.networks = KeptNetworks(path)
        self._manifest = path / "manifest.json"
        self._points: dict[tuple[Point, int], StoredPoint] = {}

    def manifest(self) -> dict[str, Any] | None:
        """None where a new sweep may start. Anything else that is not a sweep is refused."""
        if not self.path.exists():
            return None
        if not self.path.is_dir():
            raise InputError(f"{self.path} is a file, not a sweep folder.")
        if not (
            names := sorted(entry.name for entry in self.path.iterdir() if not _LITTER.fullmatch(entry.name))
        ):
            return None
        try:
            manifest: dict[str, Any] = json.loads(self._manifest.read_text(encoding="utf-8-sig"))
            if manifest["kind"] != _KIND:
                raise KeyError("kind")
            if manifest["format"] > FORMAT:
                raise InputError(
                    f"{self.path} has format {manifest['format']}, which needs a newer Plurality."
                )
            int(manifest["seed"]), list(manifest["versions"]), _grids(manifest)
        except InputError:
            raise
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            inner = sorted(
                self.path.glob("*/manifest.json")
            )  # a job array's, or as some programs unpack a zip
            hint = (
                f" Did you mean {inner[0].parent if len(inner) == 1 else self.path / '*'}?" if inner else ""
            )
            held = ", ".join(names[:3]) + (f" and {len(names) - 3:,} more" if len(names) > 3 else "")
            raise InputError(
                f"{self.path} is not a sweep: it has no valid manifest.json, "
                f"and is not empty but holds {held}.{hint}"
            ) from None
        return manifest

    @property
    def has_manifest(self) -> bool:
        return self._manifest.exists()

    @property
    def has_runs(self) -> bool:
        return any(self.path.glob("runs/*/*.npy"))

    def check(self, seed: int) -> dict[str, Any] | None:
        """The manifest, if this folder may take runs of this seed."""
        manifest = self.manifest()
        if manifest is not None and manifest["seed"] != seed:
            raise InputError(
                f"{self.path} holds a sweep with seed {manifest['seed']}, not {seed}: "
                "use that seed, or another folder."
            )
        return manifest

    def adopt(self, grid: Grid) -> Grid:
        """The grid with each p rounded, except where the folder already keeps runs under an unrounded p."""
        held = {p for old in _grids(self.manifest() or {"grids": []}) for p in old.p}
        twins = {rounded_p(p): p for p in sorted(held, key=lambda p: p == rounded_p(p))}
        chances = {p if p in held else twins.get(rounded_p(p), rounded_p(p)) for p in grid.p}
        return replace(grid, p=tuple(sorted(chances)))

    @contextmanager
    def claim(self, grid: Grid, seed: int, true_means: bool) -> Iterator[None]:
        """Hold the folder for one sweep."""
        self.check(seed)
        for point in grid.listed:
            self.networks.require(point)
        self.path.mkdir(parents=True, exist_ok=True)
        try:
            held = self._lock()
        except Timeout as error:
            raise InputError(
                f"Another sweep is running in {self.path}; wait for it, or stop it. If none is running on "
                f"any machine, one that was killed has left its lock behind: delete {error.lock_file}."
            ) from None
        with held:
            self._write(manifest_with(grid, seed, true_means, self.check(seed)), VERSIONS)
            for point in grid.listed:
                self.networks.keep(point)
            yield

    def _lock(self) -> AcquireReturnProxy:
        """The system drops its own lock however the process ends.

        Some network file systems have none. The lock is then a file, which outlives a killed sweep.
        """
        try:
            return FileLock(self.path / _LOCK).acquire(timeout=0)
        except (Timeout, PermissionError):
            raise
        except (NotImplementedError, OSError):
            return SoftFileLock(self.path / _SOFT_LOCK).acquire(timeout=0)

    def note(self, versions: dict[str, str]) -> None:
        """List a worker's versions in the manifest of a folder that is claimed."""
        self._write(self.manifest() or {}, versions)

    def _write(self, manifest: dict[str, Any], versions: dict[str, str]) -> None:
        if versions not in manifest["versions"]:
            manifest["versions"].append(versions)
        with replacing(self._manifest) as file:
            file.write(json.dumps(manifest, indent=1) + "\n")

    def asked(self, true_means: bool = False) -> dict[Point, int]:
        """The most runs ever asked for at each point, in order; or only where a true mean was asked for."""
        manifest, most = self.manifest() or {"grids": []}, dict[Point, int]()
        for entry, grid in zip(manifest["grids"], _grids(manifest), strict=True):
            for point in grid if entry.get("true_means") or not true_means else ():
                most[point] = max(grid.runs, most.get(point, 0))
        return dict(sorted(most.items()))

    def strays(self) -> list[str]:
        """The names of the places that hold runs, but that the manifest does not list."""
        listed = set(map(point_name, self.asked()))
        return sorted(
            place.name
            for place in self.path.glob("runs/*")
            if place.name not in listed and any(place.glob("*.npy"))
        )

    def place(self, point: Point) -> Path:
        return self.path / "runs" / point_name(point)

    def stored(self, point: Point, seed: int) -> StoredPoint:
        """Its files are checked the first time that it is asked for."""
        if (point, seed) not in self._points:
            self._points[point, seed] = StoredPoint(self.place(point), point, seed)
        return self._points[point, seed]


def manifest_with(
    grid: Grid, seed: int, true_means: bool, manifest: dict[str, Any] | None = None
) -> dict[str, Any]:
    """A new manifest, or this one, that lists the grid."""
    manifest = manifest or {"kind": _KIND, "format": 1, "seed": seed, "grids": [], "versions": [VERSIONS]}
    if grid not in _grids(manifest):
        manifest["grids"].append(grid_entry(grid))
        manifest["format"] = max(manifest["format"], format_of(grid))
    if true_means:  # so that a reader knows of those that are missing; older releases pass it over
        manifest["grids"][_grids(manifest).index(grid)]["true_means"] = True
    return manifest


def _grids(manifest: dict[str, Any]) -> list[Grid]:
    return [grid_from(entry) for entry in manifest["grids"]]
