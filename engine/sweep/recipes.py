"""A planned sweep as text to paste: for a POSIX shell, for PowerShell, or for Python."""

import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass, replace

from engine.chain.setting import rounded_p
from engine.parsing.start import each_start
from engine.sweep.grid import Grid

_BARE = re.compile(r"--[A-Za-z-]+|\d+(\.\d+)?|[A-Za-z][\w-]*", re.ASCII)  # PowerShell makes a list of 2,3


@dataclass(frozen=True)
class Recipe:
    """`axes` has each field's name, and its values as they were typed. Empty ones have their defaults."""

    axes: tuple[tuple[str, str], ...]
    runs: int
    seed: int
    true_means: bool = False

    def grid(self) -> Grid:
        """With each p rounded, as a new folder takes it."""
        typed: dict[str, object] = {name: text or None for name, text in self.axes}
        grid = Grid.parse(**typed | {"p": dict(self.axes)["p"]}, runs=self.runs)
        return replace(grid, p=tuple(sorted(set(map(rounded_p, grid.p)))))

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
        if self.true_means:
            given["true_means"] = True
        arguments = ", ".join(f"{name}={value!r}" for name, value in given.items())
        return f"from plurality import Sweep\nsummary = Sweep({arguments}).run(out={out!r})"

    def _command(self, out: str, quote: Callable[[str], str]) -> str:
        flags = [*self._axes().items(), *(("start", start) for start in self._starts())]
        flags += [
            ("runs", str(self.runs)),
            ("seed", str(self.seed)),
            ("out", f"./{out}" if out.startswith("-") else out),
        ]
        words = [word for name, value in flags for word in (f"--{name}", value)]
        if self.true_means:
            words.append("--true-means")
        return " ".join(
            ["plurality sweep", *(word if _BARE.fullmatch(word) else quote(word) for word in words)]
        )

    def _axes(self) -> dict[str, str]:
        return {name: _compact(text) for name, text in self.axes if text and name != "start"}

    def _starts(self) -> list[str]:
        typed = dict(self.axes).get("start")
        return [str(start or "even") for start in each_start(typed)] if typed else []


def _compact(axis: str) -> str:
    """Without spaces after its commas, unless some comma may be inside a number."""
    return axis.strip() if re.search(r"\d,\d|, +0\d", axis) else re.sub(", +", ",", axis.strip())
