"""Controllability of higher-order systems (Kalogeropoulos and Psarrakos 2004). The paper's λ is s here."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bezout.algorithms.delay_free import reading, spaces
from bezout.algorithms.delay_free.companion import first_order, without_delay
from bezout.algorithms.delay_free.controllability import chains_of
from bezout.algorithms.systems.descriptors import require_state_equations
from bezout.algorithms.systems.plants import HigherOrderSystem, StateSpace
from bezout.modules.elimination import permutation_sign
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.rings.element import Element

MAX_PLUCKER_ENTRIES = 1_000_000
# Bound on the products of polynomials in the determinants behind the Plücker matrix.
MAX_PLUCKER_WORK = 20_000_000


def as_model(value: object) -> HigherOrderSystem:
    """A higher-order system with a regular leading coefficient. A pair has L(s) = sI - A."""
    system = without_delay(value)
    if isinstance(system, StateSpace):
        return HigherOrderSystem([-system.A, spaces.identity(system.A, system.nstates)], system.B)
    require_state_equations(system)
    return system


def matrix_polynomial(coefficients: Sequence[Matrix], at: Element | None = None) -> Matrix:
    """L(s), or its value at a point."""
    s = coefficients[0].base_ring()["s"].gen() if at is None else at
    return functools.reduce(lambda total, M: total * s + M, reversed(coefficients))


def plucker_shape(model: HigherOrderSystem) -> tuple[int, int]:
    n, l = model.B.nrows(), model.order
    return n * l + 1, math.comb(n + l * model.ninputs, n)


def plucker_fits(model: HigherOrderSystem, share: int = 1) -> bool:
    """Whether the Plücker matrix stays within the limits, divided by ``share``."""
    n = model.B.nrows()
    work = math.comb(n + model.ninputs, n) * n**3
    return math.prod(plucker_shape(model)) * share <= MAX_PLUCKER_ENTRIES and work * share <= MAX_PLUCKER_WORK


def _compound_row(model: HigherOrderSystem) -> Iterable[Sequence[Element]]:
    """The coefficients of the n×n minors of [L, B·s^(l-1), …, B·s, B]. Each is 0, or ±s^k times a minor of [L, B]."""
    (n, m), l = model.B.shape, model.order
    M = matrix_polynomial(model.coefficients).augment(model.B)
    minors = dict(
        zip(itertools.combinations(range(n + m), n), (minor.coefficients() for minor in entries(M.compound(n))))
    )
    columns = [(j, 0) for j in range(n)] + [(n + j, power) for power in reversed(range(l)) for j in range(m)]
    padding = [model.B.base_ring().zero()] * (n * l + 1)
    for chosen in itertools.combinations(columns, n):
        places = tuple(j for j, _ in chosen)
        minor = minors.get(tuple(sorted(places)), ())
        if permutation_sign(tuple(j for j in places if j >= n)) < 0:
            minor = [-c for c in minor]
        yield [*padding[: sum(power for _, power in chosen)], *minor, *padding][: len(padding)]


@recorded("Plücker matrix", "Kalogeropoulos and Psarrakos 2004, equation (9)")
def plucker_matrix(model: object) -> Matrix:
    """The coefficients, constant term first, of the n×n minors of [L(s), B·s^(l-1), …, B·s, B] in lexicographic order.

    The system is controllable exactly when the rank is nl + 1 (Theorem 2).

    >>> import bezout as bz
    >>> model = bz.HigherOrderSystem(["[1 -1; -1 -1]", "[0 1; 1 0]", "[1 0; 0 1]"], [0, 1])
    >>> bz.plucker_matrix(model).shape, bz.plucker_matrix(model).rank()
    ((5, 6), 5)
    """
    system = as_model(model)
    nrows, ncols = plucker_shape(system)
    if not plucker_fits(system):
        raise InputError(
            f"the Plücker matrix is too large to build: it has {nrows} rows and {ncols} columns, each a determinant of "
            f"size {system.B.nrows()}. is_controllable gives the verdict without it"
        )
    return Matrix(system.B.base_ring(), _compound_row(system), nrows).transpose()


@dataclass(frozen=True, repr=False)
class ControllabilityTests(Result):
    """The equivalent statements of Theorems 1 and 2, each computed on its own. The result is true if they hold.

    ``eigenvectors`` is (ii), ``rank`` (iii), ``closed_loop`` (iv), ``kalman`` (v) and ``plucker`` Theorem 2, or None
    when that matrix is too large. The roots of ``fixed_factor``, the gcd of the n×n minors of [L(s), B], cannot move.
    """

    system: HigherOrderSystem
    eigenvectors: bool
    rank: bool
    closed_loop: bool
    kalman: bool
    plucker: bool | None
    fixed_factor: Element

    def __bool__(self) -> bool:
        return self.kalman

    def witness(self, mode: object) -> Matrix:
        """Independent rows y with y·L(mode) = 0 and y·B = 0. Over ℂ, their conjugates span the intersection in (ii)."""
        point = reading.roots(self.system.B.base_ring(), [mode])[0]
        return spaces.annihilator(matrix_polynomial(self.system.coefficients, point).augment(self.system.B))

    def __repr__(self) -> str:
        verdict = "Controllable" if self else f"Not controllable: the modes that stay solve {self.fixed_factor} = 0"
        names = ("eigenvectors", "rank", "closed_loop", "kalman", "plucker")
        return f"{verdict}\n" + ", ".join(f"{name}: {getattr(self, name)}" for name in names)


def _where_rank_drops(M: Matrix) -> Element:
    """The gcd of the maximal minors of a polynomial matrix of full row rank."""
    return math.prod(M.invariant_factors() if M.nrows() else (), start=M.base_ring().one())


def _closed_loop(model: HigherOrderSystem, gains: object) -> HigherOrderSystem:
    """System (6), with the coefficients A_j + B·F_j."""
    l = model.order
    if gains is None:
        gains = [model.B.transpose()] * l
    if not isinstance(gains, list | tuple) or len(gains) != l:
        raise InputError(f"the gains are a list of {l} matrices, F0 first")
    closed = list(model.coefficients)
    for j, data in enumerate(gains):
        closed[j] += model.B * reading.gain(model.B, data, f"F{j}")
    return HigherOrderSystem(closed, model.B)


@recorded("controllability tests", "Kalogeropoulos and Psarrakos 2004, Theorems 1 and 2")
def controllability_tests(model: object, *, gains: object = None) -> ControllabilityTests:
    """Every test of the paper, with no eigenvalue computed. ``gains`` F₀ … F_(l-1), by default Bᵀ, serve in (iv).

    >>> import bezout as bz
    >>> bz.controllability_tests(bz.HigherOrderSystem(["[1 -1; -1 -1]", "[0 1; 1 0]", "[1 0; 0 1]"], [1, 0]))
    Not controllable: the modes that stay solve s - 1 = 0
    eigenvectors: False, rank: False, closed_loop: False, kalman: False, plucker: False
    """
    system = as_model(model)
    L, B = matrix_polynomial(system.coefficients), system.B
    fixed = _where_rank_drops(L.augment(B))
    verdicts = (
        _where_rank_drops(spaces.annihilator(B) * L).is_unit(),
        fixed.is_unit(),
        chains_of(first_order(_closed_loop(system, gains))).is_controllable,
        chains_of(first_order(system)).is_controllable,
    )
    plucker = spaces.dimension(plucker_matrix(system)) == plucker_shape(system)[0] if plucker_fits(system) else None
    spaces.require(len({*verdicts, plucker} - {None}) == 1, "equivalent tests of controllability disagree")
    return ControllabilityTests(system, *verdicts, plucker, fixed)
