"""A list of terms, bound to the levels of its factors: what turns conditions into a location."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from lifecore import advice
from lifecore.arguments import shown
from lifecore.data.columns import Floats
from lifecore.data.labels import Indices, Label, Level, label_array, level_name, spellings
from lifecore.errors import DataError
from lifecore.families.stress.terms import (
    ColumnTerm,
    Eyring,
    Factor,
    Interaction,
    Linear,
    Temperature,
    Term,
    kelvin,
    least_value,
    x_of,
)
from lifecore.results import listed

MAX_COEFFICIENTS, MAX_SIGMAS = 64, 32
MAX_VALUES = 200_000_000  # rows times coefficients
# A term is the product of these, of which an interaction has several.
Product = tuple[ColumnTerm, ...]


class Columns(NamedTuple):
    x: Floats  # a line for each coefficient, and a column for each row
    offset: Floats | None  # what is known to add to each row's location
    groups: Indices | None  # which sigma each row has; None if there is only one


def products_of(terms: Any) -> list[Product]:
    given = list(terms) if isinstance(terms, Iterable) and not isinstance(terms, str) else [terms]
    for term in given:
        if not isinstance(term, (ColumnTerm, Interaction)):
            raise DataError(
                'terms must be a list such as [lc.Arrhenius("celsius"), lc.Power("volts")]; '
                f"it holds {shown(term)}."
            )
    own = {term.column: term for term in given if isinstance(term, ColumnTerm)}

    def parts(term: Term | str) -> Product:
        if isinstance(term, Interaction):
            return parts(term.a) + parts(term.b)
        return (own.get(term) or Linear(term),) if isinstance(term, str) else (term,)

    return [parts(term) for term in given]


def numbers_in(term: ColumnTerm, label: Label) -> Floats:
    """The column's values, checked for use in this term."""
    name, values, least = shown(term.column), label.stored, least_value(term)
    if values.dtype.kind != "f":
        numbers = [spellings(level)[1:2] or [level] for level in label.levels.values]
        if text := next((x for (x,) in numbers if isinstance(x, str) and x), None):
            factor = advice.either("lc.Factor", "--factor")
            raise DataError(
                f"Column {name} holds {shown(text)}, which is not a number. Leave any unit out of "
                f"its cells; or use {factor}, if they are labels."
            )
        values = np.array([math.nan if x == "" else x for (x,) in numbers])[label.levels.indices]
    if least < values.min() and values.max() < math.inf:
        return values
    row = int(np.argmin((least < values) & (values < math.inf)))
    where = f" in row {row + 1:,} of the data" if len(values) > 1 else ""
    if math.isnan(value := values[row]):
        raise DataError(f"Column {name} is blank{where}. Fill it in, or leave that unit out.")
    rule = "Give a finite number."
    if isinstance(term, Temperature) and value <= least:
        unit = advice.either("unit=", "--temperature-unit")
        rule = (
            f"That is not above absolute zero, {least:g} {term.unit or 'C'}. Check it, and {unit}."
        )
    elif value <= least:
        rule = f"A power law needs values above 0. Use {advice.either('lc.Linear', '--linear')}."
    raise DataError(f"Column {name} has {value:g}{where}. {rule}")


