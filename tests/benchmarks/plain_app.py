"""The example in docs/plain_app.py, under one browser."""

from tests.benchmarks.report import figure, section
from tests.benchmarks.watching import chromium
from tests.browser.plain_app import PATH
from tests.server import serving
from tests.support import BIN

SECONDS = 10
# How many times the triangle is painted with a path other than the last.
UPDATES = f"""async (seconds) => {{
  const path = {PATH}
  const view = [...Bokeh.index.all_views()].find(({{model}}) => model.renderers?.includes(path))
  let [updates, last] = [0, path.data_source.data.x]
  view.repainted.connect(() => {{
    if (path.data_source.data.x !== last) updates++
    last = path.data_source.data.x
  }})
  await new Promise((resume) => setTimeout(resume, 1000 * seconds))
  return updates
}}"""


def updates():
    section("The plain app of the docs, under panel serve")
    command = [BIN / "panel", "serve", "docs/plain_app.py", "--address=127.0.0.1"]
    with serving(lambda port: [*command, f"--port={port}"]) as server, chromium() as new_page:
        page = new_page()
        page.goto(f"http://localhost:{server.port}/plain_app", timeout=180_000)
        page.wait_for_function(f"{PATH}?.data_source.data.x.length > 1", timeout=180_000)
        figure("updates while its ECDF grows", page.evaluate(UPDATES, SECONDS) / SECONDS, "/s", at_least=10)
