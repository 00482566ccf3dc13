"""`panel serve dashboard` runs this once for each browser tab."""

from pathlib import Path

from dashboard.session import Session

Session(served_from=Path(__file__).parent).serve()
