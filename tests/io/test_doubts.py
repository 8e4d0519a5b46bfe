"""Evidence against the plain reading is refused, and a doubt is voiced. Each names its remedy."""

import numpy as np
import pytest
from support import read, tally

import lifecore as lc

UNITS = "Unit,Hours\nA1,410\nA2,620\nA3,755\nA4,980\n"
HOURS = [410, 620, 755, 980]
STARTS = ["2023-01-15", "2023-02-20", "2023-03-25", "2023-04-14", "2023-05-30", "2023-06-18"]
ENDS = ["2023-11-02", "2024-03-17", "2023-09-29", "2024-06-30", "2024-06-30", "2024-06-30"]
TIMES = [410, 620, 755, 980, 1130, 1420]


def table(**columns):
    header = ",".join(name.replace("_", " ") for name in columns)
    rows = (",".join(map(str, row)) for row in zip(*columns.values(), strict=True))
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    "below",
    [
        "Total,2765",
        "\nMTTF,691\nB10,311",
        "Mean life (h),691.25",
        "Mittel,691",
        "\nNote: rig 2 was serviced in May",
        "\nBeta,2.1\nEta,700",
    ],
)
def test_results_and_notes_under_a_table_are_skipped(below):
    data = read(UNITS + below)
    assert data.lower.tolist() == HOURS
    assert "under the table" in " ".join(data.reading)


@pytest.mark.parametrize(
    "text, times",
    [
        (UNITS + "\nB1,311", HOURS),
        (UNITS.replace("A", "B") + "\nB10,311", [*HOURS, 311]),
        ("Hours\n410\n620\n755\n980\n\n311", [*HOURS, 311]),
        ("Hours,Comment\n410,\n620,noisy\n755,\n980,\n\n311,B10 life", HOURS),
        ("Hours,Comment\n410,\n620,noisy\n755,\n980,\n311,B10 life", [*HOURS, 311]),
    ],
)
def test_a_last_row_that_could_be_a_unit_or_a_result(text, times):
    data = read(text)
    assert data.lower.tolist() == times
    assert any("under the table" in x for x in data.cautions)


def test_a_second_block_of_units_is_no_footer():
    data = read(UNITS + "\nB1,311\nB2,420\nB3,505\nB4,640\nB5,700")
    assert data.lower.tolist() == [*HOURS, 311, 420, 505, 640, 700]


@pytest.mark.parametrize(
    "text, asks",
    [
        (table(Installed=STARTS, Failed=[*ENDS[:5], "2099-12-31"]), "as_of="),
        (table(Installed=STARTS, Failed=[*ENDS[:5], ""]), "as_of="),
        ("Installed,Failed\n01/02/2023,03/04/2024\n05/06/2023,07/08/2024", "date_order="),
        (table(Hours_at_install=[90, 15, 300, 44, 0, 710], Hours_at_removal=TIMES), "start_date="),
        (table(Year=[2011, 2015, 2013, 2019]), "start_date="),
        (table(Hours=TIMES, Cumulative_failures=[1, 3, 4, 9, 12, 13]), "at risk"),
        (table(Hours=TIMES, Surviving=[19, 17, 16, 11, 8, 7]), "at risk"),
        (table(Hours=TIMES, Kaputt=[1, 0, 1, 1, 0, 1]), "status="),
        (table(Hours=TIMES, Status="FFFFSS", Pop=[1, 2, 1, 3, 40, 55]), "count="),
        (table(Hours=TIMES, Status="FFFFSS", Sample_size=[1, 2, 1, 3, 40, 55]), "count="),
        (table(Hours=TIMES, Reason=["Leak", "Scheduled", "Crack"] * 2), "suspended_as="),
        (table(Hours=TIMES, Status="FFFFSS", Qty=[1, 2, 1.5, 3, 4, 5]), "weight="),
    ],
)
def test_evidence_against_the_plain_reading(text, asks):
    with pytest.raises(lc.DataError, match=asks) as refusal:
        read(text)
    assert "--" not in str(refusal.value)


