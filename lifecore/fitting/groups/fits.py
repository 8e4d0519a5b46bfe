"""Fits one family to each group of a test, and says how the groups differ."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from lifecore.arguments import shown
from lifecore.data.labels import Level, label_named
from lifecore.data.lifedata import LifeData, as_data, details_of
from lifecore.errors import DataError, FitError
from lifecore.fitting.fit import fit
from lifecore.fitting.groups.homogeneity import GroupTest, same_law, same_shape
from lifecore.fitting.groups.table import Groups, GroupTable, group_table
from lifecore.fitting.parameters import estimate_of
from lifecore.fitting.result import Fit
from lifecore.models.one_family import family_model
from lifecore.results import Drawable, Summary, Table

if TYPE_CHECKING:
    from lifecore.families.family import Family

MAX_GROUPS = 1000


@dataclass(frozen=True, eq=False, repr=False)
class GroupFits(Table, Drawable, Mapping[Level, Fit]):
    """A mapping from each level of a column to its `Fit`, as `fit_groups` returns it."""

    _groups: Groups

    @property
    def data(self) -> LifeData:
        """All the groups together."""
        return self._groups.model.data

    @property
    def column(self) -> str:
        """The column that divides them."""
        return self._groups.column

    @property
    def failed(self) -> dict[Level, str]:
        """For each level that has no estimate, and so is not in the mapping, why not."""
        return dict(self._groups.failed)

    @property
    def same_shape(self) -> GroupTest:
        """The test that the groups with two failures or more share a shape, or a sigma."""
        return self._groups.same_shape

    @property
    def same_law(self) -> GroupTest:
        """The test that all the groups, any with no failures too, are one population."""
        return self._groups.same_law

    def __getitem__(self, level: Level) -> Fit:
        if level in self._groups.failed:
            raise KeyError(f"Group {level!r} has no fit. {self.failed[level]}")
        return self._groups.fits[level]

    def __iter__(self) -> Iterator[Level]:
        return iter(self._groups.fits)

    def __len__(self) -> int:
        return len(self._groups.fits)

    @property
    def cautions(self) -> tuple[str, ...]:
        """Those about the data, then each group's own, with its name."""
        return self._groups.cautions

    def _columns(self) -> dict[str, Any]:
        parts, fits = (
            self._groups.parts,
            [self._groups.fits.get(level) for level in self._groups.parts],
        )
        columns: dict[str, Any] = {"group": list(parts)}
        columns["n_units"] = [part.n_units for part in parts.values()]
        columns["n_failures"] = [part.n_failures for part in parts.values()]
        for name in self._groups.model.definition.names:
            columns[name] = [one.params[name] if one else math.nan for one in fits]
        return columns | {"loglik": [one.loglik if one else math.nan for one in fits]}

    def to_dict(self) -> dict[str, Any]:
        """Each group's fit, under its level as text, and the two tests."""
        return GroupTable(self._groups, {}, 0.95).to_dict()

    def _summary(self) -> Summary:
        return group_table(self._groups).summary()


def groups_of(result: GroupFits) -> Groups:
    """What the commands, the plot and the report work from."""
    return result._groups


def fit_groups(
    data: LifeData,
    column: str,
    family: str | type[Family] = "weibull",
    fixed: Mapping[str, float] | None = None,
    method: str = "mle",
) -> GroupFits:
    """Fit a family to each group of units, and test whether the groups differ.

    Args:
        data: The test, with its `columns`.
        column: The column whose values name the groups.
        family: A family's class or name.
        fixed: Parameters to hold in every group, such as {"shape": 2}.
        method: As for `fit`. The tests always use maximum likelihood.

    Returns:
        A `GroupFits`: each level's `Fit`, with `same_shape` and `same_law`. A level with no
        estimate is in its `failed`, and the summary says what is known of it.

    Raises:
        DataError: If there is no such column, or it has over 1,000 levels.

    Examples:
        >>> hours = [310, 420, 480, 560, 640, 1500, 2100, 2400, 2900, 3000]
        >>> data = lc.LifeData(hours, columns={"supplier": ["A"] * 5 + ["B"] * 5})
        >>> groups = lc.fit_groups(data, "supplier")
        >>> {name: round(fit.params["shape"], 1) for name, fit in groups.items()}
        {'A': 4.9, 'B': 5.3}
        >>> groups.same_shape.p_value > 0.05, groups.same_law.p_value < 0.001
        (True, True)
        >>> round(lc.fit(data).params["shape"], 1)  # pooled, the wear-out is lost
        1.4
    """
    name, _ = label_named(details_of(as_data(data)).labels, column)
    model, parts = family_model(data, family, fixed), data.by(name)
    if len(parts) > MAX_GROUPS:
        raise DataError(
            f"Column {shown(name)} has {len(parts):,} different values, past the limit of "
            f"{MAX_GROUPS:,} groups to fit. Choose a column that names groups, not single units."
        )
    fits, failed, peaks = {}, {}, []
    for level, part in parts.items():
        try:
            fits[level] = one = fit(part, family, fixed, method)
            peaks.append(estimate_of(one if method == "mle" else fit(part, family, fixed)))
        except FitError as error:
            if level not in fits:
                failed[level] = str(error)
    shape_test, shape = same_shape(model, peaks)
    law_test = same_law(model, list(parts.values()))
    return GroupFits(Groups(model, name, parts, fits, failed, shape_test, law_test, shape))
