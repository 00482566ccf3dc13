"""A planned sweep as text to paste: for a POSIX shell, for PowerShell, or for Python."""

import re
import shlex
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from engine.chain.fields import NETWORK
from engine.chain.setting import rounded_p
from engine.networks.network import Network, names_in
from engine.parsing.start import each_start
from engine.sweep.grid import Grid
from engine.util.errors import InputError

_BARE = re.compile(r"--[A-Za-z-]+|\d+(\.\d+)?|[A-Za-z][\w-]*", re.ASCII)  # PowerShell makes a list of 2,3


@dataclass(frozen=True)
class Recipe:
    """`axes` has each field's name, and its values as they were typed. Empty ones have their defaults.

    A network is only ever a name here, and never a file. `files` says which file stands for a name in a
    command, and whether only its largest piece is kept.
    """

    axes: tuple[tuple[str, str], ...]
    runs: int
    seed: int
    true_means: bool = False
    files: tuple[tuple[str, str, bool], ...] = ()

    def grid(self) -> Grid:
        """With each p rounded, as a new folder takes it."""
        typed: dict[str, object] = {name: text or None for name, text in self.axes}
        typed["network"] = list(self.networks())
        grid = Grid.parse(**typed | {"p": dict(self.axes)["p"]}, runs=self.runs)
        if self.true_means and grid.listed:
            raise InputError("True means are for the paper's model only: untick them.")
        return replace(grid, p=tuple(sorted(set(map(rounded_p, grid.p)))))

    def networks(self) -> tuple[Network | None, ...]:
        return NETWORK.read_axis(self._network_names() or None, ())

    def shell(self, out: str) -> str:
        """PowerShell reads it alike, unless the folder's name holds a quote."""
        return self._command(
            out, lambda word: quoted if (quoted := shlex.quote(word)) != word else f"'{word}'"
        )

    def powershell(self, out: str) -> str:
        """It takes curly quotes for straight ones, and version 5 loses a backslash at the end."""
        return self._command(
            out.rstrip("\\") or out, lambda word: "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
        )

    def python(self, out: str) -> str:
        given: dict[str, object] = {**self._axes(), "runs": self.runs, "seed": self.seed}
        if starts := self._starts():
            given["start"] = starts
        if networks := self._network_names():
            given["network"] = networks
        if self.true_means:
            given["true_means"] = True
        arguments = ", ".join(f"{name}={value!r}" for name, value in given.items())
        return with_files(
            f"from plurality import Sweep\nsummary = Sweep({arguments}).run(out={out!r})", self.files
        )

    def _command(self, out: str, quote: Callable[[str], str]) -> str:
        flags = [*self._axes().items(), *(("start", start) for start in self._starts())]
        files = {name: f"./{file}" if file.startswith("-") else file for name, file, _ in self.files}
        flags += [("network", files.get(name, name)) for name in self._network_names()]
        flags += [
            ("runs", str(self.runs)),
            ("seed", str(self.seed)),
            ("out", f"./{out}" if out.startswith("-") else out),
        ]
        words = [word for name, value in flags for word in (f"--{name}", value)]
        if self.true_means:
            words.append("--true-means")
        if any(largest and name in self._network_names() for name, _, largest in self.files):
            words.append("--largest-piece")
        return " ".join(
            ["plurality sweep", *(word if _BARE.fullmatch(word) else quote(word) for word in words)]
        )

    def _axes(self) -> dict[str, str]:
        return {name: _compact(text) for name, text in self.axes if text and name not in ("start", "network")}

    def _network_names(self) -> list[str]:
        typed = dict(self.axes).get("network")
        return names_in(typed) if typed else []

    def _starts(self) -> list[str]:
        typed = dict(self.axes).get("start")
        return [str(start or "even") for start in each_start(typed)] if typed else []


def with_files(python: str, files: Iterable[tuple[str, str, bool]]) -> str:
    """Code whose first line imports from plurality, with files in place of the names of networks."""
    for name, file, largest in files:
        python = python.replace(
            repr(name), f"read_network({file!r}, largest_piece=True)" if largest else repr(file)
        )
    return python.replace("\n", ", read_network\n", 1) if "read_network(" in python else python


def _compact(axis: str) -> str:
    """Without spaces after its commas, unless some comma may be inside a number."""
    return axis.strip() if re.search(r"\d,\d|, +0\d", axis) else re.sub(", +", ",", axis.strip())
