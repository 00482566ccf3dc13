"""The page's ES modules, joined into the one script that the page carries.

That takes no route on the server and no build step. It works from a file, where a module may not import its
neighbours, and on a site that allows no scripts but its own and those inside the page.
"""

import posixpath
import re
from collections import defaultdict
from functools import cache

from dashboard.paths import ASSETS

_FOLDER = ASSETS / "page" / "js"
_IMPORT = re.compile(r'^import (?:\{(?P<names>[^}]*)\} from )?"(?P<path>\.[^"]+)"', re.MULTILINE)
_EXPORT = re.compile(r"^export ", re.MULTILINE)


@cache
def bundle(entry: str) -> str:
    """Each module runs once, after those that it imports, and hands on the names that others take from it."""
    bodies: dict[str, str] = {}
    taken: defaultdict[str, set[str]] = defaultdict(set)

    def add(path: str) -> None:
        def linked(found: re.Match[str]) -> str:
            other = posixpath.normpath(posixpath.join(posixpath.dirname(path), found["path"]))
            if other not in bodies:
                add(other)
            if not (names := found["names"]):
                return ""
            taken[other] |= {name.split()[0] for name in names.split(",") if name.strip()}
            return f'const {{{names.replace(" as ", ": ")}}} = modules["{other}"]'

        bodies[path] = _EXPORT.sub("", _IMPORT.sub(linked, (_FOLDER / path).read_text(encoding="utf-8")))

    add(entry)
    main = bodies.pop(entry)
    modules = (
        f'modules["{path}"] = (() => {{\n{body}return {{{", ".join(sorted(taken[path]))}}}\n}})()\n'
        for path, body in bodies.items()
    )
    return f"const modules = {{}}\n{''.join(modules)}{{\n{main}}}\n"
