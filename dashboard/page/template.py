"""Fill the page's templates, whose controls take their bounds, labels and help from the state."""

import base64
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from typing import Any

import bokeh
import jinja2
from bokeh.settings import settings
from markupsafe import Markup

from dashboard import networks, palette
from dashboard.fields import FIELDS, LIVE, OPTIONS, as_parameter
from dashboard.figures import catalogue, network, times
from dashboard.figures.figure import BaseFigure
from dashboard.page.scripts import bundle
from dashboard.paths import ASSETS
from dashboard.protocol import actions
from dashboard.protocol.encoding import encoded
from dashboard.render.browser import live
from dashboard.state import MAX_TEXT, SPEEDS, State
from dashboard.teaching.lessons.lesson import FIGURE_PANES, MAX_ANSWER, SHOWN, Lesson
from dashboard.teaching.lessons.page_data import page_data
from dashboard.views.context import Context
from dashboard.views.sweep import sources
from engine.chain.fields import VARIANTS
from engine.simulation import RECENT
from engine.version import __version__

_FOLDER = ASSETS / "page"


def script_json(value: object) -> Markup:
    """JSON that cannot end its <script>, whatever its strings hold."""
    return Markup(encoded(value).replace("<", "\\u003c"))


def _inline(code: str) -> Markup:
    return Markup(code.replace("</script", "<\\/script"))


def _scripts() -> list[str]:
    """On the server: Bokeh, and then all that a Panel component needs. Panel's own page loads more."""
    shims = "bundled/reactiveesm/es-module-shims@^1.10.0/dist/es-module-shims.min.js"
    return [
        *(f"static/js/bokeh{part}.min.js?v={bokeh.__version__}" for part in ("", "-widgets", "-tables")),
        *(f"static/extensions/panel/{file}?v={version('panel')}" for file in ("panel.min.js", shims)),
    ]


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    styles = (file.read_text(encoding="utf-8") for file in sorted(_FOLDER.glob("css/*.css")))
    constants = {
        "version": __version__,
        "scripts": _scripts(),
        "opinions": [opinion._asdict() for opinion in palette.OPINIONS],
        "colours": {
            "series": palette.SERIES,
            "muted": palette.MUTED,
            "watched": palette.WATCHED,
            "ink": palette.INK,
            "grid": palette.GRID,
        },
        "recent": RECENT,
        "dashes": palette.DASHES,
        "shapes": palette.SHAPES,
        "curves": {role: [style._asdict() for style in own] for role, own in times.STYLES.items()},
        "settingNames": list(FIELDS),
        "options": [
            {"name": it.name, "symbol": it.symbol, "usual": as_parameter(it.name, None)} for it in OPTIONS
        ],
        "variantNames": [option.name for option in VARIANTS],
        "liveNames": LIVE,
        "figurePanes": FIGURE_PANES,
        "speeds": [speed._asdict() for speed in SPEEDS],
        "layouts": live.layouts(),
    }
    environment.filters["script_json"] = script_json
    environment.globals.update(
        css=Markup("\n".join(styles)),
        logo=Markup((_FOLDER / "icon.svg").read_text(encoding="utf-8")),
        icon="data:image/svg+xml;base64," + base64.b64encode((_FOLDER / "icon.svg").read_bytes()).decode(),
        constants=script_json(constants),
        script=cache(lambda entry: _inline(bundle(entry))),
        max_text=MAX_TEXT,
        max_answer=MAX_ANSWER,
        stageable=SHOWN,
        figures=catalogue,
        options=OPTIONS,
        networks=networks,
        variants=VARIANTS,
        survey=network.SURVEY,
        setting_names=tuple(FIELDS),
        sweep=sources,
        do=_do,
        bokeh_script=lambda: _inline(bokeh_script()),
    )
    return environment


def _do(action: str) -> Markup:
    """The attribute of a button that asks for this action."""
    if action not in actions.BY_NAME:
        raise ValueError(f"A template asks for {action!r}, which is not an action")
    return Markup(f'data-do="{action}"')


def bokeh_script() -> str:
    return str((settings.bokehjs_path() / "js" / "bokeh.min.js").read_text(encoding="utf-8"))


def page() -> jinja2.Template:
    return _environment().get_template("page.html")


def framed(state: State, lessons: Mapping[str, Lesson]) -> str:
    """The page for the frame of a `Dashboard`, with all that it needs inside.

    A browser loads it again whenever the frame is moved, so it waits to be told the settings of that moment.
    """
    return page().render(variables("framed", None, lessons), state=state)


def handout(state: State, lessons: Mapping[str, Lesson], recording: str) -> str:
    """The page that plays a recording, with all that it needs inside."""
    return page().render(variables("recorded", Context(state), lessons), recording=recording)


def variables(
    entry: str,
    opening: Context | None,
    lessons: Mapping[str, Lesson],
    classroom: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """`entry` names the page's first script. It shows `opening` before it has connected, or else waits."""
    state = opening.state if opening else State()
    message = opening.outbox.take() | {"values": state.values()} if opening else None
    listed = [page_data(name, lesson) for name, lesson in lessons.items()]
    carried = {"lessons": listed, "message": message, "classroom": classroom}
    return {
        "entry": f"{entry}.js",
        "state": state,
        "lessons": lessons,
        "lesson_figures": _figures_in(lessons),
        "opening": carried,
    }


def _figures_in(lessons: Mapping[str, Lesson]) -> list[BaseFigure]:
    """Those that a handout needs, since it has none of the tabs that hold them."""
    names = {name for lesson in lessons.values() for step in lesson.steps for name in step.figures}
    return [figure for name, figure in catalogue.FIGURES.items() if name in names]
