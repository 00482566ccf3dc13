import shlex

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.sweep.grid import Grid, command


def test_ranges_include_their_end_and_keep_their_digits():
    grid = Grid.parse("0.4:0.6:0.05", "5, 2,3,2", "150:60:-45,1000", 7)
    assert list(map(str, grid.p)) == ["0.4", "0.45", "0.5", "0.55", "0.6"]
    assert (grid.c, grid.N, len(grid), len(list(grid))) == ((2, 3, 5), (60, 105, 150, 1000), 60, 60)


@pytest.mark.parametrize(
    ("texts", "axes"),
    [
        (("0,1", "2,3", "60,150"), ((0, 1), (2, 3), (60, 150))),
        (("0,5", "2 3", "1,000"), ((0.5,), (2, 3), (1000,))),
        (("0,3, 0,4", "3", "2,500"), ((0.3, 0.4), (3,), (2500,))),
        (("30% 40%", "2–4", "1 000; 2 000"), ((0.3, 0.4), (2, 3, 4), (1000, 2000))),
    ],
)
def test_axes_as_typed_and_as_the_command_repeats_them(texts, axes):
    assert Grid.parse(*texts, 7) == Grid(*axes, 7)
    assert Grid.parse(*shlex.split(command(*texts, 7, 1, "out"))[3:8:2], 7) == Grid(*axes, 7)


@pytest.mark.parametrize(
    ("p", "c", "N", "runs", "cause"),
    [
        ("0.1:0.5:0", "2", "10", 1, "step of zero"),
        ("0.5:0.1:0.1", "2", "10", 1, "wrong way"),
        ("0.5", " ,", "10", 1, "empty"),
        ("0.5", "2,20", "10,50", 1, "c = 20 exceeds N = 10"),
        ("0:1:1e-12", "2", "10", 1, "more than 100,000"),
        ("0:1:0.001", "2:20:1", "100:200:1", 1, "1,920,919 points"),
        ("0.1,0.2", "2", "10", 10**11, "200,000,000,000 runs"),
        ("0.5:1.5:0.5", "2", "10", 1, "not 1.5"),
        ("0.5", "2:3:0.5", "10", 1, "not 2.5"),
        ("0.1:0.2", "2", "10", 1, "from:to:step"),
        ("nan", "2", "10", 1, "from:to:step"),
    ],
)
def test_refusals_name_their_cause(p, c, N, runs, cause):
    with pytest.raises(InputError, match=cause):
        Grid.parse(p, c, N, runs)


@given(
    st.lists(st.integers(0, 1000).map(lambda n: n / 1000), min_size=1, max_size=4),
    st.lists(st.integers(2, 1000), min_size=1, max_size=4),
    st.sampled_from(["{:g}", "{!r}", "{:.1f}", "{:e}"]),
    st.sampled_from([",", ", "]),
)
def test_lists_mean_what_they_did_in_the_first_release(chances, sizes, style, comma):
    """It split at every comma, and read each part as Python does."""
    p, N = (comma.join(map(style.format, values)) for values in (chances, sizes))
    wanted = (tuple(sorted(set(map(float, text.split(","))))) for text in (p, "2", N))
    assert Grid.parse(p, "2", N, "1") == Grid(*wanted, 1)


@given(st.text(min_size=1).filter(lambda text: not text.startswith("-")))
def test_a_folder_name_stays_one_argument(out):
    assert shlex.split(command("0.3, 0.4", "2", "60", 5, 1, out))[2:] == [
        *["--p", "0.3,0.4", "--c", "2", "--N", "60", "--runs", "5", "--seed", "1", "--out"],
        out,
    ]
