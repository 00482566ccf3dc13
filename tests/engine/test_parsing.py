import math
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.parsing import Quantity, plain, read_choice, read_flag, read_start

P = Quantity("p", 0, 1, percent=True)
C = Quantity("c", 2, 50, whole=True)
N = Quantity("N", 2, 100_000, whole=True)
RUNS = Quantity("runs", 1, 100_000, whole=True)
DEADLINE = Quantity("deadline", 0.001, 1e300)
TIME = Quantity("time", 0, math.inf)


@pytest.mark.parametrize(
    ("quantity", "texts", "value"),
    [
        (DEADLINE, ["7,5", "7.5", " 7,50\u00a0", "\u200e7٫5", "７．５", "“7.5”", "75e−1"], 7.5),
        (DEADLINE, ["5.38×10⁸", "5,38 x 10^8", "5.38E+08", "538.000.000", "53,80,00,000"], 5.38e8),
        (DEADLINE, ["1,234.5", "1.234,5", "1 234,5", "1’234.5"], 1234.5),
        (N, ["1.000", "1,000", "1 000", "1\u202f000", "1'000", "1_000", "1e3", "10^3", "10³", "١٠٠٠"], 1000),
        (RUNS, ["2,000", "2000.0", "+2000", "2.000,00", 2000.0, np.int32(2000)], 2000),
        (P, ["0,6", "60%", "60 %", ".6", "0.600", "6e-1", "６０％", np.float32(0.6)], 0.6),
        (P, ["1.000", "1,000", "100%"], 1.0),
    ],
)
def test_one_reading(quantity, texts, value):
    assert [repr(quantity.read(text)) for text in texts] == [repr(value)] * len(texts)


@pytest.mark.parametrize(
    ("quantity", "raw", "words"),
    [
        (RUNS, "2.000", "write 2000 or 2,"),
        (DEADLINE, "1,234", "write 1234 or 1.2340,"),
        (DEADLINE, "1.234", "write 1234 or 1.2340,"),
        (RUNS, "500.000", "to 100,000, not 500.000"),
        (RUNS, "500,000", "to 100,000, not 500,000"),
        (RUNS, "7,5", "whole number"),
        (RUNS, "200%", "not '200%'"),
        (RUNS, "1 2", "not '1 2'"),
        (RUNS, "1e999999999", "whole number"),
        (RUNS, True, "not True"),
        (P, "60", "p must be a number from 0 to 1, not 60."),
        (P, "–0,5", "not -0,5"),
        (P, "", "not ''"),
        (P, math.nan, "not nan"),
        (DEADLINE, "2³", "not '2³'"),
    ],
)
def test_refusals(quantity, raw, words):
    with pytest.raises(InputError, match=words):
        quantity.read(raw)


@st.composite
def written(draw):
    """A number, and one way in which somebody writes it."""
    whole = draw(st.integers(0, 999) | st.integers(0, 10**5) | st.integers(0, 10**9))
    part = draw(st.sampled_from(["", "", "0", "000"]) | st.text("0123456789", max_size=4))
    mark, other = draw(st.permutations(".,"))
    group = draw(st.sampled_from(["", other, other, " ", "\u00a0", "\u202f", "'", "’", "_"]))
    ending, power = draw(
        st.sampled_from([("", 0)] * 5 + [("%", -2), (" %", -2), ("e2", 2), ("E−2", -2), ("×10³", 3)])
    )
    head, groups, size = str(whole)[:-3], [str(whole)[-3:]], draw(st.sampled_from([3, 3, 2]))
    while head:
        head, groups = head[:-size], [head[-size:], *groups]
    text = (group if power in (0, -2) and "E" not in ending else "").join(groups) + (mark + part) * bool(part)
    digits = str.maketrans(
        "0123456789", draw(st.sampled_from(["0123456789", "٠١٢٣٤٥٦٧٨٩", "０１２３４５６７８９"]))
    )
    return Decimal(f"{whole}.{part}e{power}"), draw(st.sampled_from(["", " ", "\u200b"])) + (
        text + ending
    ).translate(digits)