@pytest.mark.parametrize(
    "text, names",
    [
        (table(Installed=STARTS, Failure_date=ENDS), "status="),
        (table(Failure_date=ENDS, Ref=TIMES), "start_date="),
        (table(Ein=[44001, 44020, 44013, 44090], Aus=[44300, 44920, 44513, 45490]), "start_date="),
        (table(Hours=TIMES, Hours_at_install=[90, 15, 300, 44, 0, 710]), "start_date="),
        (table(Hours=TIMES, Group_size=[3, 2, 5, 2, 4, 4]), "count="),
        (table(Hours=TIMES, Unit_qty=[3, 2, 5, 2, 4, 4]), "count="),
        (table(Hours=TIMES[:3], Items=[1, 2, 3]), "count="),
        (table(Hours=TIMES[:3], Kpl=[1, 3, 2]), "count="),
        (table(n=[1, 2, 3], time=TIMES[:3]), "count="),
        (table(Hours=TIMES, Unit_OK="NNYNYN"), "status="),
        (table(Hours=TIMES, Device_condition=["good", "cracked"] * 3), "status="),
        (table(Hours=TIMES, Comment=["seized", "seized", "fine"] * 2), "status="),
        (table(Hours=TIMES, Cause=[3, 0, 7, 3, 0, 4]), "status="),
        (table(Hours=[410, 620, 1000, 1000, 1000, 1000]), "status="),
        ("Lot,Shipped,1,2,3,4\nA,500,1,2,4,5\nB,480,2,3,,\nC,510,1,2,,\nD,490,1,,,", "Write 0"),
    ],
)
def test_a_doubt_gets_a_caution(text, names):
    data = read(text)
    assert any(names in x for x in data.cautions)
    assert set(data.cautions) <= set(lc.fit(data).cautions)


@pytest.mark.parametrize(
    "text, times",
    [
        ("Model year,Odometer\n2019,50\n2016,70", [50, 70]),
        ("time,rig\n5,1\n6,2", [5, 6]),
        ("Specimen,Lower (kN),Upper (kN),Nf\nA,1,5,900\nB,1,6,700", [900, 700]),
        ('"","time"\n"1",5\n"2",9\n"3",6', [5, 9, 6]),
    ],
)
def test_what_the_values_settle_needs_no_caution(text, times):
    data = read(text)
    assert (data.lower.tolist(), data.cautions) == (times, ())


def harmless_columns(rng, size):
    def pick(*values):
        return rng.choice(values, size)

    return {
        "Operator": pick("AB", "CD", "F", "S"),
        "Rig": rng.integers(1, rng.integers(3, 7), size),
        "Rig no.": rng.integers(0, 2, size),
        "Prüfstand": rng.integers(1, 3, size),
        "Comment": pick("", "", "noisy", "see log, p. 4", "rig reset"),
        "Serial": rng.permutation(size) + 100_200,
        "No.": np.arange(1, size + 1),
        "Temp (C)": pick(85),
        "Checked": pick("yes", "no"),
        "Logged": [f"2024-03-{day}" for day in rng.integers(13, 29, size)],
        "Order": rng.integers(4_000_000, 5_000_000, size),
        "Model year": rng.integers(2015, 2020, size),
        "Mass (g)": rng.normal(50, 1, size).round(1),
    }


def test_no_harmless_column_changes_the_answer():
    rng = np.random.default_rng(1)
    for _ in range(150):
        size = int(rng.integers(6, 30))
        times, failed = np.ceil(900 * rng.weibull(2, size)), np.arange(size) % 3 > 0
        counts = rng.integers(1, 5, size) if rng.random() < 0.3 else None
        columns = {str(rng.choice(["Hours", "Cycles", "Zeit (h)", "Life"])): times.astype(int)}
        if rng.random() < 0.8:
            columns["Status"] = np.where(failed, "F", "S")
        if counts is not None:
            columns["Qty"] = counts
        extra = harmless_columns(rng, size)
        columns |= {str(x): extra[x] for x in rng.choice(list(extra), 3, replace=False)}
        names = rng.permutation(list(columns))
        rows = zip(*(columns[name] for name in names), strict=True)
        text = "\n".join("\t".join(map(str, row)) for row in (names, *rows))
        truth = lc.LifeData(times, failed if "Status" in columns else None, count=counts)
        assert tally(read(text)) == tally(truth), text
