"""The plurality-vote model of Wu and Szeto (arXiv:1606.03686): its engine and its dashboard.

>>> import plurality
>>> print(plurality.Model(p=0.35, c=3, N=150).exact().mean)
38.4
"""

from importlib import import_module
from typing import TYPE_CHECKING

from plurality.shadowing import refuse_shadow

if TYPE_CHECKING:
    from dashboard.component.embedded import Dashboard
    from engine import *  # noqa: F403

refuse_shadow("engine")
_engine = import_module("engine")

__all__ = [*_engine.__all__, "Dashboard"]


def __getattr__(name: str) -> object:
    """Panel takes a second to import, and HoloViews more, so only a program that uses them does."""
    if name == "Dashboard":
        refuse_shadow("dashboard")
        return import_module("dashboard.component.embedded").Dashboard
    if name == "plots":
        return import_module("plurality.plots")
    if name in __all__:
        return getattr(_engine, name)
    raise AttributeError(f"module 'plurality' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, "plots"])
