"""Small tables of each layout, against the rows that they stand for, worked out on paper."""

import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from support import HERE, read, tally, workbook

import lifecore as lc
from lifecore.io.cells.column import MAX_CELL_LENGTH

INF = np.inf
DATES = "Serial,Installed,Failed\nA,2024-01-01,2024-03-01\nB,2024-02-01,\nC,2024-02-10,2024-02-10"
CHART = {(0, 1): 4, (1, 2): 5, (2, 3): 4, (3, INF): 93, (2, INF): 195, (1, INF): 299}


@pytest.mark.parametrize(
    "text, options, rows, unit",
    [
        (DATES, {"as_of": "2024-03-31"}, {(60, 60): 1, (59, INF): 1, (0, 1): 1}, "days"),
        (
            DATES,
            {"as_of": datetime.date(2024, 2, 29) + datetime.timedelta(1), "time_unit": "h"},
            {(1440, 1440): 1, (696, INF): 1, (0, 24): 1},
            "hours",
        ),
        ("In,Failed\n01/02/2024,03/02/2024", {"date_order": "dmy"}, {(2, 2): 1}, "days"),
        ("In,Failed\n01/02/2024,03/02/2024", {"date_order": "mdy"}, {(60, 60): 1}, "days"),
        (
            "Start date,Start time,Failure date,Time\n2024-01-01,6:00 PM,2024-01-02,6:00 AM\n"
            "2024-01-01,6:00 AM,2024-01-03,12:00 PM",
            {},
            {(0.5, 0.5): 1, (2.25, 2.25): 1},
            "days",
        ),
        (
            "Start,Failed\n2024-03-30T12:00+01:00,2024-03-31T12:00+02:00",
            {"time_unit": "hours"},
            {(23, 23): 1},
            "hours",
        ),
        (
            "Hours at install,Hours at removal\n100,450\n20,900",
            {"start_date": 1, "end_date": 2},
            {(350, 350): 1, (880, 880): 1},
            "hours",
        ),
        (
            "Run time,State\n26:30:00,F\n1 day 6:00:00,S",
            {},
            {(26.5, 26.5): 1, (30, INF): 1},
            "hours",
        ),
        ("time,status\n5,Failed\n9,Left censored", {}, {(5, 5): 1, (0, 9): 1}, None),
        (
            "Time,Failures,Survivors\n1,1,19\n2,2,17\n3,1,16",
            {},
            {(1, 1): 1, (2, 2): 2, (3, 3): 1, (3, INF): 16},
            None,
        ),
        (
            "Od,Do,Na początku,Uszkodzone\n0,10,50,3\n10,20,45,4\n20,30,41,6",
            {},
            {(0, 10): 3, (10, INF): 2, (10, 20): 4, (20, 30): 6, (30, INF): 35},
            None,
        ),
        (
            "Age (months),Shipped,Returned\n12,100,5\n6,200,0",
            {"layout": "lots"},
            {(0, 12): 5, (12, INF): 95, (6, INF): 200},
            "months",
        ),
        (
            "Lot,Shipped,Feb 2025,Mar 2025,Apr 2025\n"
            "Jan 2025,100,1,2,4\nFeb 2025,200,,2,3\nMar 2025,300,,,1",
            {},
            CHART,
            "months",
        ),
        (
            "Los;Menge;02.2025;03.2025;04.2025\n01.2025;100;1;2;4\n02.2025;200;;2;3\n03.2025;300;;;1",
            {},
            CHART,
            "months",
        ),
        (
            "2025-04,2025-03,2025-02,Sold,Lot\n4,2,1,100,2025-01\n3,2,,200,2025-02\n1,,,300,2025-03",
            {},
            CHART,
            "months",
        ),
        ("Lot,Sold,Week 1,Week 2,Week 3\nA,100,1,2,4\nB,200,2,3,\nC,300,1,,", {}, CHART, "weeks"),
        (
            "Unit,Hours,Result\nA,100,pass\nB,100,fail\nA,200,fail\nC,100,pass\nC,200,pass",
            {"id": "Unit"},
            {(100, 200): 1, (0, 100): 1, (200, INF): 1},
            "hours",
        ),
        (
            "km,Why\n5,Leak\n7,Planned\n9,Upgrade\n11,",
            {"mode": "Why", "suspended_as": ["Planned", "Upgrade"]},
            {(5, 5): 1, (7, INF): 1, (9, INF): 1, (11, INF): 1},
            "km",
        ),
    ],
)
def test_layouts(text, options, rows, unit):
    data = read(text, **options)
    assert (tally(data), data.time_unit) == (rows, unit)


@pytest.mark.parametrize(
    "text, options, words",
    [
        (DATES, {"as_of": "2024-02-15"}, "row 2, column 3"),
        (DATES, {"as_of": "03/04/2024"}, "year first"),
        (DATES, {"as_of": "soon"}, "whole date"),
        (DATES, {"as_of": "2024-03-31", "time_unit": "km"}, "cannot be counted"),
        (DATES.replace("2024-03-01", "2023-03-01"), {"as_of": "2024-03-31"}, "before"),
        (DATES.replace("2024-03-01", "2024-02-30"), {"as_of": "2024-03-31"}, "row 2, column 3"),
        ("Unit,Hours,Result\nA,100,fail\nA,200,pass", {"id": "Unit"}, "after it has failed"),
        ("Hours,At risk,Failed\n1,50,3\n2,49,2\n3,40,2", {}, "does not fall"),
        ("km,Why\n5,Leak\n7,Wear", {"mode": "Why", "suspended_as": "Planed"}, "not in"),
        ("Lot,Sold,2025-02,2025-03\nA,n/a,1,2\nB,200,,2\nC,300,,", {}, "row 2, column 2"),
        ("Lot,Sold,2025-02,2025-03\nA,2,1,2\nB,9,,2", {}, "count="),
        ("time\n5\n7", {"layout": "nevada"}, "needs"),
    ],
)
def test_records_that_contradict_themselves(text, options, words):
    with pytest.raises(lc.DataError, match=words):
        read(text, **options)