@settings(max_examples=600)
@given(written())
def test_a_number_reads_back_as_itself_or_is_refused(case):
    value, text = case
    for quantity in (P, C, N, RUNS, DEADLINE, TIME):
        if not quantity.low <= value <= quantity.high or (quantity.whole and value % 1):
            continue
        if quantity.whole and plain(text).count(",") == 1 and plain(text).endswith(",000") and value < 1000:
            continue  # three decimal places on a whole number: 2,000 is two thousand
        try:
            outcome = quantity.read(text)
        except InputError as error:
            outcome = str(error)
        may_refuse = "%" in text or (quantity.whole and plain(text).endswith(".000"))
        assert outcome == float(value) or (isinstance(outcome, str) and (may_refuse or "two ways" in outcome))


@given(st.floats(0.001, 1e300), st.integers(1, 100_000), st.sampled_from(["{!r}", "{:.3f}", "{:e}", "{:g}"]))
def test_what_a_program_writes_means_what_it_does_to_python(real, whole, style):
    assert DEADLINE.read(style.format(real), point_is_decimal=True) == float(style.format(real))
    for text in (f"{whole}", f"{whole}.0", f"{whole:_}", f"{whole:07d}", f"{whole:e}", f" +{whole} "):
        assert RUNS.read(text, point_is_decimal=True) == whole


@pytest.mark.parametrize(
    ("quantity", "texts", "values"),
    [
        (
            P,
            ["0,3:0,4:0,05", "0.3 : 0.4 : 0.05", "30%:40%:5%", "0,3;0,35;0,4", "0,3 0,35 0,4"],
            [0.3, 0.35, 0.4],
        ),
        (
            P,
            ["0,3, 0,35, 0,4", "[0.3, 0.35, 0.4]", "30%,35%,40%", "0.3\n0.35\n0.4", ".3,.35,.4,"],
            [0.3, 0.35, 0.4],
        ),
        (P, ["0,1", "0, 1", "0:1:1", "0:1.5:1"], [0, 1]),
        (P, ["0,05", "5%", "0,05;"], [0.05]),
        (P, ["0,5", "0,50"], [0.5]),
        (C, ["2:5", "2–5", "2 - 5", "2..5", "2 3 4 5", "2,3;4,5", "2:3,4:5", "02,03,04,05"], [2, 3, 4, 5]),
        (N, ["1,000", "1.000", "1 000"], [1000]),
        (N, ["60,150", "60;150", "60, 150", "60.0,1.5e2"], [60, 150]),
        (
            N,
            ["1,000, 2,000", "1 000, 2 000", "1,000 2,000", "1,000:2,000:1,000", "1 000;2 000"],
            [1000, 2000],
        ),
        (TIME, ["7,5", "7 5"], [7, 5]),
        (TIME, ["7,5;1.234", "7.5,1.234"], [7.5, 1.234]),
    ],
)
def test_lists(quantity, texts, values):
    assert [quantity.read_list(text, point_is_decimal=True) for text in texts] == [values] * len(texts)


@pytest.mark.parametrize(
    ("quantity", "text", "words"),
    [
        (N, "60 150", "write 60;150 or 60150,"),
        (N, "2.000,3.000", "write 2000 or 2,"),
        (N, "500,1,000", "semicolons"),
        (TIME, "1,000", "write 1000 or 1,"),
        (TIME, "0:inf:inf", "no end"),
        (P, "0,3:0,4", "from:to:step"),
        (P, "0,3:0,4:0", "step of zero"),
        (C, "5:2", "wrong way"),
    ],
)
def test_refused_lists(quantity, text, words):
    with pytest.raises(InputError, match=words):
        quantity.read_list(text)


