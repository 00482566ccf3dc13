"""Fill the page's templates, whose controls take their bounds, labels and help from the state."""

import base64
from functools import cache

import jinja2
from bokeh.document import Document
from bokeh.models import Column
from markupsafe import Markup

from dashboard.page.bridge import Bridge
from dashboard.paths import ASSETS
from dashboard.plots.palette import OPINIONS
from dashboard.state import MAX_TEXT, SPEEDS

_FOLDER = ASSETS / "page"


@cache
def _template() -> jinja2.Template:
    def joined(pattern: str) -> Markup:
        return Markup("\n".join(file.read_text(encoding="utf-8") for file in sorted(_FOLDER.glob(pattern))))

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    icon = base64.b64encode((_FOLDER / "icon.svg").read_bytes()).decode()
    environment.globals.update(
        css=joined("css/*.css"),
        js=joined("js/*.js"),
        icon=f"data:image/svg+xml;base64,{icon}",
        opinions=[opinion._asdict() for opinion in OPINIONS],
        speeds=[speed.label for speed in SPEEDS],
        max_text=MAX_TEXT,
    )
    return environment.get_template("page.html")


def publish(document: Document, bridge: Bridge, slots: dict[str, Column], **variables: object) -> None:
    """Make `document` the page. Its slots are empty at first, so the browser can start loading at once.

    `pn.Template` and Panel's panes walk every model again for each root, which took over a second a tab.
    """
    with document.models.freeze():
        for name, slot in {"bridge": bridge.root_in(document), **slots}.items():
            slot.name = name
            document.add_root(slot)
    document.title = "Plurality"
    document.template = _template()
    document.template_variables.update(variables)
