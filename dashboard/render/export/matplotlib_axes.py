"""Matplotlib axes with the page's ticks. HoloViews makes them for the option `projection=PageAxes.name`."""

import math
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.projections import register_projection

from dashboard.words import powers


class PageAxes(Axes):
    name = "plurality"

    def set_xscale(self, value: Any, **options: Any) -> None:
        super().set_xscale(value, **options)
        _set_ticks(self.xaxis)

    def set_yscale(self, value: Any, **options: Any) -> None:
        super().set_yscale(value, **options)
        _set_ticks(self.yaxis)

    def get_data_ratio(self) -> float:
        """HoloViews measures a log axis in natural logarithms when it works out an `aspect`."""
        x, y = (math.log(10) if axis.get_scale() == "log" else 1 for axis in (self.xaxis, self.yaxis))
        return float(super().get_data_ratio() * y / x)


register_projection(PageAxes)


def _set_ticks(axis: Any) -> None:
    axis.set_minor_locator(ticker.NullLocator())
    if axis.get_scale() == "log":
        axis.set_major_locator(_LogTicks())
        axis.set_major_formatter(_plain_number)


def _plain_number(value: float, position: int | None) -> str:
    return powers(f"{value:g}" if 1e-3 <= value < 1e4 else f"{value:.2g}").removeprefix("1×")


class _LogTicks(ticker.Locator):
    """Round numbers, however few or many the decades."""

    def __call__(self) -> list[float]:
        assert self.axis is not None
        low, high = np.log10(sorted(self.axis.get_view_interval()))
        decades = np.arange(math.floor(low), math.floor(high) + 1)
        for leads in ([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8], [1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3]):
            logs = np.add.outer(decades, np.log10(leads)).ravel()
            if len(logs := logs[(logs >= low) & (logs <= high)]) < 2 and high - low < 1:
                return np.asarray(ticker.MaxNLocator(5).tick_values(10**low, 10**high)).tolist()
            if len(logs) <= 8:
                return [float(f"{10**log:.3g}") for log in logs]
        logs = np.asarray(ticker.MaxNLocator(7, steps=[1, 2, 5, 10], integer=True).tick_values(low, high))
        return (10 ** logs[(logs >= low) & (logs <= high)]).tolist()
