"""The limit on open tabs."""

import os

from engine.parsing import Quantity

DEFAULT = 400
VARIABLE = "PLURALITY_MAX_TABS"


def read() -> int:
    return int(
        Quantity("the limit on tabs", 1, 100_000, whole=True).read(os.environ.get(VARIABLE) or DEFAULT)
    )
