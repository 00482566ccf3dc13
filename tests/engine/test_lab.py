"""The lab's notebooks run, and the answers in its solutions are true."""

import json

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.slow


def run(name):
    names = {}
    for cell in json.loads((ROOT / "docs" / name).read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    return names


def test_the_exercises_run_as_they_stand_and_then_follow_the_engines_rule():
    found = run("lab.ipynb")
    for yours, exact in (*found["same"], found["ties"], *found["itself"], *found["voters"]):
        assert yours == pytest.approx(exact, rel=0.25)


def test_the_solutions():
    found = run("lab-solutions.ipynb")
    low, middle, high = (yours for yours, _ in found["same"])
    assert middle < min(low, high)
    assert all(yours == pytest.approx(exact, rel=0.15) for yours, exact in found["same"])
    assert max(found["towns"][0]) < 5 < 1490 < min(found["towns"][1])
    ties, heterophily, homophily = (yours / exact for yours, exact in (found["ties"], *found["itself"]))
    assert max(ties, heterophily) < 0.75 < 1.3 < homophily
    (two, exact_two), (four, exact_four) = found["voters"]
    assert (four > 1.1 * two, exact_four < exact_two) == (True, True)