class Relation:
    """`levels` has those of each factor, and of `sigma_by`. A first level of None stands for any
    that sorts before the rest."""

    def __init__(
        self,
        products: Sequence[Product],
        levels: Mapping[str, Sequence[Level | None]],
        sigma_by: str | None,
    ) -> None:
        self.products, self.levels, self.sigma_by = products, levels, sigma_by
        self._check_size()
        self.coefficients = ["intercept"]
        self.owners: list[Product] = [()]  # the term that each coefficient belongs to
        for product in products:
            names = self._names(product[0])
            for part in product[1:]:
                names = [f"{a}:{b}" for a in names for b in self._names(part)]
            self.coefficients += names
            self.owners += [product] * len(names)
        self.sigmas = [f"sigma[{x}]" for x in levels[sigma_by]] if sigma_by else ["sigma"]
        taken = [*self.coefficients, *self.sigmas]
        if len(set(taken)) < len(taken):
            clash = next(name for name in taken if taken.count(name) > 1)
            raise DataError(
                f"Two parameters would be named {shown(clash)}. Use each column in one term, "
                'apart from interactions, and rename any column called "intercept" or "sigma".'
            )

    def _check_size(self) -> None:
        count = 1
        for product in self.products:
            factors = [len(self.levels[x.column]) - 1 for x in product if isinstance(x, Factor)]
            if (count := count + math.prod(factors)) > MAX_COEFFICIENTS:
                raise DataError(
                    f"With {shown(':'.join(x.column for x in product))} there are {count:,} "
                    f"coefficients, past the limit of {MAX_COEFFICIENTS}. Use fewer terms, or "
                    "merge some levels."
                )
        if self.sigma_by and len(self.levels[self.sigma_by]) > MAX_SIGMAS:
            raise DataError(
                f"Column {shown(self.sigma_by)} has {len(self.levels[self.sigma_by]):,} levels, "
                f"past the limit of {MAX_SIGMAS} sigmas. Merge some levels."
            )

    def _names(self, term: ColumnTerm) -> list[str]:
        if isinstance(term, Factor):
            return [f"{term.column}[{level}]" for level in self.levels[term.column][1:]]
        return [term.column]

    @property
    def terms(self) -> list[ColumnTerm]:
        """Each one once, whether it stands alone or in an interaction."""
        return list(dict.fromkeys(part for product in self.products for part in product))

    @property
    def stresses(self) -> dict[str, ColumnTerm]:
        """The first term of each column that is used as a number."""
        found: dict[str, ColumnTerm] = {}
        for term in self.terms:
            if not isinstance(term, Factor):
                found.setdefault(term.column, term)
        return found

    @property
    def column_names(self) -> list[str]:
        return columns_used(self.products, self.sigma_by)

    def _place(self, column: str, level: Level) -> int:
        levels, forms = self.levels[column], spellings(level)
        for place, known in enumerate(levels):
            if known is not None and (known in forms or str(known) in forms):
                return place
        if levels[0] is None and level != "" and all(_is_before(level, x) for x in levels[1:]):
            return 0
        names = listed([shown(x) for x in levels if x is not None], 12)
        if levels[0] is None:
            names += f"; or name the baseline, as in lc.Factor({column!r}, baseline=...)"
        what = "sigma for the level" if column == self.sigma_by else "level"
        raise DataError(
            f"The model has no {what} {shown(level)} of {shown(column)}. Choose from {names}."
        )

    def _places(self, column: str, label: Label) -> Indices:
        values, indices = label.levels
        if values == self.levels[column]:
            return indices
        return np.array([self._place(column, level) for level in values])[indices]

    def _lines(self, term: ColumnTerm, label: Label) -> list[Any]:
        if not isinstance(term, Factor):
            return [x_of(term, numbers_in(term, label))]
        places = self._places(term.column, label)
        return [places == place for place in range(1, len(self.levels[term.column]))]

    def _all_lines(self, labels: Mapping[str, Label]) -> Iterator[Any]:
        for product in self.products:
            lines = self._lines(product[0], labels[product[0].column])
            for part in product[1:]:
                others = self._lines(part, labels[part.column])
                with np.errstate(over="ignore"):
                    lines = [a * b for a in lines for b in others]
                if not all(np.isfinite(line).all() for line in lines):
                    raise DataError(
                        f"Column {shown(part.column)} is too large to multiply. Rescale it."
                    )
            yield from lines

    def columns(self, labels: Mapping[str, Label], size: int) -> Columns:
        if size * len(self.coefficients) > MAX_VALUES:
            raise DataError(
                f"{size:,} rows times {len(self.coefficients)} coefficients is past the limit of "
                f"{MAX_VALUES:,}. Group equal rows with count, or use fewer terms."
            )
        x, offset = np.empty((len(self.coefficients), size)), None
        x[0] = 1
        for index, line in enumerate(self._all_lines(labels), 1):
            x[index] = line
        for term, *others in self.products:
            if isinstance(term, Eyring) and not others:
                known = -np.log(kelvin(term, numbers_in(term, labels[term.column])))
                offset = known if offset is None else offset + known
        groups = self._places(self.sigma_by, labels[self.sigma_by]) if self.sigma_by else None
        return Columns(x, offset, groups)

    def checked(self, conditions: Any, name: str = "conditions") -> dict[str, Level]:
        """One value for each column, under the model's own names, and with numbers as numbers."""
        names = self.column_names
        if hasattr(conditions, "index") and hasattr(conditions, "to_dict"):  # a row of a frame
            conditions = conditions.to_dict()
        wanted = ", ".join(map(shown, names)) or "no column"
        if not isinstance(conditions, Mapping):
            raise DataError(
                f"{name} must be a dict with a value for {wanted}; not {shown(conditions)}."
            )
        own = {column.casefold(): column for column in names} | {x: x for x in names}
        found = {}
        for key, value in conditions.items():
            if not (column := own.get(key) or own.get(str(key).casefold())):
                raise DataError(f"The model has no condition {shown(key)}. It uses {wanted}.")
            if np.ndim(value) != 0 or column in found:
                raise DataError(f"Give one value for {shown(column)}, not {shown(value)}.")
            found[column] = value
        if missing := [x for x in names if x not in found]:
            example = advice.either(f"{{{missing[0]!r}: ...}}", f"--use {missing[0]}=...")
            raise DataError(f"No value is given for {shown(missing[0])}. Add it, as in {example}.")
        return {column: self._checked_value(column, found[column]) for column in names}

    def _checked_value(self, column: str, value: Any) -> Level:
        label = _one_label(column, value)
        if term := self.stresses.get(column):
            if len(spellings(value)) == 1 or spellings(value)[1] == "":
                raise DataError(
                    f"The value for {shown(column)} must be a plain number, such as 0.5, in the "
                    f"column's own unit; not {shown(value)}."
                )
            label = Label(numbers_in(term, label))
        (level,) = label.levels.values
        known = self.levels[column][self._place(column, level)] if column in self.levels else None
        return level if known is None or term else known

    def labels_of(self, conditions: Mapping[str, Level], size: int = 1) -> dict[str, Label]:
        """As the columns of this many rows."""
        return {
            name: Label(np.repeat(_one_label(name, x).stored, size))
            for name, x in conditions.items()
        }