def test_every_column_is_accounted_for():
    data = read("Serial,Hours,State,Supplier,Volts\n007,5,F,A,1.5\n008,9,S,B,")
    assert data.columns["Serial"].tolist() == ["007", "008"]
    np.testing.assert_equal(data.columns["Volts"], [1.5, np.nan])
    assert all(f"'{x}'" in " ".join(data.reading) for x in ("Hours", "State", *data.columns))


def test_a_long_dated_file_with_a_footer():
    rng = np.random.default_rng(2)
    starts = np.datetime64("2020-01-01") + rng.integers(0, 900, 4000)
    lives, failed = rng.integers(1, 600, 4000), rng.random(4000) < 0.3
    ends = np.where(failed, (starts + lives).astype(str), "")
    rows = (
        f"S{i:05},{a},{b},{'AB'[i % 2]}\n"
        for i, (a, b) in enumerate(zip(starts, ends, strict=True))
    )
    text = f"Serial,Installed,Failed,Supplier\n{''.join(rows)}\nTaken from the service database"
    data = read(text, as_of="2025-01-01")
    ages = np.where(failed, lives, (np.datetime64("2025-01-01") - starts).astype(int))
    assert (data.lower.tolist(), data.failed.tolist()) == (ages.tolist(), failed.tolist())
    assert data.by("Supplier")["B"].lower.tolist() == ages[1::2].tolist()


@pytest.mark.parametrize("library", [pd, pl])
def test_frames_of_durations_and_dates(library):
    lives = [datetime.timedelta(days=1, hours=2), datetime.timedelta(minutes=90)]
    frame = library.DataFrame({"life": lives, "failed": [True, False]})
    for data in (lc.read(frame), lc.LifeData(frame["life"], frame["failed"])):
        assert (tally(data), data.time_unit) == ({(26, 26): 1, (1.5, INF): 1}, "hours")
    day = datetime.datetime(2024, 1, 1)
    frame = library.DataFrame({"installed": [day, day], "failed": [day.replace(day=11), None]})
    assert tally(lc.read(frame, as_of="2024-01-31")) == {(10, 10): 1, (30, INF): 1}


def test_unused_columns_of_any_polars_type():
    columns = {"time": [5, 9], "tags": [{"a": 1}, {"a": 2}], "parts": [[1], [2, 3]]}
    frame = pl.DataFrame(columns).with_columns(serial=pl.Series([2**100, 7], dtype=pl.Int128))
    data = lc.read(frame)
    assert (data.lower.tolist(), data.columns["serial"][0]) == ([5, 9], str(2**100))


def test_an_event_table_with_its_index_and_late_entry():
    columns = {"removed": [0, 1, 0, 2], "observed": [0, 1, 0, 1], "censored": [0, 0, 0, 1]}
    columns |= {"entrance": [2, 0, 1, 0], "at_risk": [2, 2, 2, 2]}
    data = lc.read(pd.DataFrame(columns, index=pd.Index([0, 4, 5, 9], name="event_at")))
    assert tally(data) == {(4, 4): 1, (9, 9): 1, (9, INF): 1}
    assert sorted(data.entry) == [0, 0, 5]


@pytest.mark.parametrize("quote", ["", '"'])
def test_a_vast_cell_is_refused(quote):
    for size in (MAX_CELL_LENGTH + 1, 20 * MAX_CELL_LENGTH):
        with pytest.raises(lc.DataError, match="limit of 131,072 characters"):
            read(f"time,note\n5,{quote}{'x' * size}{quote}\n7,\n")


def test_an_xls_workbook_with_marks_and_hidden_rows():
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("Test")
    for row, (value, style) in enumerate([("Hours", "@"), (5, "0"), (9, '0"+"'), (7, "0")]):
        sheet.write(row, 0, value, xlwt.easyxf(num_format_str=style))
    sheet.row(3).hidden = True
    book.save(saved := io.BytesIO())
    data = read(saved.getvalue())
    assert tally(data) == {(5, 5): 1, (9, INF): 1, (7, 7): 1}
    assert "1 hidden row" in data.cautions[0]


def test_a_long_workbook_keeps_its_marks():
    rows = [("Hours", "Note"), *((i * 7 % 997 + 1.5, "checked") for i in range(6000))]
    plain = workbook(("A", rows))
    assert read(plain).lower.tolist() == [x for x, _ in rows[1:]]
    book = openpyxl.load_workbook(io.BytesIO(plain))
    book["A"]["A5000"].number_format = '0.0"+"'
    book.save(saved := io.BytesIO())
    assert np.flatnonzero(~read(saved.getvalue()).failed).tolist() == [4998]


@pytest.mark.parametrize("name", ["sheet.ods", "dates.xlsx"])
def test_a_damaged_workbook_is_refused(name):
    saved = io.BytesIO()
    with zipfile.ZipFile(HERE / "records/field" / name) as old, zipfile.ZipFile(saved, "w") as new:
        for part in old.namelist():
            content = old.read(part)
            is_sheet = part.endswith(("content.xml", "sheet1.xml"))
            new.writestr(part, content[: len(content) // 2] if is_sheet else content)
    with pytest.raises(lc.DataError, match="not a sound"):
        read(saved.getvalue())
