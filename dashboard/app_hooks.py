"""`panel serve` calls these, when it starts and before it runs main.py for a browser tab.

This file imports Plurality only inside its functions, since it chooses which copy of the code is run.
"""

import sys
import threading
import warnings
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

import panel as pn
from panel.io.reload import watch

_HERE = Path(__file__).resolve().parent
_ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"
_PACKAGES = {"engine": (_HERE.parent / "engine").resolve(), "dashboard": _HERE}
_importing = threading.Lock()
_edited_at: dict[Path, int] = {}  # each source file, as it was when the code was imported


def on_server_loaded(server_context: object) -> None:
    import_module("dashboard.server.whole_page").prepare_to_serve()


def on_session_created(session_context: object) -> None:
    """With `--dev`, import the code again if it has been edited. Panel reloads the open tabs."""
    if pn.config.autoreload:
        with _importing:  # the tabs come back together, each on a thread of its own
            if edited := _newly_edited():
                _import_again(engine_too=any(_PACKAGES["engine"] in file.parents for file in edited))


def _import_again(engine_too: bool) -> None:
    outdated = ("dashboard", "engine") if engine_too else ("dashboard",)
    for name in list(sys.modules):
        if name.partition(".")[0] in outdated:
            del sys.modules[name]
    _import_this_copy()
    on_server_loaded(None)


def _newly_edited() -> list[Path]:
    files = [*_HERE.rglob("*.py"), *_PACKAGES["engine"].rglob("*.py"), *(_ASSETS / "page").rglob("*.*")]
    now = {file: file.stat().st_mtime_ns for file in files if file.is_file()}
    edited = [file for file in now if now[file] != _edited_at.get(file)]
    _edited_at.update(now)
    for file in edited:
        watch(str(file))
    return edited


def _import_this_copy() -> None:
    """Panel does not put the folder above this one on the path, so Python would find an installed copy."""
    for name, folder in _PACKAGES.items():
        spec = spec_from_file_location(name, folder / "__init__.py")
        if name not in sys.modules and folder.is_dir() and _ASSETS.is_dir() and spec and spec.loader:
            sys.modules[name] = module_from_spec(spec)
            spec.loader.exec_module(sys.modules[name])
    # This imports everything now: a module that one thread has half imported can break another that needs it.
    import_module("dashboard.server.whole_page")
    if (running := import_module("dashboard.paths").PACKAGE.resolve()) != _HERE:
        warnings.warn(
            f"The code in {running} is running, not that in {_HERE}. To run an edited copy, serve it alone, "
            "with the folders assets and engine beside it.",
            stacklevel=1,
        )


if pn.config.autoreload:
    _newly_edited()
_import_this_copy()
