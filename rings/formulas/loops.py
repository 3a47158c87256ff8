"""The constants of a closed loop that is defined by its equations. Written out, they would have millions of terms.

Let P = [sI - A, -B] over QQ[z], in the inputs v = J·(x, u). Let P₁ be P without the columns of all inputs but the last,
and let a proper row k over QQ(s)[z] give det [P₁; k] = φ(s). Where P₁ has full rank, k is a combination of its rows up
to an analytic row. So exactly one strictly proper Y(s) makes k + Y·P₁ entire, and that leaves the determinant alone.
With the rows v_j = 0 for the other inputs, and entire weights of these added to the last row, this is a law K₁.

For invariant factors, φ has simple rational roots λ_i, with null rows (y_i, b_i) of [P; K₁]. Each modal row
(y_i·P + b_i·K₁)/(s - λ_i) is entire. Subtracting g_i times it multiplies the loop by R = I - Σ g_i·b_i/(s - λ_i), and
linear equations for the g_i make R a multiple of the diagonal of the factors.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from flint import acb, acb_mat, acb_poly, ctx, fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly

from bezout.rings import printing
from bezout.rings.formulas import corrections
from bezout.rings.formulas.corrections import Enclosed, Singular, Terms
from bezout.rings.formulas.curve import Enclosure
from bezout.rings.formulas.decide import precisions
from bezout.rings.formulas.formula import ONE, ZERO, Formula, S, Symbol, Z
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.scopes import scope_of, summed
from bezout.rings.formulas.symbols import digest

Row = tuple[Formula, ...]
Rows = tuple[Row, ...]
Place = tuple[int, int, int, int]  # a row, a column, and the powers of z and of s


def _polynomial(x: Formula) -> fmpq_poly:
    found = x.to_flint(0)
    assert found is not None, "the rational part of a loop holds a constant"
    return found


def _terms(x: Formula) -> Terms:
    return {power: _polynomial(c) for power, c in x.split(1).items()}


def _in_powers(coefficients: dict[int, fmpq_mpoly], x: fmpq_mpoly) -> fmpq_mpoly:
    """By Estrin's scheme, since each operation on polynomials in thousands of variables is slow."""
    level = [coefficients.get(k, 0) for k in range(max(coefficients) + 1)]
    while len(level) > 1:
        level, x = [a + b * x for a, b in zip(level[::2], level[1::2])] + level[len(level) // 2 * 2 :], x * x
    return level[0]


def _constant(M: Rows) -> fmpq_mat:
    return fmpq_mat([[x.rational() for x in row] for row in M])


def _product(left: Iterable[Sequence[Formula | fmpq]], right: Iterable[Sequence[Formula | fmpq]]) -> Rows:
    columns = list(zip(*right))
    return tuple(
        tuple(Formula.sum(Formula.of(x) * y for x, y in zip(row, column) if x and y) for column in columns)
        for row in left
    )


@dataclass(frozen=True, eq=False)
class DefinedLoop:
    """``inputs`` is J, ``row`` is k, ``mixing`` has the weights, and ``points`` the λ_i.

    Without points, ``factors`` holds φ alone. Otherwise it has one monic real polynomial for each input.
    Whoever makes one answers for the determinant of [P₁; k], and calls `is_regular`.
    """

    pencil: Rows
    inputs: Rows
    row: Row
    mixing: Row
    points: Row
    factors: Row
    delay: Formula

    def __reduce__(self) -> tuple[object, ...]:
        return DefinedLoop, tuple(getattr(self, field.name) for field in fields(self))

    def _lines(self) -> Rows:
        return *self.pencil, *self.inputs, self.row, self.mixing, self.points, self.factors, (self.delay,)

    @cached_property
    def name(self) -> str:
        return digest(*(";".join(x.key() for x in line) for line in self._lines()))

    def mapped(self, image: Callable[[Formula], Formula]) -> DefinedLoop:
        *lines, row, mixing, points, factors, (delay,) = (tuple(map(image, line)) for line in self._lines())
        n = len(self.pencil)
        return DefinedLoop(tuple(lines[:n]), tuple(lines[n:]), row, mixing, points, factors, delay)

    @cached_property
    def determinant(self) -> Formula:
        return math.prod(self.factors, start=ONE)

    # The rational part

    @cached_property
    def _changes(self) -> tuple[fmpq_mat, fmpq_mat]:
        """Θ with (x, v) = Θ·(x, u), and the matrix that solves rows in v for u."""
        n, size = len(self.pencil), len(self.inputs[0])
        state = tuple(tuple(Formula.of(int(i == j)) for j in range(size)) for i in range(n))
        return _constant(state + self.inputs), _constant(tuple(row[n:] for row in self.inputs)).inv()

    @cached_property
    def _pencil_in_v(self) -> Rows:
        return _product(self.pencil, self._changes[0].inv().tolist())

    @cached_property
    def _first_rows(self) -> Rows:
        """K₁ without Y·P₁, in (x, u)."""
        return *self.inputs[:-1], *_product([(*self.row[:-1], *self.mixing, self.row[-1])], self._changes[0].tolist())

    @cached_property
    def _d(self) -> fmpq_poly:
        """The monic denominator of k and the weights."""
        below = map(_polynomial, {x.denominator().minimal() for x in (*self.row, *self.mixing)})
        return functools.reduce(lambda a, b: a * (b // a.gcd(b)), below)

    @cached_property
    def _phi(self) -> fmpq_poly:
        return math.prod((_polynomial(S - x) for x in self.points), start=fmpq_poly(1))

    @cached_property
    def _tables(self) -> tuple[list[list[Terms]], list[Terms], list[list[Terms]], list[list[Terms]]]:
        """The columns of P in v, and d·k. Then the columns, in (x, u), of [P; d·K₁] without Y·P₁, and of P₁."""
        d, n = Formula.from_flint(self._d, 0), len(self.pencil)
        others = (ZERO,) * len(self.mixing)
        P_1 = _product([(*row[:n], *others, row[-1]) for row in self._pencil_in_v], self._changes[0].tolist())
        loop = *self.pencil, *(tuple(x * d for x in row) for row in self._first_rows)
        P, loop_terms, P_1_terms = ([list(map(_terms, c)) for c in zip(*M)] for M in (self._pencil_in_v, loop, P_1))
        return P, [_terms(x * d) for x in self.row], loop_terms, P_1_terms

    @cached_property
    def _factors_of_d(self) -> list[tuple[fmpq_poly, int]]:
        return [(f / f.leading_coefficient(), order) for f, order in self._d.factor()[1]]

    def count_poles(self) -> int:
        return self._d.degree()

    @cached_property
    def _ignored(self) -> set[int]:
        """States that act neither on k nor on the other states, and whose modes stay. Y is zero there."""
        P, n = self._pencil_in_v, len(self.pencil)
        found = {j for j in range(n) if not self.row[j]}
        while acting := {j for j in found if any(P[i][j] for i in range(n) if i not in found)}:
            found -= acting
        if not found or self.points or (phi := self.determinant.to_flint(0)) is None:
            return set()
        # The determinant of their block divides φ over QQ(s), so it has no z.
        block = fmpq_mat([[-_terms(P[i][j]).get(0, fmpq_poly())[0] for j in found] for i in found])
        return set() if phi % block.charpoly() else found

    # Balls

    def _principal_parts(self) -> list[acb_poly]:
        """Y. The whole system shows the full rank, and that without the ignored states keeps their zeros exact."""
        (P, row, _, _), n = self._tables, len(self.pencil)
        rest = self._d, self._factors_of_d, self.delay.ball()
        Y = corrections.principal_parts([*P[:n], P[-1]], row, *rest)
        if self._ignored and (kept := [i for i in range(n) if i not in self._ignored]):
            columns = [[P[j][i] for i in kept] for j in (*kept, -1)]
            found = dict(zip(kept, corrections.principal_parts(columns, [row[j] for j in (*kept, -1)], *rest)))
            Y = [found.get(i, acb_poly()) for i in range(n)]
        return Y

    def _weights(self, Y: list[acb_poly]) -> list[list[acb_poly]]:
        """φ times the multiples of the rows of [P; K₁] that the second stage adds to each row of K₁."""
        (P, row, _, _), n, delay = self._tables, len(self.pencil), self.delay.ball()
        points, null_rows = [_polynomial(x)[0] for x in self.points], []
        for x in points:
            y = corrections.null_row([*P[:n], P[-1]], row, self._d, Y, x, delay)
            driven = (sum(a * corrections.value_at(c, x, delay) for a, c in zip(y, column)) for column in P[n:-1])
            weights = (
                corrections.value_at(_terms(c.numerator()), x, delay) / _polynomial(c.denominator())(x)
                for c in self.mixing
            )
            null_rows.append([*y, *(-a - c for a, c in zip(driven, weights)), acb(1)])
        factors = [Enclosure(factor, self.delay).rows[0] for factor in self.factors]
        G = corrections.gains(points, [row[n:] for row in null_rows], factors)
        others = acb_mat([(self._phi // fmpq_poly([-x, 1])).coeffs() for x in points])
        residues = ([[-g * row[k] for g, row in zip(gain, null_rows)] for k in range(len(P))] for gain in G.tolist())
        return [[acb_poly([c.real for c in row]) for row in (acb_mat(M) * others).tolist()] for M in residues]

    def _enclose(self) -> list[list[Enclosed]]:
        (_, _, loop, P_1), n, m = self._tables, len(self.pencil), len(self.inputs)
        Y = self._principal_parts()
        weights = self._weights(Y) if self.points else [[acb_poly()] * (n + m)] * m
        d, phi, rows = acb_poly(self._d), acb_poly(self._phi), []
        for solving in self._changes[1].tolist():
            w = [sum((x * acb(c) for x, c in zip(column, solving) if c), acb_poly()) for column in zip(*weights)]
            last = w[-1] + phi * acb(solving[-1]) if solving[-1] else w[-1]
            both = [*(x * d for x in w[:n]), *w[n:], *(y * last for y in Y)]
            rows.append([corrections.combined(zip(both, (*a, *b))) for a, b in zip(loop, P_1)])
        return rows

    def balls(self) -> list[list[Enclosed]] | None:
        """d·φ times what is added to the rational rows, by the powers of z. None unless all is shown to exist."""
        cached = self.__dict__.get("_balls", (0, None))
        if cached[0] < ctx.prec:
            try:
                found = self._enclose()
            except Singular:
                found = None
            cached = self.__dict__["_balls"] = ctx.prec, found
        return cached[1]

    def _written(self, added: Enclosed, rational: Formula) -> tuple[Formula, list[tuple[int, int]], bool] | None:
        """An entry's rational part, the powers of z and s of its constants, and whether it has an integral.

        It has none if fractions stand at one power of z alone, since it is entire. None if a zero may hide where the
        time domain looks: in the last of these fractions, or in the gain without delay.
        """
        below, zero = self._d * self._phi, fmpq_poly()
        exact, size = _terms(rational * Formula.from_flint(below, 0)), below.degree()
        fractions = {*(k for k, c in exact.items() if c % below), *(k for k, c in added.items() if c.length())}
        gains = [(k, size) for k, c in added.items() if c.degree() == size]
        if any((added[k][size] + exact.get(k, zero)[size]).contains(0) for k, _ in gains):
            return None
        if len(fractions) < 2:
            return Formula.sum(Z**k * c[size] for k, c in exact.items()), gains, False
        last = added.get(max(fractions), acb_poly()) + acb_poly(exact.get(max(fractions), zero))
        if all(c.contains(0) for c in (last - last[size] * acb_poly(below)).coeffs()):
            return None
        return (
            rational,
            [(k, i) for k in sorted(added) for i, c in enumerate(added[k].coeffs()) if not c.is_zero()],
            True,
        )

    @cached_property
    def _entries(self) -> list[list[Any]] | None:
        """What `_written` says of each entry, at the first precision at which all is finite and nothing hides."""
        for precision in precisions(1024 + 64 * (self._d * self._phi).degree(), 256):
            with working_precision(precision):
                rows = self.balls() or []
                if rows and all(c.is_finite() for row in rows for x in row for p in x.values() for c in p.coeffs()):
                    found = [list(map(self._written, *both)) for both in zip(rows, self._rational_rows)]
                    if all(map(all, found)):
                        return found
        return None

    def is_regular(self) -> bool:
        """True only if it is proved that the law exists, and is unique."""
        is_apart = all(self._d(x.rational()) for x in self.points) and self._phi.gcd(self._phi.derivative()).is_one()
        return is_apart and self._entries is not None

    @cached_property
    def size(self) -> float:
        """Roughly the largest gain of a regular loop at the frequency of its longest delay. It only ranks laws."""
        longest, found = max(1, *(x.degree(1) for row in self.pencil for x in row)), []
        with working_precision(self.__dict__["_balls"][0]):
            rate, below = self.delay.ball(), self._d * self._phi
            at, scale = acb(0, 1) / (rate * longest), Formula.from_flint(below, 0)
            for added, rational in zip(self.balls() or (), self._rational_rows):
                for x, y in zip(added, rational):
                    terms = (*x.items(), *((k, acb_poly(c)) for k, c in _terms(y * scale).items()))
                    value = sum((c(at) * (-k * rate * at).exp() for k, c in terms), acb(0)) / acb_poly(below)(at)
                    found.append(float(value.abs_upper()))
        return max(found)

    # Formulas

    @cached_property
    def _rational_rows(self) -> Rows:
        return _product(self._changes[1].tolist(), self._first_rows)

    def _entry(self, i: int, j: int, rational: Formula, powers: list[tuple[int, int]], has_integral: bool) -> Formula:
        scope = scope_of(tuple(Correction(self, (i, j, *at)) for at in powers))
        s, z, *constants = scope.context.gens()
        blocks: dict[int, dict[int, fmpq_mpoly]] = {}
        for c, (k, power) in zip(constants, powers):
            blocks.setdefault(k, {})[power * has_integral] = c
        added = Formula(summed([0 * s, *(_in_powers(c, s) * z**k for k, c in blocks.items())]), scope.one, scope)
        below = Formula.from_flint(self._d * self._phi, 0) if has_integral else ONE
        above, below = (added + rational * below).beside(below)
        return Formula.fraction(above.num, below.num, above.scope)

    @cached_property
    def rows(self) -> Rows:
        """[-F, I - H]."""
        assert self._entries is not None
        return tuple(tuple(self._entry(i, j, *x) for j, x in enumerate(row)) for i, row in enumerate(self._entries))


class Correction(Symbol):
    """One coefficient among the `DefinedLoop.balls`."""

    rank, is_opaque = 9, True
    loop: DefinedLoop
    place: Place

    def __new__(cls, loop: DefinedLoop, place: Place) -> Correction:
        self = object.__new__(cls)
        self.loop, self.place = loop, place
        return self.interned(loop.name + "".join(f"_{index:07}" for index in place))

    def __reduce__(self) -> tuple[object, ...]:
        return Correction, (self.loop, self.place)

    def _enclose(self) -> acb:
        (i, j, power, k), rows = self.place, self.loop.balls()
        return acb("nan") if rows is None else rows[i][j].get(power, acb_poly())[k]

    def mapped(self, image: Callable[[Formula], Formula]) -> Correction:
        return Correction(self.loop.mapped(image), self.place)

    def text(self, exponent: int = 1) -> str:
        return printing.power(f"h{self.loop.name[:6]}_{'x'.join(map(str, self.place))}", exponent)


def _correction_in(x: Formula) -> Correction | None:
    last = x.scope.symbols[-1:]
    return last[0] if last and isinstance(last[0], Correction) else None


def loop_with(rows: Sequence[Sequence[Formula]]) -> DefinedLoop | None:
    """The one whose matrix [P; K] is written with these rows, if there is one."""
    found = next(filter(None, (_correction_in(x) for row in rows for x in row)), None)
    return found.loop if found and tuple(map(tuple, rows)) == found.loop.pencil + found.loop.rows else None


def is_entry_of_a_loop(x: Formula, delay: Formula) -> bool:
    """Whether x is written as a gain of a defined loop, up to its sign and a polynomial. It is then entire."""
    if (found := _correction_in(x)) is None or found.loop.delay != delay:
        return False
    entry = found.loop.rows[found.place[0]][found.place[1]]
    return any(not (x + y).divides_by(0) for y in (entry, -entry))


def gain_in(n: Formula, delay: Formula) -> tuple[Formula, Correction] | None:
    """A gain with an integral whose lowest constant occurs in n, and that constant."""
    found = [x for x in n.symbols() if isinstance(x, Correction)]
    for loop, i, j in dict.fromkeys((x.loop, *x.place[:2]) for x in found):
        if loop.delay == delay and (entry := loop.rows[i][j]).divides_by(0):
            constants = (x for x in entry.symbols() if isinstance(x, Correction))
            lowest = min(constants, key=lambda x: x.place[::-1], default=None)
            if lowest in found:
                return entry, lowest
    return None
