"""`panel serve dashboard` runs this once for each browser tab."""

from pathlib import Path

import panel as pn

from dashboard.session import Session

pn.extension()  # with no extras, so that the page loads no script that it does not use
Session(served_from=Path(__file__).parent).serve()
