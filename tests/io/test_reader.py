import io
import zipfile

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from support import HERE, read, workbook

import lifecore as lc
from lifecore.io.formats import source

FILES = HERE / "files"
CLEAN = (FILES / "clean.csv").read_text()
CODES = {"ambiguous_censor.csv": 0, "ambiguous_one_two.csv": 2}
ROWS = [(float(t), s, int(n)) for t, s, n in (line.split(",") for line in CLEAN.split()[1:])]


def assert_the_bearings(data):
    assert (data.n_units, data.n_failures) == (14, 6)
    assert_allclose(list(lc.fit(data).params.values()), [1.160373, 1756.763], rtol=1e-6)


def flagged(header, failed, running):
    return (
        CLEAN.replace(",F,", f",{failed},").replace(",S,", f",{running},").replace("status", header)
    )


@pytest.mark.parametrize("path", sorted(FILES.iterdir()), ids=lambda path: path.name)
def test_every_layout(path):
    assert_the_bearings(lc.read(path, CODES.get(path.name)))
    if path.name in CODES:
        with pytest.raises(lc.DataError, match="failure_code="):
            lc.read(path)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings(encoding, line_end):
    assert_the_bearings(
        read(f"Dur\u00e9e de vie\n{CLEAN}".replace("\n", line_end).encode(encoding))
    )


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.upper(),
        CLEAN.lower(),
        CLEAN.replace("count", "No. of units"),
        CLEAN.replace("\n", ",20\n").replace("count,20", "Pcs,Frequency (Hz)"),
        "1 = failed, 0 = suspended\n" + flagged("status", 1, 0),
        f"```csv\n{CLEAN}```",
        CLEAN.replace("120.5", "\uff11\uff12\uff10\uff0e\uff15").replace(
            "count\n", "count\n-,,-\n"
        ),
        CLEAN.replace(",", " , ").replace("\n", "\n\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   ").replace("time", "Time to failure"),
        "# " + CLEAN.replace(",", " "),
        CLEAN.replace(",", ";").replace(".", ",").replace("1250", "1.250").replace("1500", "1 500"),
        CLEAN.replace("1250", '"1,250"').replace("1500", '"1,500.00"'),
        CLEAN.replace("1250", "1.25E+03").replace("1500", "1'500"),
        CLEAN.replace("120.5", '"120,5"').replace("560.25", '"560,25"'),
        "Life test of 14 bearings\nTest hours:,1500\nLoad,3,kN\n,,\n" + CLEAN,
        CLEAN.replace("count\n", "count\n[h],,\n").replace("400,", "# rig stopped\n400,"),
        CLEAN.replace("time", "Operating Hours [h]").replace("\n", ",oven time\n"),
        CLEAN.replace("\n", ',"a note,\nin two lines"\n'),
        CLEAN.replace("status", "what happened"),
        flagged("status", 1, 0),
        flagged("Failed?", "yes", "No"),
        flagged("is_censored", "F", "T"),
        flagged("censored", "0.0", "1.0"),
        flagged("censor", "Failure", "right-censored"),
        flagged("status (0 = failed)", 0, 1),
        flagged("Censored (1=yes)", 0, 1),
        "".join(f"{t},{s}\n" * n for t, s, n in ROWS),
        "".join(f"{t}{'+' * (s == 'S')}\n" * n for t, s, n in ROWS),
        "Bearing A\n" + "".join(f"{t}{'+' * (s == 'S')}\n" * n for t, s, n in ROWS),
        "time\n" + "".join(f"{t}{'+' * (s == 'S')}\n" * n for t, s, n in ROWS).replace(".", ","),
        "120.5, 340, 340, 400+, 400+,\n400+, 560.25, 780, 900+, 1250,\n1500+, 1500+, 1500+, 1500+",
        "120,5; 340; 340; 400+; 400+; 400+; 560,25; 780; 900+; 1250; 1500+; 1500+; 1500+; 1500+",
        "hours,failures,suspensions\n"
        + "".join(f"{t},{n * (s == 'F')},{n * (s == 'S') or ''}\n" for t, s, n in ROWS),
        "| time | status | count |\n|---|---|---|\n"
        + "".join(f"| {t} | {s} | {n} |\n" for t, s, n in ROWS),
    ],
    ids=lambda text: text[:30],
)
def test_files_as_people_save_them(text):
    assert_the_bearings(read(text))


