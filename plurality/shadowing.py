"""`engine` and `dashboard` are common names for a user's own files, which Python then finds before ours."""

import sys
from importlib.util import find_spec
from pathlib import Path


def refuse_shadow(package: str) -> None:
    """Name the file that is in the way, without running it."""
    if package in sys.modules:
        origin = getattr(sys.modules[package], "__file__", None)
    else:
        origin = getattr(find_spec(package), "origin", None)
    found = Path(origin or package).resolve()
    if origin and found != (Path(__file__).parent.parent / package / "__init__.py").resolve():
        raise ImportError(
            f"{found.parent if found.name == '__init__.py' else found} hides Plurality's own package "
            f"{package!r}: rename it, and start Python again."
        )
