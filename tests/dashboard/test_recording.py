import json
import zlib

import numpy as np
import pytest

from dashboard.handout.recording import _record
from engine import Model
from engine.sampling.population import Population
from engine.util.tasks import finish
from tests.protocol import opinions_of


@pytest.mark.parametrize("point", [(0.2, 10, 3000), (0.2, 3, 150), (0.95, 3, 900), (0.5, 2, 20)], ids=str)
def test_a_recording_is_the_engines_run_keeps_to_its_room_and_ends(point):
    stretches = finish(_record(Population(Model(*point), 1), 9000))
    walked = [stretch for stretch in stretches if stretch["rate"]]
    assert len(zlib.compress(json.dumps(walked).encode())) <= 9000
    assert stretches[-1]["end"]
    slow = Population(Model(*point), 1)
    for stretch in walked:
        assert (opinions_of(stretch) == slow.advance(stretch["steps"]).opinions).all()
    assert np.array_equal(opinions_of(stretches[-1])[0], slow.opinions) or slow.winner is not None
