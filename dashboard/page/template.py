"""Fill the page's templates, whose controls take their bounds, labels and help from the state."""

import base64
from functools import cache

import jinja2
import panel as pn
from markupsafe import Markup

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


def page(roots: dict[str, object], **variables: object) -> pn.Template:
    template = pn.Template(_template(), items=roots)
    for name, value in variables.items():
        template.add_variable(name, value)
    return template
