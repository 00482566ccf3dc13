"""The page's ES modules, carried inside the page by an import map.

That takes no route on the server and no build step, and it works from a file too, where a module may
not import its neighbours.
"""

import posixpath
import re
from functools import cache
from urllib.parse import quote

from dashboard.paths import ASSETS

_FOLDER = ASSETS / "page" / "js"
_RELATIVE = re.compile(r'^((?:import|} from|import .* from) ")(\.\.?/[^"]+)"', re.MULTILINE)
_AS_IT_IS = " !$&'()*+,/:;=?@[]^`{|}\"\\"


@cache
def import_map(entry: str) -> dict[str, dict[str, str]]:
    """The module `entry` and all that it imports, each under the name `plurality/PATH`."""
    modules: dict[str, str] = {}
    wanted = [entry]
    while wanted:
        if f"plurality/{(path := wanted.pop())}" in modules:
            continue

        def by_name(found: re.Match[str], here: str = posixpath.dirname(path)) -> str:
            wanted.append(posixpath.normpath(posixpath.join(here, found[2])))
            return f'{found[1]}plurality/{wanted[-1]}"'

        code = _RELATIVE.sub(by_name, (_FOLDER / path).read_text(encoding="utf-8"))
        code += f"//# sourceURL=plurality/{path}"
        modules[f"plurality/{path}"] = "data:text/javascript;charset=utf-8," + quote(code, safe=_AS_IT_IS)
    return {"imports": modules}
