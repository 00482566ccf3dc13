import re
import shlex

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.chain.fields import FIELDS
from engine.sweep.grid import Grid
from engine.sweep.recipes import Recipe


def recipe(*how, **axes):
    return Recipe(tuple((name, axes.get(name, "")) for name in FIELDS), *how)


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
    assert Grid.parse(
        *shlex.split(recipe(7, 1, p=texts[0], c=texts[1], N=texts[2]).shell("out"))[3:8:2], 7
    ) == Grid(*axes, 7)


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
    assert shlex.split(recipe(5, 1, p="0.3, 0.4", c="2", N="60").shell(out))[2:] == [
        *["--p", "0.3,0.4", "--c", "2", "--N", "60", "--runs", "5", "--seed", "1", "--out"],
        out,
    ]


TWO = {(70, 50, 30), (60, 60, 30)}


@pytest.mark.parametrize(
    ("start", "N", "starts"),
    [
        *(
            (typed, None, TWO)
            for typed in ("70,50,30; 60,60,30", "70 50 30\n60 60 30", "70,50,30 or 60,60,30")
        ),
        *((typed, None, TWO) for typed in ("[(70, 50, 30), (60, 60, 30)]", list(TWO), np.array(list(TWO)))),
        *(
            (one, None, {(70, 50, 30)})
            for one in ("70;50;30", (70, 50, 30), [[70, 50, 30]], ["70", "50", "30"])
        ),
        *(
            (one, "10,20", {(5, 3, 2), (10, 6, 4)})
            for one in ("0,5;0,3;0,2", ["50%", "30%", "20%"], (0.5, 0.3, 0.2))
        ),
        ("Even, 50% 30% 20%", 10, {(4, 3, 3), (5, 3, 2)}),
        ([None, "6,4"], None, {(5, 5), (6, 4)}),
        (["0,5", "0,7"], None, {(0, 5), (0, 7)}),
        (["1/2 1/2", "even", "5,5"], 10, {(5, 5)}),
    ],
    ids=str,
)
def test_starts_as_people_give_them(start, N, starts):
    assert sorted(point.start for point in Grid.parse(0.3, None, N, 1, start=start)) == sorted(starts)


@pytest.mark.parametrize(
    "eta", ["10,20,N", "n; 10:20:10", "10, N, 20", [10, 20, None], (10, "20", "N"), iter([20, 10, 40, "all"])]
)
def test_eta_as_people_give_it(eta):
    assert [point.setting.eta for point in Grid.parse(0.3, 2, 40, 1, eta=eta)] == [10, 20, 40]


@pytest.mark.parametrize(
    ("axes", "cause"),
    [
        ({"N": "60,150", "start": "70,50,30"}, "implies N = 150"),
        ({"start": "50%,30%"}, "add up to 0.8"),
        ({"start": []}, "start must be counts"),
        ({"start": "odd"}, "start must be counts"),
        ({"eta": "4,10"}, "from 8 to"),
        ({"eta": "10:N:10"}, "from:to:step"),
        ({"c": []}, "c needs from 1"),
        ({"N": range(10**9)}, "to 100,000 values"),
        ({"c": [2, 2.5]}, "not 2.5"),
    ],
)
def test_refusals_of_the_further_axes(axes, cause):
    with pytest.raises(InputError, match=cause):
        Grid.parse(0.3, **{"c": None, "N": None} | axes, runs=1)


def as_powershell_reads(line):
    """Its words are simple ones, or in single quotes of any kind, inside which a doubled quote is one."""
    word = re.compile(r"(?:([\w.-]+)|['‘’‚‛]((?:[^'‘’‚‛]|['‘’‚‛]{2})*)['‘’‚‛])(?: |\Z)")
    found = list(word.finditer(line))
    assert "".join(each[0] for each in found) == line
    return [each[1] or re.sub("['‘’‚‛](.)", r"\1", each[2]) for each in found]


@given(st.text("a1 '’$`;,(&%@#é", min_size=1))
def test_the_three_recipes_name_the_same_sweep(out):
    plan = recipe(5, 9, True, p="30%, 40%", c="3", N="30:60:30", start="even; 50%,30%,20%", eta="10,N")
    words = shlex.split(plan.shell(out))
    assert (as_powershell_reads(plan.powershell(out)), words[-2], words.count("--start")) == (words, out, 2)
    assert as_powershell_reads(plan.shell("my-sweep")) == shlex.split(plan.shell("my-sweep"))
    sweep = {}
    exec(plan.python(out).replace(".run(out=", ", dict(out="), sweep)
    planned, where = sweep["summary"]
    assert (planned.grid, planned.seed, planned.true_means, where) == (plan.grid(), 9, True, {"out": out})