def _one_label(column: str, value: Any) -> Label:
    return Label(label_array(column, [value], 1))


def _is_before(level: Level, other: Any) -> bool:
    first, second = (spellings(x)[1:2] for x in (level, other))
    if first and second and "" not in first + second:
        return first < second
    # One that differs only in its capitals is surely a slip.
    return str(level) < str(other) and str(level).casefold() != str(other).casefold()


def columns_used(products: Sequence[Product], sigma_by: str | None) -> list[str]:
    names = [part.column for product in products for part in product]
    return list(dict.fromkeys([*names, sigma_by] if sigma_by else names))


def factors_in(products: Sequence[Product]) -> list[str]:
    return [part.column for product in products for part in product if isinstance(part, Factor)]


def baselines_in(products: Sequence[Product]) -> dict[str, Any]:
    factors = (part for product in products for part in product if isinstance(part, Factor))
    return {x.column: x.baseline for x in factors if x.baseline is not None}


def value_in_words(value: Level) -> str:
    return f"{value:.6g}" if isinstance(value, float) else level_name(value)


def in_words(conditions: Mapping[str, Level]) -> str:
    """Such as "celsius = 130, lot = A"."""
    words = (f"{level_name(name)} = {value_in_words(x)}" for name, x in conditions.items())
    return ", ".join(words) or "any conditions"
