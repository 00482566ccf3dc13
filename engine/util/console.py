"""Where output goes: a stream that can print anything, or a notebook."""

import codecs
import io
import sys

_SPELLED = {
    "⟨": "<",
    "⟩": ">",
    "∼": "~",
    "−": "-",
    "→": "->",
    "≤": "<=",
    "≥": ">=",
    "…": "...",
    "×": "x",
    "∞": "inf",
    "η": "eta",
}


def in_notebook() -> bool:
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


def print_anything() -> None:
    """Spell out or replace what the streams' encoding lacks, as cp1252 does when Windows redirects output."""
    codecs.register_error("plurality", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="plurality")


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return _SPELLED.get(error.object[error.start], "?"), error.start + 1
