import csv
import io
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.chain.fields import listed
from engine.sweep.reader import read_rows
from tests.support import DATA

FOLDER = DATA / "sweep-format-1"
TEXT = (FOLDER / "summary.csv").read_text()
ROWS = list(csv.reader(io.StringIO(TEXT)))


def saved(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n"} | dialect).writerows(rows)
    return text.getvalue()


COMMAS = [[re.sub(r"(?<=\d)\.(?=\d)", ",", cell) for cell in row[:-1]] + row[-1:] for row in ROWS]
FORMS = {
    "semicolons and decimal commas": saved(COMMAS, delimiter=";").encode(),
    "quoted decimal commas": saved(COMMAS).encode(),
    "tabs": saved(ROWS, delimiter="\t").encode(),
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "UTF-16": TEXT.encode("utf-16"),
    "UTF-16 without a mark": TEXT.encode("utf-16-be"),
    "Windows line ends": TEXT.replace("\n", "\r\n").encode(),
    "old Mac line ends": TEXT.replace("\n", "\r").encode(),
    "letter case": saved([[name.upper() for name in ROWS[0]], *ROWS[1:]]).encode(),
    "reordered columns": saved([row[::-1] for row in ROWS]).encode(),
    "reordered rows": saved([ROWS[0], *ROWS[:0:-1]]).encode(),
    "extra columns": saved([["résumé", *row, "", ""] for row in ROWS]).encode("cp1252"),
    "empty rows": saved([[], ROWS[0], [""] * 9, *ROWS[1:4], [], *ROWS[4:], [""] * 30]).encode(),
    "a title": f'"Sweep; p, c and N"\n\n{TEXT}'.encode(),
    "pasted from a chat": f"```csv\n{TEXT}```\n".encode(),
    "a separator line": f"sep=;\n{saved(ROWS, delimiter=';')}".encode(),
    "all at once": f"Titel;;\r\n{saved(COMMAS, delimiter=';', lineterminator=chr(13) + chr(10))}".encode(
        "utf-16"
    ),
}


@pytest.mark.parametrize("data", FORMS.values(), ids=FORMS)
def test_a_resaved_summary_reads_the_same(data):
    assert read_rows(data) == read_rows(TEXT.encode())


def test_show_prints_the_same_for_the_folder_and_a_resaved_file(tmp_path, call):
    (tmp_path / "s.csv").write_bytes(FORMS["all at once"])
    shown = call(f"show {FOLDER}")[1]
    assert shown == call(f"show {tmp_path}/s.csv")[1]
    assert all(word in shown for word in ("never", "e62", "quote the median"))


@pytest.mark.parametrize(
    "text",
    ['p,c,N,runs,mean_sweeps\n0.35,3,"1,500","2,000",38.5', "p;c;N;runs;mean_sweeps\n35%;3;1.500;2 000;38,5"],
)
def test_thousands_separators_follow_the_files_decimal_mark(text):
    (row,) = read_rows(text.encode())
    assert (tuple(listed(row.point.values).values()), row.runs, row.times["mean_sweeps"].sweeps) == (
        (0.35, 3, 1500, 1500, (500,) * 3),
        2000,
        38.5,
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "No header"),
        ("PK\x03\x04", "workbook"),
        ("p,c,N,runs,mean_sweeps\n", "no rows"),
        ("p,c,N,runs\n0.3,3,9,1", "mean_sweeps is missing"),
        ("p,c,N,run,sweeps\n0.3,3,9,1,4", "sweeps_to_two is missing"),
        ("p,c,N,runs,mean_sweeps,P\n0.3,3,9,1,4,0.5", "twice"),
        ("p;c;N;runs;mean_sweeps\n0;2;9;10;1.234", "Line 2: '1.234' could have"),
        ("p;c;N;runs;mean_sweeps\n0,3;3;9;10;38.4", "mixes decimal points"),
        ("p,c,N,runs,mean_sweeps\n0,3,3,9,10,38,4", "more cells than the header"),
        ("p,c,N,runs,mean_sweeps\n0.3,3,9,10", "cut short"),
        ("p,c,N,runs,mean_sweeps\n0.3,3,9,10,4. Mai", "Line 2: mean_sweeps should be a number"),
        ("p,c,N,runs,mean_sweeps\n3,3,9,10,4", "p must be"),
        ("p,c,N,runs,mean_sweeps\n0.3,3,9,10,inf", "never or very long"),
        ("p,c,N,runs,mean_sweeps,log10_mean_sweeps\n0.3,3,9,10,400.0,1.602", "disagree"),
        ("p,c,N,runs,mean_sweeps\n0.3,3,9,10,4\n0.3,3,9,10,5", "Line 3: .* twice"),
    ],
)
def test_what_cannot_be_read_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_rows(text.encode())


def test_the_size_limit():
    with pytest.raises(InputError, match=r"limit of 0\.001 MB"):
        read_rows(TEXT.encode(), max_bytes=1000)


@given(st.integers(0, len(TEXT)), st.binary(max_size=6))
def test_damage_gives_rows_or_a_message_and_never_a_crash(where, damage):
    try:
        outcome = read_rows(TEXT.encode()[:where] + damage + TEXT.encode()[where + 1 :])
    except InputError as error:
        outcome = str(error)
    assert len(outcome) > 0
