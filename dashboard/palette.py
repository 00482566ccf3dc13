"""Colours. The first seven opinions take Okabe and Ito's colour-blind-safe set.

Colour is never the only cue: each opinion also has a number, a shape and a dash pattern.
"""

from typing import NamedTuple

INK, MUTED, GRID, PAPER = "#1d2433", "#566074", "#dfe3ea", "#ffffff"
ACCENT, SECOND = "#4a3aa8", "#b3420b"
WATCHED = "#f0bd00"
FONT = "system-ui, sans-serif"
DASHES = ("solid", "dashed", "dotted", "dashdot", "dotdash")
SHAPES = ("circle", "square", "triangle", "diamond", "inverted_triangle", "star", "hex")  # of the agents


class Opinion(NamedTuple):
    """`ink` is the colour darkened enough to read as text."""

    name: str
    colour: str
    ink: str


def _opinion(name: str, colour: str, keep: float = 1.0) -> Opinion:
    return Opinion(
        name, colour, "#" + "".join(f"{int(int(colour[i : i + 2], 16) * keep):02x}" for i in (1, 3, 5))
    )


OPINIONS = (
    _opinion("blue", "#0072b2"),
    _opinion("orange", "#e69f00", 0.66),
    _opinion("green", "#009e73", 0.8),
    _opinion("pink", "#cc79a7", 0.75),
    _opinion("red", "#d55e00", 0.88),
    _opinion("sky", "#56b4e9", 0.65),
    _opinion("yellow", "#e3d52b", 0.52),
    _opinion("black", "#222222"),
    _opinion("purple", "#7b4fc9"),
    _opinion("brown", "#8c5a2b"),
    _opinion("grey", "#999999", 0.72),
    _opinion("wine", "#882255"),
    _opinion("lime", "#99c43a", 0.6),
    _opinion("navy", "#1b2a78"),
    _opinion("salmon", "#ff9d8a", 0.6),
    _opinion("teal", "#0b6b6b"),
    _opinion("lilac", "#b9a3ee", 0.62),
    _opinion("olive", "#6f7418"),
    _opinion("mint", "#7fd9c0", 0.55),
    _opinion("magenta", "#e02aa8", 0.85),
)

SERIES = (ACCENT, SECOND, "#0b6b6b", "#a82d7a", "#6f7418", "#2a6fc0", "#8c5a2b", "#222222")
"""For curves that stand for settings, not opinions."""


def ramp(*stops: str, size: int = 255) -> list[str]:
    """Colours evenly spaced through the stops."""
    points = [[int(stop[i : i + 2], 16) for i in (1, 3, 5)] for stop in stops]
    colours = []
    for i in range(size):
        place = i / (size - 1) * (len(points) - 1)
        left = min(int(place), len(points) - 2)
        mixed = (a + (b - a) * (place - left) for a, b in zip(points[left], points[left + 1], strict=True))
        colours.append("#" + "".join(f"{round(x):02x}" for x in mixed))
    return colours


HEAT_STOPS = ("#f8f7fc", "#d5cdf0", "#a595dd", "#7460c4", "#40308f")
CLOSE_FILL = "#e2dcf5"  # where the two largest camps are close
BLOCK_FILL = {"consensus": ("#d5e7f3", "#fbeccb", "#d0ede3"), "close": "#ece7f8", "frozen": "#d9dde5"}
