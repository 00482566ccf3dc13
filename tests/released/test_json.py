"""The commands print the JSON that 0.5.0 printed."""

import json

import pytest

from tests.released.frozen import assert_keeps, fixture

PRINTED = fixture("commands")
NOT_SAMPLED = ("p", "c", "N", "start", "eta", "seed", "method")


def types_in(value):
    if isinstance(value, dict):
        return {key: types_in(each) for key, each in value.items()}
    if isinstance(value, list):
        return [types_in(each) for each in value]
    return type(value).__name__


@pytest.mark.parametrize("line", PRINTED)
def test_a_command_keeps_its_fields_and_its_exact_values(line, call):
    code, out, _ = call(line)
    now, then = json.loads(out), PRINTED[line]
    assert not code
    assert_keeps(types_in(now), types_in(then))
    # A seed's numbers may change between versions.
    is_sampled = line.startswith("run") or then.get("method") in ("sampled", "splitting")
    for name in then.keys() - {"version"}:
        if name in NOT_SAMPLED or not is_sampled:
            assert_keeps(now[name], then[name], name)
