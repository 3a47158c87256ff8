"""The predictor, for plants whose inputs alone are delayed. It reaches back no further than the plant does.

Let X(s) agree with 1/β(s, z) at the eigenvalues of A, and let the constant B̂ be X(A)·B(z) with z taken there too. Then
Q = (sI - A)⁻¹·(B̂ - X(A)·B) is a distributed delay, and p = X(A)·x + Q·u obeys p' = A·p + B̂·u, which has no delays.
The classical choice is β = 1. A β that makes B̂ rational spares all later work its constants.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import add

from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.assignment.stages import INNER_PENCIL
from bezout.algorithms.delay_free import spaces
from bezout.algorithms.delay_free.chains import Chains
from bezout.modules.construction import identity_matrix, zero_matrix
from bezout.modules.elimination import solve_scaled
from bezout.modules.krylov import krylov
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.assumptions import unheard
from bezout.proofs.derivation import note
from bezout.rings.constants.words import (
    combinations,
    denominator_of,
    field_of_coefficients,
    is_plainly_rational,
    polynomial_remainder,
    squarefree_factors,
)
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.pseudo.words import interpolants, polynomial_terms, ring_of
from bezout.rings.ring import common_ring
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import is_plainly_zero, known_quotient, parameters_of


def _narrowed(M: Matrix, ring: PseudopolynomialRing) -> Matrix:
    """A matrix of constants, over the smallest field that holds it."""
    if M.base_ring() in (QQ, QQ["z"]):
        return M.change_ring(QQ)
    M = M.change_ring(ring)
    return M.change_ring(field_of_coefficients(entries(M)))


def evaluated(h: Element, A: Matrix, M: Matrix) -> Matrix:
    """h(A)·M over ℰ, for a polynomial h in s and constant matrices. The constants of h come in last."""
    ring, terms = ring_of(h), polynomial_terms(h)
    A, M = _narrowed(A, ring), _narrowed(M, ring)
    if not terms or not M.ncols():
        return zero_matrix(ring, *M.shape)
    field = common_ring(A.base_ring(), M.base_ring())
    A, M = A.change_ring(field), M.change_ring(field)
    powers = spaces.above(krylov(A, M[:, j], max(terms) + 1) for j in range(M.ncols()))
    sums = combinations(powers[:, list(terms)].rows(), list(terms.values()))
    return Matrix(ring, (sums[i :: M.nrows()] for i in range(M.nrows())), M.ncols())


@dataclass(frozen=True)
class Prediction:
    """X is the sum of h(A)·Π over ``parts``, where each Π commutes with A. B̂ is over ℰ.

    With a unimodular ``mixing`` T over ℰ, the pair without delays is driven by T·u, and B̂·T takes the place of B̂ in Q.
    """

    pair: Pair
    parts: Sequence[tuple[Element, Matrix]]
    B_hat: Matrix
    mixing: Matrix | None = None

    def undelayed_pair(self) -> Pair:
        n, both = self.pair.n, _narrowed(self.pair.A.augment(self.B_hat), self.pair.ring)
        both = both.change_ring(both.base_ring()["z"])
        return Pair(both[:, :n], both[:, n:], self.pair.ring)

    def note(self, prompt: bool = False) -> None:
        """The stage that defines the pair without delays, and Z with (p, its input) = Z·(x, u)."""
        objects: dict[str, object] = {"B_1": self.B_hat, **({"B_p": self.pair.B} if prompt else {})}
        terms, B = [], "B_p" if prompt else "B"
        for k, (h, projector) in enumerate(self.parts, 1):
            index = f"_k{k}" * (len(self.parts) > 1)
            objects |= {f"h{index}": h, **({f"Π{index}": projector} if index else {})}
            terms.append(f"h{index}(A)" + f"*Π{index}" * bool(index))
        if self.mixing is not None:
            objects["Θ"] = self.mixing
        driven, mixed = ("B_1", "I") if self.mixing is None else ("B_1*Θ", "Θ")
        state = f"X == {' + '.join(terms)}", f"Q == inv(s*I - A)*({driven} - X*{B})", "entire(Q)"
        identities = *state, f"Z == [[X, Q], [0, {mixed}]]", "A_1 == A", INNER_PENCIL
        note("predictor", "Artstein's reduction: X x + Q u obeys a pair without delays", *identities, **objects)

    def times(self, M: Matrix) -> Matrix:
        """X·M, for M over K[z]."""
        z, terms = self.pair.ring.gens()[1], itertools.product(self.parts, input_delays(M))
        products = ((h, _narrowed(P, self.pair.ring) * M.coefficient_matrix(k), k) for (h, P), k in terms)
        zero = zero_matrix(self.pair.ring, *M.shape)
        return sum((evaluated(h, self.pair.A, N) * z**k for h, N, k in products if N), zero)

    @cached_property
    def _resolvent(self) -> Matrix:
        return self.pair.adjugate_times(self.pair.B)

    @cached_property
    def _undelayed(self) -> Matrix:
        return self.pair.adjugate_times(_narrowed(self.B_hat, self.pair.ring))

    def _terms(self, row: Matrix) -> list[tuple[Matrix, Element]]:
        """Constant rows c and polynomials h such that row·X is the sum of c·h(A)."""
        return [(row * _narrowed(projector, self.pair.ring), h) for h, projector in self.parts]

    def pulled_back(self, rows: Matrix) -> Matrix:
        """Rows that are constant in p, rewritten in (x, u). Modulo χ, adj(sI - A)·h(A) is h(s)·adj(sI - A)."""
        pair, ring, chi = self.pair, self.pair.ring, self.pair.characteristic
        K, transposed = _narrowed(rows[:, : pair.n], ring), _narrowed(pair.A, ring).transpose()
        T = identity_matrix(ring, pair.m) if self.mixing is None else self.mixing
        lines = []
        for i in range(K.nrows()):
            scale = denominator_of(entries(K[i, :]))  # set aside, it costs no gcd for each term
            row, on_state = K[i, :] * scale, zero_matrix(ring, pair.n, 1)
            delayed = zero_matrix(ring, 1, pair.m)
            for c, h in self._terms(row):
                if c and not is_plainly_zero(h):
                    on_state += evaluated(h, transposed, c.transpose())
                    delayed += (c * self._resolvent * h).apply_map(lambda x: polynomial_remainder(x, chi))
            Q = (row * self._undelayed + rows[i, pair.n :] * (chi * scale)) * T - delayed
            lines.append(on_state.transpose().augment(Q.apply_map(lambda x: known_quotient(x, chi))) * (1 / scale))
        return spaces.above(lines)


def input_delays(B: Matrix) -> list[int]:
    """The powers of z in B."""
    return sorted({k for x in entries(B) for k, c in enumerate(x.coefficients()) if c}) or [0]


def inputs_within(B: Matrix, memory: int) -> Matrix:
    """A basis of the combinations of inputs that a rational B delays by no more than ``memory``."""
    late = (B.coefficient_matrix(k).change_ring(QQ) for k in input_delays(B) if k > memory)
    return spaces.kernel(spaces.above([zero_matrix(QQ, 1, B.ncols()), *late]))


def is_rational(pair: Pair) -> bool:
    return not parameters_of(pair.ring) and all(map(is_plainly_rational, entries(pair.A, pair.B)))


def estimated_terms(pair: Pair) -> int:
    """About how many terms det [B̂, AB̂, ...] has in the constants of `prediction`. A law divides by it."""
    if all(not x for i, row in enumerate(pair.A.rows()) for j, x in enumerate(row) if i != j):
        return math.prod(len(input_delays(pair.B[i, :])) for i in range(pair.n))
    with unheard():
        factors = [(f.degree(), k) for f, k in squarefree_factors(pair.characteristic) if f != pair.ring.gens()[0]]
    others = len(input_delays(pair.B)) - 1
    return math.prod(math.comb(d * k + others * (1 if d == 1 else d * k), d * k) for d, k in factors)


def in_a_cyclic_vector(pair: Pair, column: int) -> tuple[Pair, list[Element]] | None:
    """A pair (A, b̂) whose constant b̂ is a cyclic value of this column of B, and each column as β(A, z)·b̂."""
    single = Pair(pair.A, pair.B[:, column], pair.ring)
    samples = map(single.at, range(1, reach(single.B) * pair.n + 2))
    sample = next((sample for sample in samples if sample.is_controllable_over_field), None)
    solved = None if sample is None else solve_scaled(sample.kalman, pair.B)
    if sample is None or solved is None:
        return None
    return sample, [pair.ring(pair.B.base_ring()["s"](beta)) for beta in (solved[0] / solved[1]).columns()]


def _by_a_cyclic_vector(pair: Pair) -> Prediction | None:
    """For one input, so that one interpolant is enough."""
    found = in_a_cyclic_vector(pair, 0)
    h = found and interpolants([pair.ring.one()], found[1][0], pair.characteristic)
    return Prediction(pair, [(h[0], pair.A**0)], found[0].B.change_ring(pair.ring)) if found and h else None


def at_eigenvalues(powers: Sequence[int], below: int, characteristic: Element) -> list[Element]:
    """The polynomials that agree with z^(k - below) at the roots of a characteristic polynomial."""
    z = ring_of(characteristic).gens()[1]
    found = interpolants([z**k for k in powers], z**below, characteristic)
    assert found is not None
    return found


def prediction(pair: Pair) -> Prediction:
    """Failing a cyclic vector, β is the shortest delay, which serves best when it is the only one."""
    if pair.m == 1 and pair.is_controllable_over_field and (found := _by_a_cyclic_vector(pair)):
        return found
    delays = input_delays(pair.B)
    h, *shifts = at_eigenvalues([0, *delays], delays[0], pair.characteristic)
    terms = (evaluated(shift, pair.A, pair.B.coefficient_matrix(k)) for shift, k in zip(shifts, delays))
    return Prediction(pair, [(h, pair.A**0)], reduce(add, terms))


def must_integrate(pair: Pair, target: Element) -> bool:
    """Whether the inputs alone are delayed, and a mode has to move that no input reaches at once.

    A law of point delays would give its determinant at z = 0 as well, so there is none.
    """
    if not reach(pair.A) == 0 < reach(pair.B) or not is_rational(pair):
        return False
    return not Chains(pair.A.change_ring(QQ), pair.B.coefficient_matrix(0)).fixed.divides(target)
