"""Reads the fixtures of release 0.5.0, and compares today's values with them."""

import json

import pytest

from tests.support import DATA

RELEASE = DATA / "0.5.0"


def fixture(name):
    return json.loads((RELEASE / f"{name}.json").read_text(encoding="utf-8"))


def as_json(value):
    """The value as a fixture would hold it, with lists in place of tuples."""
    return json.loads(json.dumps(value))


def assert_keeps(now, then, where="the value"):
    """Numbers agree to a tolerance. A table may have gained keys, but keeps the old ones in their order."""
    if isinstance(then, dict):
        assert [key for key in now if key in then] == list(then), where
        for key in then:
            assert_keeps(now[key], then[key], f"{where}, {key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for place, (new, old) in enumerate(zip(now, then, strict=True)):
            assert_keeps(new, old, f"{where}, item {place}")
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=1e-7, abs=1e-12), where
    else:
        assert (type(now), now) == (type(then), then), where
