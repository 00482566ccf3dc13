"""How a test or a benchmark finds the data in the plots of docs/plain_app.py."""

from dashboard.palette import ACCENT

_RENDERERS = "[...(window.Bokeh?.documents[0]?.all_models ?? [])].filter((model) => model.data_source)"
PATH = f"{_RENDERERS}.find((it) => it.data_source.data.x && it.glyph.line_color?.value == '{ACCENT}')"
ECDF_POINTS = f"Math.max(...{_RENDERERS}.map((it) => it.data_source.data.share_finished?.length ?? 0))"
