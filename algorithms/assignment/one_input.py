"""Spectrum assignment with one input.

Over the field K(z), Ackermann's formula gives the gain g(z) with det(sI - A + b·g) = ψ. If g is a polynomial, that is
the law. If not, any row Y(s, z) leaves the determinant alone when Y·[sI - A, -b] is added to [g, 1]. One choice of Y
trades the poles in z for poles at the roots of a polynomial r(s), and interpolation there removes those.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, field
from functools import cached_property

from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.assignment.stages import CLOSES
from bezout.methods.pseudo.completion import least_identity
from bezout.methods.pseudo.repair import principal_parts, repaired
from bezout.modules.annihilators import annihilator
from bezout.modules.construction import matrix
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.assumptions import unheard
from bezout.proofs.derivation import aside, embed, note
from bezout.rings.constants.words import squarefree_factors
from bezout.rings.element import Element
from bezout.rings.pseudo.words import delayed_terms, has_degree_above, interpolants
from bezout.rings.ring import Ring
from bezout.rings.words import known_quotient, valuation

# A law is written out up to this many exponentials, with delays of one unit and of more, and terms at one factor of r.
_MOST_EXPONENTIALS, _MOST_TERMS = (55, 30), 4000
_MOST_WITH_DELAYED_LOOPS = 800  # terms in all: a delay in a loop of A makes each far dearer to check
_MOST_STEPS_OF_A_DENSE_PAIR = 3


def _lowest_terms(row: Matrix, denominator: Element) -> tuple[Matrix, Element]:
    common = denominator
    with unheard():
        for entry in row.rows()[0]:
            common = common.gcd(entry)
    common *= known_quotient(denominator, common).unit_part()
    return row.apply_map(lambda entry: known_quotient(entry, common)), known_quotient(denominator, common)


@dataclass(frozen=True)
class OneInput:
    """Ackermann's formula and its repair, for a pair with one input that is controllable over K(z)."""

    pair: Pair
    _gains: dict[Element, tuple[Matrix, Element]] = field(default_factory=dict)
    _trades: dict[Element, tuple[Element, Matrix, Matrix]] = field(default_factory=dict)

    @cached_property
    def _flat_output(self) -> tuple[Matrix, Element]:
        """The last row of the inverse of the Kalman matrix, as a row and a denominator.

        Each state's delay behind the input is taken out of its row first. In a cascade that leaves no z at all.
        """
        kalman, z = self.pair.kalman, self.pair.A.base_ring()("z")
        with unheard():
            delays = [min(valuation(x) for x in row if x) for row in kalman.rows()]
        prompt = [[known_quotient(x, z**k) for x in row] for row, k in zip(kalman.rows(), delays)]
        solved = solve_scaled(Matrix(z.parent(), prompt, self.pair.n).transpose(), (self.pair.A**0)[:, -1:])
        assert solved is not None
        w, p = _lowest_terms(solved[0].transpose(), solved[1])
        late = [x * z ** (max(delays) - k) for x, k in zip(w.rows()[0], delays)]
        return _lowest_terms(Matrix(z.parent(), [late], self.pair.n), p * z ** max(delays))

    @cached_property
    def _polynomials(self) -> Ring:
        """K[s], for the plant's own field K."""
        return self.pair.A.base_ring().one().leading_coefficient().parent()["s"]

    def native_part(self, target: Element) -> Element:
        """The factors of a target whose coefficients lie in the plant's own field. Keeping to it is much faster."""
        if target in self._polynomials:
            return target
        native = (f**k for f, k in squarefree_factors(target) if f in self._polynomials)
        return math.prod(native, start=self.pair.ring.one())

    def stand_in(self, target: Element) -> Element:
        """The target if it lies over the plant's own field. Otherwise one that does, to foretell what a law costs."""
        return target if self.native_part(target) == target else (self.pair.ring.gens()[0] + 1) ** self.pair.n

    def gain(self, target: Element) -> tuple[Matrix, Element]:
        """Ackermann's gain for a polynomial in s, as a row and a denominator."""
        if target not in self._gains:
            w, p = self._flat_output
            g = w * 0
            for c in reversed(self._polynomials(target).coefficients()):
                g = g * self.pair.A + w * c
            self._gains[target] = _lowest_terms(g, p)
        return self._gains[target]

    def _static(self, target: Element) -> Matrix:
        g, p = self.gain(target)
        return g.change_ring(self.pair.ring).augment(
            matrix(self.pair.ring, [[p * int(target.degree() == self.pair.n)]])
        )

    def _traded(self, target: Element) -> tuple[Element, Matrix, Matrix]:
        """r, a, and the row (r·[g, p] - a·P)/(p·r), which has poles in s alone."""
        if target not in self._trades:
            (g, p), ring = self.gain(target), self.pair.ring
            coefficients = annihilator(g, p, self.pair.A)
            a, r = self._divided_difference(g, p, coefficients), ring(self._polynomials(coefficients))
            row = self._static(target) * r - a * self.pair.pencil
            self._trades[target] = r, a, row.apply_map(lambda x: known_quotient(known_quotient(x, ring(p)), r))
        return self._trades[target]

    @cached_property
    def _other_poles(self) -> int:
        """The number of poles of the flat output apart from z = 0. Each can become an exponential of the law."""
        p = self._flat_output[1]
        return p.degree() - valuation(p)

    def is_large(self, target: Element) -> bool:
        """Whether `row` would hold too many constants to be worth writing out. The pair is rational."""
        if self.gain(target)[1].degree() == 0:
            return False
        pair, has_long_delays = self.pair, reach(self.pair.A, self.pair.B) > 1
        if reach(pair.A) > 0 and self._other_poles > _MOST_EXPONENTIALS[has_long_delays]:
            return True
        if not has_long_delays:
            return False
        r, a, _ = self._traded(target)
        powers = len({k for x in entries(a) for k in delayed_terms(x)})
        if pair.characteristic.degree("z") > 0 and pair.n * r.degree() * powers > _MOST_WITH_DELAYED_LOOPS:
            return True
        return max((f.degree() * order) ** 2 * powers for f, order in squarefree_factors(r)) > _MOST_TERMS

    def rational_row(self, target: Element) -> tuple[Element, ...]:
        """`row` before its poles are removed. For a dense pair, Sylvester's system gives one far more cheaply."""
        n, steps = self.pair.n, reach(self.pair.A, self.pair.B)
        if self._other_poles > n * steps and steps <= _MOST_STEPS_OF_A_DENSE_PAIR:
            row = [x * target for x in least_identity(self.pair.minors)]
            if not any(has_degree_above(x, 0) for x in row) and not has_degree_above(row[n] - 1, -1):
                return tuple(row)
        return self._traded(target)[2].rows()[0]

    def row(self, target: Element) -> Matrix | None:
        """A row over ℰ that makes ``target`` the determinant when it is put under the pencil; None if there is none.

        ``target`` is a polynomial in s of degree below n, or a monic one of degree n.
        """
        ring, pencil = self.pair.ring, self.pair.pencil
        native = self.native_part(target)
        if native.degree() < target.degree():
            with aside() as stages:
                inner = self.row(native)
            if inner is None:
                return None
            note("the factor over the plant's field", "factorization", "divides(ψ_1, ψ)", ψ_1=native)
            embed(stages, "A B P")
            note("the other factor", "linearity of the determinant in a row", "R == R_1*ψ/ψ_1", CLOSES)
            return inner * known_quotient(target, native)
        g, p = self.gain(target)
        w, d = self._flat_output
        last = (self.pair.A**0)[-1:, :]
        note("inverting the Kalman matrix", "controllability over K(z)", "w*kalman(A, B) == d*ε", w=w, d=d, ε=last)
        rows = f"S == [g, {'p' if target.degree() == self.pair.n else 0}]"
        note("the gain over K(z)", "Ackermann's formula", "d*g == p*w*ψ(A)", rows, "det([[P], [S]]) == p*ψ", g=g, p=p)
        if p.degree() == 0:
            note("point delays suffice", "a constant denominator p", "R == S/p", CLOSES)
            return self._static(target)
        (r, a, row), p = self._traded(target), ring(p)
        identities = "divides(p, g*r(A))", "divides(p, r*S - a*P)", "Q == (r*S - a*P)/(p*r)"
        note("trading poles in z for poles in s", "the Cayley-Hamilton theorem modulo p", *identities, r=r, a=a)

        def correction(f: Element, order: int) -> Matrix | None:
            """The part of Y with its poles at the roots of f. Where p is not zero, Y·r agrees with a/p."""
            h = interpolants(a.rows()[0], p * known_quotient(r, f**order), f**order)
            if h is not None:
                return Matrix(ring, [[known_quotient(x, f**order) for x in h]], len(h))
            fixed = next(k for k in itertools.count() if not (f ** (k + 1)).divides(target))
            return principal_parts(row, pencil, f, order + fixed)

        parts, used = itertools.tee(itertools.starmap(correction, squarefree_factors(r)))
        if (entire := repaired(row, parts, pencil)) is not None:
            Y = Matrix(ring, (part.rows()[0] for part in used if part is not None), self.pair.n)
            note("removing the poles", "Hermite interpolation", "R == Q + total(Y)*P", "entire(R)", CLOSES, Y=Y)
        return entire

    def _divided_difference(self, g: Matrix, p: Element, r: list[Element]) -> Matrix:
        """g·(r(s) - r(A))/(sI - A) modulo p, by Horner's rule."""
        g = g.apply_map(lambda entry: entry % p)
        ring, coefficient, total = self.pair.ring, g, g * 0
        for c in reversed(r[:-1]):
            total = total * ring.gens()[0] + coefficient
            coefficient = (coefficient * self.pair.A + g * c).apply_map(lambda entry: entry % p)
        return total
