"""`panel serve dashboard` runs this once for each browser tab."""

from pathlib import Path

import panel as pn

from dashboard.server.whole_page import PanelPage

PanelPage(pn.state.session_args, served_from=Path(__file__).parent).serve()