@pytest.mark.parametrize(
    ("forms", "counts", "from_shares"),
    [
        (["70,50,30", "70;50;30", "70 50 30", "70, 50,30", "(70, 50, 30)", "70/50/30"], (70, 50, 30), False),
        (["70:50:30", "70–50–30", "70\t50\t30", "70.0,5e+1,30", "70,50;30", "70+50+30"], (70, 50, 30), False),
        ([np.array([70.0, 50, 30]), pd.Series([70, 50, 30]), range(70, 10, -20)], (70, 50, 30), False),
        (["1,000;500", "1 000, 500", "1,000 500", "1 000,500"], (1000, 500), False),
        (["1,500;2,500", "1,500, 2,500", "1 500, 2 500"], (1500, 2500), False),
        (["0,5,0,5", "0 5 0 5", "0, 5, 0, 5"], (0, 5, 0, 5), False),
        (["50,100", "50 100"], (50, 100), False),
        (["1,1,1", "1 1 1"], (1, 1, 1), False),
        (["0.5,0.3,0.2", "50%,30%,20%", "50 % 30 % 20 %", "0,5;0,3;0,2", "0,5 0,3 0,2"], (75, 45, 30), True),
        (
            ["0,5, 0,3, 0,2", "1/2,3/10,1/5", (0.5, 0.1 + 0.2, 0.2), np.float32([0.5, 0.3, 0.2])],
            (75, 45, 30),
            True,
        ),
        (["1/3 1/3 1/3", "0.33,0.33,0.33", "33,3%;33,3%;33,3%", "33,3%,33,3%,33,3%"], (50, 50, 50), True),
        (["0.25,0.25,0.5", "25%/25%/50%"], (38, 37, 75), True),
        (["0.124,0.876,0", "0,124;0,876;0"], (19, 131, 0), True),
    ],
)
def test_starts(forms, counts, from_shares):
    for raw in forms:
        start = read_start(raw, 150)
        assert (start.counts, start.shares is not None) == (counts, from_shares), raw


@pytest.mark.parametrize(
    ("raw", "size", "words"),
    [
        ("0.5,0.3,0.1", 150, r"add up to 0.9 \(90%\)"),
        ("0,5;0,3;0,3", 150, "add up to 1.1"),
        ("0.5,0.5", None, "N must be given"),
        ("70.5,50", 150, "whole number .* not 70.5"),
        ("2.000,500", 150, "write 2000 or 2,"),
        ("5,-1,3", 150, "not -1"),
        ("many", 150, "such as 70,50,30"),
        ({70, 50}, 150, "such as 70,50,30"),
        (np.ones((2, 2)), 150, "such as 70,50,30"),
    ],
)
def test_refused_starts(raw, size, words):
    with pytest.raises(InputError, match=words):
        read_start(raw, size)


@given(st.lists(st.integers(0, 3000), min_size=2, max_size=8), st.sampled_from([",", ", ", " ", ";"]))
def test_counts_stay_counts(counts, separator):
    assert read_start(separator.join(map(str, counts)), None) == (tuple(counts), None)


@settings(max_examples=300)
@given(st.text("0123459.,;:%/e-+ _^²inf", max_size=12))
def test_any_text_gives_a_value_or_a_sentence(text):
    for read in (P.read, P.read_list, C.read_list, DEADLINE.read, lambda raw: read_start(raw, 150)):
        try:
            outcome = read(text)
        except InputError as error:
            outcome = str(error)
        assert not isinstance(outcome, str) or outcome.endswith(".")


def test_choices_flags_and_pasted_text():
    assert read_choice("along", "\u00a0n ", ["p", "c", "N"]) == "N"
    assert [read_flag("x", raw) for raw in ("Yes", "OFF", True, 0)] == [True, False, True, False]
    assert plain("\ufeff“a”\u00a0=\u2009−１\u00ad0⁸") == '"a" = -10⁸'
    with pytest.raises(InputError, match="one of p, c, not 'q'"):
        read_choice("along", "q", ["p", "c"])
    with pytest.raises(InputError, match="0 or 1"):
        read_flag("x", "maybe")
