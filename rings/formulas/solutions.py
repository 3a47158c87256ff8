"""The solution of a nonsingular linear system, as constants. Written out by Cramer's rule, each would have k! terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import acb, acb_mat, ctx, fmpq_mat

from bezout.rings import printing
from bezout.rings.formulas.decide import precisions
from bezout.rings.formulas.formula import ONE, Formula, Symbol
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.symbols import digest

Rows = tuple[tuple[Formula, ...], ...]

_MAX_BITS = 2**13


def _determinant(rows: Sequence[Sequence[Formula]]) -> Formula:
    if not rows:
        return ONE
    minors = ((j, x, [[*row[:j], *row[j + 1 :]] for row in rows[1:]]) for j, x in enumerate(rows[0]) if x)
    return Formula.sum(x * (-1) ** j * _determinant(minor) for j, x, minor in minors)


@dataclass(frozen=True, eq=False)
class LinearSystem:
    """matrix·X = right, in constants without parameters. The matrix is square, and `is_regular` has shown it so."""

    matrix: Rows
    right: Rows

    def __reduce__(self) -> tuple[object, ...]:
        return LinearSystem, (self.matrix, self.right)

    def parts(self) -> list[Formula]:
        return [x for rows in (self.matrix, self.right) for row in rows for x in row]

    @cached_property
    def name(self) -> str:
        return digest(str(len(self.matrix)), *(x.key() for x in self.parts()))

    @cached_property
    def is_real(self) -> bool:
        return all(x.is_plainly_real() for x in self.parts())

    def mapped(self, image: Callable[[Formula], Formula]) -> LinearSystem:
        matrix, right = (tuple(tuple(map(image, row)) for row in rows) for rows in (self.matrix, self.right))
        return LinearSystem(matrix, right)

    def balls(self) -> list[list[acb]]:
        """They are finite only if the matrix is nonsingular."""
        cached = self.__dict__.get("_balls", (0, []))
        if cached[0] < ctx.prec:
            M, right = (acb_mat([[x.ball() for x in row] for row in rows]) for rows in (self.matrix, self.right))
            X = M.solve(right, nonstop=True).tolist()
            cached = self.__dict__["_balls"] = ctx.prec, [[acb(x.real) if self.is_real else x for x in r] for r in X]
        return cached[1]

    def is_regular(self) -> bool:
        """True only if that is proved."""
        for precision in precisions(_MAX_BITS, 256):
            with working_precision(precision):
                if all(x.is_finite() for row in self.balls() for x in row):
                    return True
        return False

    def unknowns(self) -> list[list[Formula]]:
        return [[Unknown(self, i, j).formula() for j in range(len(row))] for i, row in enumerate(self.right)]

    def short_solution(self) -> list[list[Formula]] | None:
        """The solution written out, if the system is rational, or tiny and free of defined constants."""
        if not any(x.symbols() for x in self.parts()):
            M, right = (fmpq_mat([[x.rational() for x in row] for row in rows]) for rows in (self.matrix, self.right))
            return [list(map(Formula.of, row)) for row in M.solve(right).tolist()]
        if len(self.matrix) > 2 or any(len(x.num) > 4 or x.rests_on_roots() for x in self.parts()):
            return None

        def above(i: int, j: int) -> Formula:
            return _determinant([[*row[:i], b[j], *row[i + 1 :]] for row, b in zip(self.matrix, self.right)])

        below = _determinant(self.matrix)
        return [[(above(i, j) / below).lean() for j in range(len(row))] for i, row in enumerate(self.right)]


class Unknown(Symbol):
    """One entry of the solution of a `LinearSystem`."""

    rank = 8
    system: LinearSystem
    row: int
    column: int

    def __new__(cls, system: LinearSystem, row: int, column: int) -> Unknown:
        self = object.__new__(cls)
        self.system, self.row, self.column, self.is_real = system, row, column, system.is_real
        return self.interned(f"{system.name}_{row:05}_{column:05}")

    def __reduce__(self) -> tuple[object, ...]:
        return Unknown, (self.system, self.row, self.column)

    def _enclose(self) -> acb:
        return self.system.balls()[self.row][self.column]

    def mapped(self, image: Callable[[Formula], Formula]) -> Unknown:
        return Unknown(self.system.mapped(image), self.row, self.column)

    def text(self, exponent: int = 1) -> str:
        return printing.power(f"h{self.system.name[:6]}_{self.row * len(self.system.right[0]) + self.column}", exponent)
