"""From work and its `Drawing` to what a user is given."""

import time
from typing import Any

import holoviews as hv

from dashboard.component import notebook
from dashboard.jobs import warmup
from dashboard.jobs.pool import LATER, Work
from dashboard.render.drawing.drawing import Drawing
from dashboard.render.drawing.heatmap import put_in_real_units
from dashboard.render.export import elements, styles
from engine.backends import Offer, backend_for
from engine.chain.setting import Setting
from engine.progress import Watcher, watching
from engine.util.errors import InputError, shown
from engine.util.tasks import finish, relay

_PIXELS = 900  # across a shaded map

styles.use_bokeh_too()


def figure(drawing: Drawing, kind: str, title: str) -> Any:
    prepare()
    put_in_real_units(drawing)
    return elements.overlay(drawing, kind, f"{title}\n{drawing.method}".strip(), _PIXELS)


def prepare() -> None:
    """A notebook shows no figure until an extension is loaded. This one needs no network."""
    notebook.load_scripts(hv.extension, hv.Store.current_backend, logo=False)


def computed(label: str, work: Work, progress: Watcher) -> Any:
    """Work that was written for the page's pools, done on this thread."""
    done = 0.0

    def fraction(yielded: object) -> float:
        nonlocal done
        if yielded is LATER:  # for a kernel, or for its turn beside a dashboard
            warmup.visited.set()
            warmup.begin()
            time.sleep(0.02)
        done = max(done, yielded) if isinstance(yielded, float) else done
        return done

    with watching(label, progress) as update:
        return finish(relay(work, fraction), update)


def require_model(model: object, *needs: Offer) -> None:
    if not isinstance(model, Setting):
        raise InputError(f"This figure is drawn from a Model, not {shown(model)}.")
    backend_for(model).require(*needs)
