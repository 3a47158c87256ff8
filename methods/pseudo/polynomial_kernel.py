"""A basis of a kernel over K[s, z].

One variable is taken as the main one (0 for s, 1 for z). A Popov basis over the fractions in the other is cleared of
denominators. What its maximal minors then share is a polynomial in that other variable, and is divided out factor by
factor with Euclid's algorithm modulo the factor.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator

from bezout.methods.pseudo.minors import Minor
from bezout.methods.pseudo.rows import Row, Rows, added, cleared, exact, identity, matrix_of, rows_of
from bezout.methods.pseudo.rows import transposed as columns_of
from bezout.modules.elimination import echelon, null_space
from bezout.proofs.assumptions import unheard
from bezout.rings.formulas.division import divide, euclid, trimmed
from bezout.rings.formulas.formula import ONE, ZERO, Formula, S, Symbol, Z
from bezout.rings.formulas.symbols import Exp, Log, Parameter, Pi
from bezout.rings.pseudo.ring import PseudopolynomialRing

_MAX_STAND_INS = 3


def polynomial_kernels(A: Rows, ncols: int) -> Iterator[Rows]:
    """Polynomial rows in the left kernel, as many as its rank. The last of these candidates is sure to span it.

    If it has several rows they are a basis over K(s)[z], and over K[s, z] unless relations among constants may hide
    common factors. Then a candidate comes first that takes the constants for parameters, and is usually such a basis.
    """
    size = len(A)
    columns = [cleared(column)[0] for column in columns_of(A)]
    names = frozenset().union(*(x.parameters() for column in columns for x in column))
    M = matrix_of(PseudopolynomialRing(1, names), columns, size)
    columns = [columns[j] for j in sorted(echelon(M, reduced=False).pivot_rows)]
    symbols = {symbol for column in columns for x in column for symbol in x.symbols()}
    if not columns or len(columns) == size:
        yield identity(size - len(columns))
    elif len(columns) == size - 1:
        with unheard():
            row = _primitive(cleared(rows_of(null_space(M).transpose())[0])[0])
        yield [row]
    else:
        is_free = _are_independent(symbols)
        if not is_free and not names and len(symbols) <= _MAX_STAND_INS:
            yield _with_stand_ins(columns, symbols)
        yield _basis(columns, is_free)


def _basis(columns: Rows, is_free: bool) -> Rows:
    entries = [x for column in columns for x in column]
    main = 1 if not is_free or max(x.degree(1) for x in entries) < max(x.degree(0) for x in entries) else 0
    with unheard():
        basis = _popov_kernel(columns_of(columns), main)
        for f in _suspects(basis, main) if is_free else ():
            while (smaller := _divided(basis, f, main)) is not None:
                basis = smaller
    return basis


def _with_stand_ins(columns: Rows, symbols: set[Symbol]) -> Rows:
    stand_ins = {x: Parameter(f"<{i}>") for i, x in enumerate(sorted(symbols, key=lambda x: x.key))}
    there, back = {x: t.formula() for x, t in stand_ins.items()}, {t: x.formula() for x, t in stand_ins.items()}
    basis = _basis([[x.substitute(there) for x in column] for column in columns], True)
    return [[x.substitute(back) for x in row] for row in basis]


def _are_independent(symbols: set[Symbol]) -> bool:
    """Whether the symbols are parameters and at most one transcendental number: π, or exp or log of a rational."""
    numbers = [x for x in symbols if not isinstance(x, Parameter)]
    return len(numbers) <= 1 and all(
        isinstance(x, Pi) or isinstance(x, Exp | Log) and x.argument.rational() is not None for x in numbers
    )


def _formal_gcd(values: list[Formula]) -> Formula:
    common = ZERO
    for x in sorted(values, key=lambda x: len(x.num)):
        common, x = common.beside(x)
        common = x.polynomial(common.num.gcd(x.num))
        if common == ONE:
            break
    return common


def _primitive(row: Row) -> Row:
    common = _formal_gcd(row)
    common *= next(x for x in reversed(row) if x).num.leading_coefficient()
    return [exact(x, common) for x in row]


def _pivot(row: Row, main: int, width: int) -> int | None:
    """The last place of highest degree among the first ``width``, or among the others if those are all zero."""
    places = [j for j in range(width) if row[j]] or [j for j in range(width, len(row)) if row[j]]
    return max(places, key=lambda j: (row[j].degree(main), j), default=None)


def _weak_popov(rows: Rows, main: int, width: int, cancel: Callable[[Row, Row, int], Row]) -> dict[int, Row]:
    """Rows with distinct pivots (Mulders and Storjohann). ``cancel`` lowers the degree of a row at a shared pivot."""
    settled: dict[int, Row] = {}
    for row in rows:
        while (j := _pivot(row, main, width)) in settled:
            if row[j].degree(main) < settled[j][j].degree(main):
                row, settled[j] = settled[j], row
            row = cancel(row, settled[j], j)
        assert j is not None
        settled[j] = row
    return settled


def _popov_kernel(A: Rows, main: int) -> Rows:
    def cancel(row: Row, other: Row, j: int) -> Row:
        ratio = row[j].top(main) / other[j].top(main)
        shift = (S, Z)[main] ** (row[j].degree(main) - other[j].degree(main))
        row = added([x * ratio.denominator() for x in row], -ratio.numerator() * shift, other)
        return _primitive([trimmed(x, main) for x in row])

    width = len(A[0])
    rows = [[trimmed(x, main) for x in row] + unit for row, unit in zip(A, identity(len(A)))]
    basis = {j: row for j, row in sorted(_weak_popov(rows, main, width, cancel).items()) if j >= width}
    for i in basis:
        while late := [j for j in basis if j != i and basis[i][j].degree(main) >= basis[j][j].degree(main)]:
            j = max(late, key=lambda j: (basis[i][j].degree(main), j))
            basis[i] = cancel(basis[i], basis[j], j)
    return [row[width:] for row in basis.values()]


def _suspects(basis: Rows, main: int) -> list[Formula]:
    """The irreducible factors, free of the main variable, that some maximal minors share."""
    minors, everything = [Minor.empty(basis)], range(len(basis[0]))
    for i in range(len(basis)):
        minors = minors[0].bordered([i], everything)
    content = _formal_gcd([c for minor in minors for c in minor.value.split(main).values()])
    return [content.polynomial(f).lean() for f, _ in content.num.factor()[1] if f.degrees()[1 - main] > 0]


def _divided(basis: Rows, f: Formula, main: int) -> Rows | None:
    """A basis of a larger module, if the rows are dependent modulo f."""
    other, width = 1 - main, len(basis[0])

    def reduced(x: Formula) -> Formula:
        return divide(x, f, other)[1]

    @functools.cache
    def inverse(x: Formula) -> Formula:
        rational = x.to_flint(other), f.to_flint(other)
        if rational[0] is None or rational[1] is None:
            return euclid(x, f, other)[1]
        return Formula.from_flint(rational[0].xgcd(rational[1])[1], other)

    settled: dict[int, tuple[Row, Row]] = {}
    for i, row in enumerate(basis):
        image = [reduced(x) for x in row]
        while (j := _pivot(image, main, width)) in settled:
            if image[j].degree(main) < settled[j][0][j].degree(main):
                (image, row), settled[j] = settled[j], (image, row)
            lower, lift = settled[j]
            factor = -reduced(image[j].top(main) * inverse(lower[j].top(main)))
            factor *= (S, Z)[main] ** (image[j].degree(main) - lower[j].degree(main))
            image, row = [reduced(x) for x in added(image, factor, lower)], added(row, factor, lift)
        if j is None:
            found = [*(lift for _, lift in settled.values()), [divide(x, f, other)[0] for x in row], *basis[i + 1 :]]
            return [_primitive(cleared(row)[0]) for row in found]
        settled[j] = image, row
    return None
