import json
import zlib

import numpy as np
import pytest

from dashboard.page.handout.recording import _record
from engine import Model
from engine.sampling.population import Population
from engine.util.tasks import finish
from tests.protocol import opinions_of


@pytest.mark.parametrize("point", [(0.2, 10, 3000), (0.2, 3, 150), (0.95, 3, 900), (0.5, 2, 20)], ids=str)
def test_a_recording_is_the_engines_run_keeps_to_its_room_and_ends(point):
    batches = finish(_record(Population(Model(*point), 1), 9000))
    walked = [batch for batch in batches if batch["rate"]]
    assert len(zlib.compress(json.dumps(walked).encode())) <= 9000
    assert batches[-1]["end"]
    slow = Population(Model(*point), 1)
    for batch in walked:
        assert (opinions_of(batch) == slow.advance(batch["steps"]).opinions).all()
    assert np.array_equal(opinions_of(batches[-1])[0], slow.opinions) or slow.winner is not None
