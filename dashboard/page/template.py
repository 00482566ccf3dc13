"""Fill the page's templates, whose controls take their bounds, labels and help from the state."""

import base64
import json
from collections.abc import Mapping
from functools import cache
from typing import Any

import bokeh
import jinja2
from bokeh.document import Document
from markupsafe import Markup

from dashboard.analysis import scaling, theory
from dashboard.lessons.library import SHOWN, Lesson
from dashboard.page.outbox import News
from dashboard.page.scripts import import_map
from dashboard.paths import ASSETS
from dashboard.plots import live, palette
from dashboard.state import MAX_TEXT, SPEEDS, State
from dashboard.sweep import sources, tab
from engine.version import __version__

_FOLDER = ASSETS / "page"


def script_json(value: object) -> Markup:
    """JSON that cannot end its <script>, whatever its strings hold."""
    return Markup(json.dumps(value, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c"))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    styles = (file.read_text(encoding="utf-8") for file in sorted(_FOLDER.glob("css/*.css")))
    constants = {
        "version": __version__,
        "bokeh": bokeh.__version__,
        "opinions": [opinion._asdict() for opinion in palette.OPINIONS],
        "colours": {
            "series": palette.SERIES,
            "muted": palette.MUTED,
            "watched": palette.WATCHED,
            "ink": palette.INK,
            "grid": palette.GRID,
        },
        "dashes": palette.DASHES,
        "speeds": [speed._asdict() for speed in SPEEDS],
        "layouts": live.layouts(),
    }
    environment.filters["script_json"] = script_json
    environment.globals.update(
        css=Markup("\n".join(styles)),
        icon="data:image/svg+xml;base64," + base64.b64encode((_FOLDER / "icon.svg").read_bytes()).decode(),
        constants=script_json(constants),
        modules=cache(lambda entry: script_json(import_map(entry))),
        max_text=MAX_TEXT,
        stageable=SHOWN,
        figures={"theory": theory.FIGURES, "scaling": scaling.FIGURES, "sweep": tab.FIGURES},
        sweep=sources,
    )
    return environment


def publish(
    document: Document, state: State, lessons: Mapping[str, Lesson], news: News, classroom: bool
) -> None:
    """Make `document` the page. `news` is what it shows before it has connected."""
    opening = {"lessons": _lessons(lessons), "news": news, "classroom": classroom}
    _use(document, "page.html", state=state, lessons=lessons, opening=opening)


def handout(
    state: State, lessons: Mapping[str, Lesson], news: News, recording: str, bokeh_script: str
) -> str:
    """The same page, with all that it needs inside."""
    opening = {"lessons": _lessons(lessons), "news": news}
    inside = {"recording": recording, "bokeh_script": Markup(bokeh_script.replace("</script", "<\\/script"))}
    return (
        _environment()
        .get_template("page.html")
        .render(state=state, lessons=lessons, opening=opening, **inside)
    )


def turn_away(document: Document, limit: int) -> None:
    _use(document, "full.html", limit=limit)


def _use(document: Document, name: str, **variables: object) -> None:
    document.title, document.template = "Plurality", _environment().get_template(name)
    document.template_variables.update(variables)


def _lessons(lessons: Mapping[str, Lesson]) -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "title": lesson.title,
            "steps": [vars(step) | {"measures": len(step.measures)} for step in lesson.steps],
        }
        for name, lesson in lessons.items()
    ]
