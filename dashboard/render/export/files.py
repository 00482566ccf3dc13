"""A `Sheet` as a file, by HoloViews and Matplotlib. This runs as a process of its own: see `saving`."""

import io
import pickle
import sys
import textwrap
import warnings
from typing import Any

import holoviews as hv
import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import Bbox

from dashboard.palette import GRID, INK, MUTED, PAPER
from dashboard.render.drawing.drawing import Drawing
from dashboard.render.drawing.sheet import Sheet
from dashboard.render.export import elements, styles
from dashboard.render.export.matplotlib_axes import PageAxes

PNG_WIDTH = 2400
_MAP_PIXELS = 1400  # over 300 to the inch
_MARGIN, _TALL = 0.2, 12.0  # inches; the page is cut off below its last line
_RC = {
    **{"svg.fonttype": "none", "pdf.fonttype": 42, "text.parse_math": False, "font.size": 9},
    **{"axes.edgecolor": MUTED, "xtick.color": MUTED, "ytick.color": MUTED, "axes.labelcolor": INK},
}


def render(sheet: Sheet, form: str) -> bytes:
    """`form` is "svg", "pdf" or "png". The machine's matplotlibrc has no say."""
    with matplotlib.style.context(["default", _RC]):
        page = _Page(9.6 if len(sheet.panels) > 1 else 8.0 if sheet.kind == "wide" else 6.4)
        page.write(sheet.title, 13, INK, "bold")
        page.write(sheet.settings, 9, MUTED)
        page.plot(sheet)
        drawings = sheet.panels.values()
        page.legend(list({entry["label"]: entry for each in drawings for entry in each.legend}.values()))
        page.write(" ".join(dict.fromkeys(each.note.strip() for each in drawings)), 8.5, MUTED)
        return page.save(form, sheet.title)


class _Page:
    """Filled from the top down. Lengths are in inches."""

    def __init__(self, width: float) -> None:
        self._figure, self._width, self._y = Figure((width, _TALL)), width, _TALL - _MARGIN

    def write(self, text: str, size: float, colour: str, weight: str = "normal") -> None:
        room = int((self._width - 2 * _MARGIN) * 72 / size / (0.62 if weight == "bold" else 0.54))
        printable = "".join(letter if letter.isprintable() else " " for letter in text)
        for line in textwrap.wrap(printable.replace(" = ", "\u00a0=\u00a0"), room, break_on_hyphens=False):
            self._y -= 1.4 * size / 72
            line = line.replace("\u00a0", " ")
            self._figure.text(
                _MARGIN / self._width, self._y / _TALL, line, size=size, color=colour, weight=weight
            )
        self._y -= 0.06

    def plot(self, sheet: Sheet) -> None:
        room, height = self._width / len(sheet.panels), 0.0
        self._y -= 0.35 if any(sheet.panels) else 0.12
        for number, (name, drawing) in enumerate(sheet.panels.items()):
            x, y = elements.axes_of(drawing)
            bare = drawing.bare or sheet.kind == "triangle"
            longest = max(map(len, (y.ticks or {}).values()), default=0)
            left = _MARGIN + (0 if bare else max(0.7, 0.085 * longest + 0.3 * bool(y.label)))
            width = room - left - _MARGIN
            height = width * (y.high - y.low) / (x.high - x.low) if bare else 3.2
            box = (
                (number * room + left) / self._width,
                (self._y - height) / _TALL,
                width / self._width,
                height / _TALL,
            )
            self._draw(drawing, sheet, self._figure.add_axes(box, axes_class=PageAxes)).set_title(
                name, size=11, weight="bold", color=INK
            )
        self._y -= height + (0.05 if bare else 0.55)

    def _draw(self, drawing: Drawing, sheet: Sheet, axes: Any) -> Any:
        overlay = elements.overlay(drawing, sheet.kind, "", _MAP_PIXELS, legend=False)
        box = axes.get_position()
        hv.renderer("matplotlib").get_plot(overlay, fig=self._figure, axis=axes)
        (x, y), zoom = elements.axes_of(drawing), sheet.zoom
        axes.set(aspect="auto", position=box)
        axes.set_xlim(*x.real(zoom[:2] if zoom else [x.low, x.high]))
        axes.set_ylim(*y.real(zoom[2:] if zoom else [y.low, y.high]))
        for words in axes.texts:
            words.set_clip_on(zoom is not None)
        return axes

    def legend(self, entries: list[dict[str, Any]]) -> None:
        if not entries:
            return
        widths = sorted((0.62 + 0.068 * len(entry["label"]) for entry in entries), reverse=True)
        columns = max(
            1, sum(sum(widths[: count + 1]) < self._width - 2 * _MARGIN for count in range(len(widths)))
        )
        rows = -(-len(entries) // columns)
        place = {
            "loc": "upper center",
            "bbox_to_anchor": (0.5, self._y / _TALL),
            "ncols": -(-len(entries) // rows),
        }
        look = {
            "frameon": False,
            "handlelength": 2.6,
            "columnspacing": 1.3,
            "labelcolor": INK,
            "borderaxespad": 0,
        }
        self._figure.legend(
            list(map(_swatch, entries)), [entry["label"] for entry in entries], **place, **look
        )
        self._y -= 0.19 * rows + 0.1

    def save(self, form: str, title: str) -> bytes:
        file, part = io.BytesIO(), Bbox([[0, self._y - _MARGIN / 2], [self._width, _TALL]])
        self._figure.savefig(
            file,
            format=form,
            dpi=PNG_WIDTH / self._width,
            bbox_inches=part,
            facecolor=PAPER,
            metadata={"Title": title},
        )
        return file.getvalue()


def _swatch(entry: dict[str, Any]) -> Any:
    if "fill" in entry:
        return Patch(facecolor=entry["fill"], edgecolor=GRID, linewidth=0.5)
    width, colour = entry.get("width", 0), entry["colour"]
    return Line2D(
        [],
        [],
        color=colour,
        linewidth=width * styles.POINTS,
        linestyle=styles.line_style(entry.get("dash", "solid"), width),
        marker=styles.MARKERS.get(entry.get("marker") or "", ""),
        markerfacecolor=PAPER if entry.get("hollow") else colour,
    )


def main() -> None:
    """Answers each pickled request with its file or its error, until its input closes."""
    requests, answers, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    warnings.filterwarnings("ignore", "Glyph .* missing")  # of a user's file name
    while True:
        try:
            answer: bytes | Exception = render(*pickle.load(requests))
        except EOFError:
            return
        except Exception as error:
            answer = RuntimeError(f"{type(error).__name__}: {error}")
        pickle.dump(answer, answers)
        answers.flush()
