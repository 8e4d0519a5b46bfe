"""Whole files as people keep them, each against a fit that SciPy made from the true data."""

import csv
import datetime
import io
import json
import re

import pytest
from numpy.testing import assert_allclose
from support import HERE, read, tally

import lifecore as lc

RECORDS = HERE / "records"
CASES = {
    f"{listing.parent.name}/{case['file']}": case
    for listing in sorted(RECORDS.glob("*/cases.json"))
    for case in json.loads(listing.read_text(encoding="utf-8"))
}
QUICK = ["--interval", "wald", "--json"]


def is_right(found, right):
    counts = [found[name] == right[name] for name in ("n_units", "n_failures")]
    params = [found["params"][x] == pytest.approx(right[x], rel=2e-5) for x in ("shape", "scale")]
    return all(counts + params)


@pytest.mark.parametrize("name", CASES)
def test_its_options_give_the_right_fit(as_json, name):
    case = CASES[name]
    found = as_json("fit", RECORDS / name, *case["options"], "--interval", "wald")
    assert is_right(found, case["right"])
    if "caution" in case:
        assert any(case["caution"] in x for x in found["cautions"])


@pytest.mark.parametrize("name", CASES)
def test_with_no_options_it_is_right_or_names_one(run, name):
    case = CASES[name]
    status, out, err = run("fit", RECORDS / name, *QUICK)
    if status or not is_right(json.loads(out), case["right"]):
        said = err if status else " ".join(json.loads(out)["cautions"])
        assert {x for x in case["options"] if x.startswith("--")} & set(
            re.findall(r"--[\w-]+", said)
        )
    if status:
        assert not any(repr(x) in err for x in case.get("harmless", ()))


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "by" in case])
def test_groups(as_json, name):
    by = CASES[name]["by"]
    found = as_json("fit", RECORDS / name, "--by", by["column"], "--interval", "wald")["groups"]
    assert found.keys() == by["groups"].keys()
    assert all(is_right(found[level], right) for level, right in by["groups"].items())
    first = as_json("fit", RECORDS / name, "--interval", "wald")["cautions"][0]
    assert by["column"] in first
    assert "--by" in first


def arguments_of(case):
    pairs = zip(case["options"][::2], case["options"][1::2], strict=True)
    return {flag[2:].replace("-", "_"): value for flag, value in pairs}


@pytest.mark.parametrize("name", [x for x in CASES if re.fullmatch(r"field/.*\.csv", x)])
def test_other_separators_and_encodings(name):
    text, options = (RECORDS / name).read_text(encoding="utf-8"), arguments_of(CASES[name])
    expected = tally(read(text, **options))
    for delimiter, encoding in ((";", "cp1252"), ("\t", "utf-16"), ("|", "utf-8-sig")):
        rows = csv.reader(io.StringIO(text))
        if delimiter == ";":
            rows = ([re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", x) for x in row] for row in rows)
        csv.writer(saved := io.StringIO(), delimiter=delimiter).writerows(rows)
        assert tally(read(saved.getvalue().encode(encoding), **options)) == expected


@pytest.mark.parametrize(
    "spelling",
    [
        *("%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%Y/%m/%d", "%Y%m%d", "%d-%b-%y", "%d%b%Y"),
        *('"%B %d, %Y"', "%a %d %B %Y", "%Y-%m-%dT00:00:00Z", "%m/%d/%Y 12:00 AM", "%Y年%m月%d日"),
    ],
)
def test_other_spellings_of_dates(spelling):
    def respelt(found):
        return datetime.date.fromisoformat(found[0]).strftime(spelling)

    text = re.sub(r"\d{4}-\d\d-\d\d", respelt, (RECORDS / "field/dates_iso.csv").read_text())
    data = read(text, as_of="2025-06-30")
    assert_allclose(list(lc.fit(data).params.values()), [1.760214, 383.1655], rtol=1e-6)
    assert (data.time_unit, data.cautions) == ("days", ())
