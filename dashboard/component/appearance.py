"""How a `Dashboard` appears in Panel: its size, and the widgets that `pn.Param` makes for it."""

from collections.abc import Mapping
from typing import Any

import param

from dashboard.state import SETTING_NAMES

_LISTED = (
    *SETTING_NAMES,
    *("seed", "speed", "playing", "compare", "versus"),
    *("overlay", "underlay", "runs", "reference", "deadline", "tab"),
)
_WIDTH, _HEIGHT, _MIN_HEIGHT = 1100, 720, 480


class TypedNumber(param.Number):
    """Panel gives it a box to type in. A slider cannot be left empty, or pick one seed of 10¹⁵."""

    def get_soft_bounds(self) -> tuple[None, None]:
        return None, None


class TypedInteger(param.Integer):
    get_soft_bounds = TypedNumber.get_soft_bounds


def list_only_settings(dashboard: param.Parameterized) -> None:
    """Done for each instance, since the class shares `width` and the like with all of Panel."""
    for name in dashboard.param:
        dashboard.param[name].precedence = _LISTED.index(name) if name in _LISTED else -1
    dashboard.param["name"].precedence = None  # it is the title of the list


def with_default_size(params: Mapping[str, Any]) -> dict[str, Any]:
    """A frame has no size of its own, so each direction must either stretch or be given one."""
    mode = params.get("sizing_mode", None if "width" in params else "stretch_width")
    size: dict[str, Any] = {"sizing_mode": mode}
    if mode not in ("stretch_width", "stretch_both", "scale_width", "scale_both"):
        size["width"] = _WIDTH
    if mode not in ("stretch_height", "stretch_both", "scale_height", "scale_both"):
        size["height"] = _HEIGHT
    elif "height" not in params:
        size["min_height"] = _MIN_HEIGHT
    return size | dict(params)
