import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

import lifecore as lc

NAN, INF = np.nan, np.inf


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda: lc.LifeData([1, NAN]), r"times\[1\]"),
        (lambda: lc.LifeData([1, None]), "times"),
        (lambda: lc.LifeData([1, -2]), r"times\[1\]"),
        (lambda: lc.LifeData([1, INF]), r"times\[1\]"),
        (lambda: lc.LifeData([]), "times is empty"),
        (lambda: lc.LifeData(3.0), "times"),
        (lambda: lc.LifeData([[1, 2], [3]]), "times"),
        (lambda: lc.LifeData(["1", "2"]), "times"),
        (lambda: lc.LifeData([1j, 2]), "times"),
        (lambda: lc.LifeData([10**400]), "times"),
        (lambda: lc.LifeData(np.array([1, 2], "M8[D]")), "times holds dates"),
        (lambda: lc.LifeData(np.ma.array([1, 2], mask=[0, 1])), "times has masked"),
        (lambda: lc.LifeData(range(10**30)), "times is past the limit"),
        (lambda: lc.LifeData(np.broadcast_to(1.0, 10**12)), "times is past the limit"),
        (lambda: lc.LifeData([1, 2], [1]), "failed has length"),
        (lambda: lc.LifeData([1, 2], [1, 2]), r"failed\[1\]"),
        (lambda: lc.LifeData([1, 2], [1, NAN]), r"failed\[1\]"),
        (lambda: lc.LifeData([1, 2], ["F", "S"]), "failed"),
        (lambda: lc.LifeData([1, 2], count=[1, 0.5]), r"count\[1\]"),
        (lambda: lc.LifeData([1, 2], count=[0, 0]), "count is 0"),
        (lambda: lc.LifeData([1, 2], count=[1e15, 1e15]), "count adds up"),
        (lambda: lc.LifeData([1, 2], entry=[0, 2]), r"entry\[1\]"),
        (lambda: lc.LifeData.progressive([1, 2], [0]), "removed has length"),
        (lambda: lc.LifeData.progressive([1, 2], [0, 1.5]), r"removed\[1\]"),
        (lambda: lc.LifeData.progressive([1, 2], [-1, 1]), r"removed\[0\]"),
        (lambda: lc.LifeData.intervals([2], [1]), r"upper\[0\]"),
        (lambda: lc.LifeData.intervals([2], [NAN]), r"upper\[0\]"),
        (lambda: lc.Samples([[1, NAN]], [0, 0]), r"times\[0, 1\]"),
        (lambda: lc.Samples([[1, 2], [3, -1]], [0, 0]), r"times\[1, 1\]"),
        (lambda: lc.Samples([[1, 2]], [[0, 0.5]]), r"removed\[0, 1\]"),
        (lambda: lc.Samples([[1, 2]], [[0, -1]]), r"removed\[0, 1\]"),
        (lambda: lc.Samples([[1, 2]], [0, 0, 0]), "removed has shape"),
        (lambda: lc.Samples([1, 2], [0, 0]), "times must have one row"),
    ],
)
def test_bad_input_names_the_argument(make, named):
    with pytest.raises(lc.DataError, match=named):
        make()


@pytest.mark.parametrize("column", [list, tuple, np.array, pd.Series, pl.Series])
def test_any_kind_of_column(column):
    data = lc.LifeData(column([3, 1, 2]), column([True, False, True]), count=column([1, 4, 2]))
    assert (data.n_units, data.n_failures) == (7, 3)
    assert data.upper.tolist() == [3, INF, 2]


def test_missing_values_in_frames_are_refused():
    for flags in (pd.Series([True, None], dtype="boolean"), pl.Series([True, None])):
        with pytest.raises(lc.DataError, match="failed"):
            lc.LifeData([1, 2], flags)


def test_data_is_a_frozen_copy():
    times, failed = np.array([1.0, 2.0]), np.array([True, True])
    data = lc.LifeData(times, failed)
    times[0], failed[1] = 9, False
    assert data.upper.tolist() == [1, 2]
    with pytest.raises(ValueError, match="read-only"):
        data.lower[0] = 5
    with pytest.raises(AttributeError):
        data.n_units = 3


def test_round_trips():
    data = lc.LifeData.intervals([-INF, 2, 3], [1, 2, INF], count=[2, 0, 1], entry=[0.5, 0, 1])
    assert data.to_dict() == {
        "lower": [0, 3],
        "upper": [1, INF],
        "count": [2, 1],
        "entry": [0.5, 1],
    }
    for copy in (pickle.loads(pickle.dumps(data)), lc.LifeData.intervals(**data.to_dict())):
        assert copy.to_dict() == data.to_dict()


def test_samples_are_a_sequence_of_life_data():
    samples = lc.Samples([[1, 2], [3, 4]], [2, 1])
    assert [data.n_units for data in samples] == [5, 5]
    assert samples[-1].lower.max() == 4
    assert pickle.loads(pickle.dumps(samples)).removed.tolist() == [[2, 1], [2, 1]]
    with pytest.raises(IndexError):
        samples[2]


@pytest.mark.parametrize("name", lc.datasets.names())
def test_datasets_load_with_credit(name):
    assert lc.datasets.load(name).n_failures >= 8
    assert lc.datasets.describe(name)