@pytest.mark.parametrize(
    "text, asks, options",
    [
        (flagged("cens", 1, 0), "failure_code=", {"failure_code": True}),
        (flagged("event", 2, 1), "failure_code=", {"failure_code": "2"}),
        (flagged("status", "defekt", "intakt"), "failure_code=", {"failure_code": "Defekt"}),
        (flagged("status (0 if it broke)", 0, 1), "failure_code=", {"failure_code": 0}),
        (flagged("not failed", 0, 1), "status=", {"status": "Not failed", "failure_code": 0}),
        (flagged("No failure", 0, 1), "status=", {"status": 2, "failure_code": 0}),
        (flagged("Status (censored)", 0, 1), "failure_code=", {"failure_code": 0}),
        (
            "# 0 = failure, 1 = censored\n" + flagged("status", 0, 1),
            "failure_code=",
            {"failure_code": 0},
        ),
        (flagged("delta", 1, 0), "status=", {"status": 2, "failure_code": 1}),
        (CLEAN.partition("\n")[2], "time=", {"time": 1, "count": 3}),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(text, asks, options):
    with pytest.raises(lc.DataError, match=asks):
        read(text)
    assert_the_bearings(read(text, **options))


@pytest.mark.parametrize(
    "text, asks, options, times",
    [
        ("time;status\n1.250;F\n340;S", "decimal=", {"decimal": "comma"}, [1250, 340]),
        ("time\tstatus\n1,250\tF\n340\tS", "decimal=", {"decimal": "."}, [1250, 340]),
        ("time\n1.250\n340", "decimal=", {"decimal": "point"}, [1.25, 340]),
        ("120,5\n340,1", "decimal=", {"decimal": ","}, [120.5, 340.1]),
        ("start,stop,event\n1,5,1\n2,6,0", "entry=", {"entry": 1, "time": 2}, [5, 6]),
        ("start,stop,event\n1,5,1\n2,6,0", "lower=", {"lower": 1, "upper": 2}, [1, 6]),
        ("1,250, 2,340, 12,050", "decimal=", {"decimal": "point"}, [1250, 2340, 12050]),
        ("980\n1,250\n2,340", "decimal=", {"decimal": "point"}, [980, 1250, 2340]),
        ("stime,age\n5,60\n9,71", "time=", {"time": "stime"}, [5, 9]),
    ],
)
def test_other_ambiguities(text, asks, options, times):
    with pytest.raises(lc.DataError, match=asks):
        read(text)
    assert read(text, **options).lower.tolist() == times


@pytest.mark.parametrize("repeats", [1, 2000])
@pytest.mark.parametrize(
    "row, column",
    [
        *(
            (f"{time},F,1", 1)
            for time in ("abc", "", "-4", "nan", "inf", "1e999", "1_0", "4 h", "9+")
        ),
        *((f"9,{status},1", 2) for status in ("X", "", "Failed and then repaired")),
        *((f"9,F,{count}", 3) for count in ("1.5", "-1", "")),
        ("9,F,1,5", 4),
        ("Total,,14", 1),
        ("time,status,count", 1),
    ],
)
def test_a_bad_cell_is_reported_with_its_place(row, column, repeats):
    text = "time,status,count\n" + CLEAN.partition("\n")[2] * repeats + row + "\n7,F,1\n"
    with pytest.raises(lc.DataError, match=f"row {8 * repeats + 2}, column {column}"):
        read(text)


@pytest.mark.parametrize(
    "content, words",
    [
        ("", "no rows"),
        ("time,status\n", "no rows"),
        ("12o.5\n340\n400", "row 1, column 1"),
        ("time,status\nabc,F\n340,F\n400,S", "row 2, column 1"),
        ("1 2 x 4", "row 1, column 3"),
        ("5,F\ntime,status\n6,F\n7,S", "Row 1 looks like data"),
        ('time,status,note\n5,F,"\n6,F,"\n7,S,', "Row 2"),
        ('time,status,note\n5,F,"open\n6,F,\n7,S,', "Row 2"),
        ("time;status\n1,5;F\n2.5;F", "row 3, column 1"),
        ("unit,hours\nA1,5\nA2,6\nTotal,11\nB1,7\nB2,9", "row 4, column 1"),
        ("qty,state\n1,F\n2,S", "time="),
        ("Hours,Status\n120 h,F\n340 h,F\n560 h,S", "row 2, column 1"),
        ("120 h\n340\n400", "row 1, column 1"),
        ("Cycles\n1.2 M\n850 k", "row 2, column 1"),
        ("36 hours\n2 days\n3 weeks", "time="),
        ("Date,Status\n1 Jan,F\n12 Feb,F\n30 Mar,S", "time="),
        ("Status,Hours,Notes\nF,980\nF,1,250\nS,700", "row 3, column 3"),
        ("# Failures\n120\n340\n# Suspensions\n900", "row 4, column 1"),
        ("Time,Unit,Status\n5,h,F\n9,days,F", "several units"),
        ("Time,Comment\n5,cracked\n9,no failure at end of test", "status="),
        ("Inspection time,Number failed,Number removed\n5,1,2\n9,3,4", "lower and upper"),
        ("lower,upper\n5,3", "row 2, column 2"),
        ("entry,time\n5,3", "row 2, column 1"),
        ("failures,left censored\n5,3", "lower and upper"),
        (b"\xd0\xcf\x11\xe0 and so on", "xlsx"),
        (b"PK\x03\x04 and so on", "not a sound xlsx"),
        (bytes(range(256)), "not text"),
    ],
)
def test_refusals(content, words):
    with pytest.raises(lc.DataError, match=words):
        read(content)


def test_lists_and_tallies():
    assert read("12,5, 34,1, 56,7").lower.tolist() == [12.5, 34.1, 56.7]
    assert read("Cycles to failure\n1 250 000\n2 340 000").lower.tolist() == [1250000, 2340000]
    assert read("Hours,Failures\n100,2\n200,3\n300,1").n_failures == 6


def test_a_failure_code_hides_no_third_value():
    with pytest.raises(lc.DataError, match="row 5, column 2"):
        read("time,c\n1,0\n2,1\n3,1\n4,-1", 0, status="c")
    with pytest.raises(lc.DataError, match="not in"):
        read(CLEAN, 1)


def test_intervals_and_late_entry():
    data = read("entry,left,right\n0,*,4\n1,2,5\n0,6,NA\n2,7,7\n0,8,Inf")
    assert data.to_dict() == {
        "lower": [0, 2, 6, 7, 8],
        "upper": [4, 5, np.inf, 7, np.inf],
        "count": [1] * 5,
        "entry": [0, 1, 0, 2, 0],
    }
    stages = read("from,to,failed,withdrawn\n0,5,2,1\n5,9,3,4")
    assert (stages.lower.tolist(), stages.count.tolist()) == ([0, 5, 5, 9], [2, 3, 1, 4])


def test_the_reading_says_what_was_done():
    reading = " ".join(lc.read(FILES / "title_semicolons.csv").reading)
    for part in ("Windows-1252", "semicolons", "'Time (h)'", "'Failed' means failed", "row 1"):
        assert part in reading
    assert "Kept as named columns: 'unit'" in repr(lc.read(FILES / "event_flag.csv"))
    assert "every unit is taken to have failed" in repr(read("1 2 3"))


@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_long_file_is_read_as_a_short_one(delimiter):
    rng = np.random.default_rng(1)
    times, failed = rng.weibull(2, 9000) * 100, rng.random(9000) < 0.6
    rows = zip(range(9000), times.tolist(), np.where(failed, "Failed", "Suspended"), strict=True)
    text = "Title\n\nid,hours,state\n" + "".join(f"U{i},{t},{s}\n" for i, t, s in rows)
    for variant in (text, text.replace("\nU77,", "\n\nU77,"), text.replace("U8000,", "\u0416,")):
        data = read(variant.replace(",", delimiter))
        assert (data.lower == times).all()
        assert (data.failed == failed).all()


def test_workbooks():
    table = [("Bearings",), (), (None, "Hours", "Censored", "Qty")]
    table += [(None, t, s == "S", n) for t, s, n in ROWS]
    assert_the_bearings(read(workbook(("Notes", [("Load", 3)]), ("Data", table))))
    two = workbook(("A", [("time",), (1,), (2,)]), ("B", table))
    with pytest.raises(lc.DataError, match="sheet="):
        read(two)
    assert_the_bearings(read(two, sheet="b"))
    with pytest.raises(lc.DataError, match="row 3, column 2"):
        read(workbook(("A", [("lower", "upper"), (1, 2), (3, "=A3+1")])))


def test_a_workbook_gives_its_formulas_results():
    before, after = io.BytesIO(workbook(("A", [("time",), (1.25,), ("=A2*2",)]))), io.BytesIO()
    with zipfile.ZipFile(before) as old, zipfile.ZipFile(after, "w") as new:
        for name in old.namelist():
            content = old.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            new.writestr(name, content.replace(b"<v></v>", b"<v>2.5</v>"))
    assert read(after.getvalue()).lower.tolist() == [1.25, 2.5]


@pytest.mark.parametrize("library", [pd, pl])
def test_data_frames(library):
    for name in ("clean.csv", "censored_flag.csv", "two_lists.csv", "event_flag.csv"):
        assert_the_bearings(lc.read(library.read_csv(FILES / name)))
    with pytest.raises(lc.DataError, match="row 2, column 2"):
        lc.read(library.DataFrame({"time": [1, 2, 3, 4], "failed": [True, None, False, True]}))


def test_limits(tmp_path):
    with open(path := tmp_path / "huge.csv", "wb") as file:
        file.truncate(source.MAX_BYTES + 1)
    with pytest.raises(lc.DataError, match="limit of 200 MB"):
        lc.read(path)
    with pytest.raises(lc.DataError, match="limit of 5,000,000 rows"):
        read("time\n" + "1\n" * 5_000_001)
    with pytest.raises(lc.DataError, match="No such file"):
        lc.read(tmp_path / "missing.csv")
