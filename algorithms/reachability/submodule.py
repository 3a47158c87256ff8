"""The controllability submodule, with its classes and orders (Sename, Lafay and Rabah 1995, sections 2 and 3)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from bezout.algorithms.reachability.listing import Listing
from bezout.algorithms.systems.adapters import with_point_delays
from bezout.algorithms.systems.kalman import kalman_matrix
from bezout.algorithms.systems.plants import DelaySystem, StateSpace
from bezout.modules.abilities import natural_number
from bezout.modules.construction import zero_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.ranks import Places, independent_columns, krylov_columns, krylov_factors, minors_divisor
from bezout.modules.words import entries
from bezout.proofs.assumptions import unheard
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import coefficient_ring, parameters_of, powers

Plant = DelaySystem | StateSpace
ClassColumns = tuple[tuple[int, int], ...]  # each as its class, and its place in that class


def checked_plant(plant: object) -> Plant:
    return with_point_delays(plant, "the Kalman matrix [B, AB, ...], on which this rests,")


def polynomial_pair(plant: Plant) -> tuple[Matrix, Matrix]:
    """A and B over K[z], even when the plant has no delay."""
    if isinstance(plant, DelaySystem):
        return plant.A, plant.B
    ring = plant.A.base_ring()["z"]
    return plant.A.change_ring(ring), plant.B.change_ring(ring)


def reachable_span(A: Matrix, B: Matrix) -> Matrix:
    """Columns of K(z) that are a basis of its image over K(z)."""
    K = kalman_matrix(A, B)
    return K[:, krylov_columns(K, A, B)]


def is_ring_controllable(A: Matrix, B: Matrix) -> bool:
    """Whether the columns of K(z) span all of K[z]^n (Definition 2.2)."""
    K = kalman_matrix(A, B)
    columns = krylov_columns(K, A, B)
    if len(columns) < A.nrows():
        return False
    if coefficient_ring(K.base_ring()) is QQ:
        return krylov_factors(K, A, B, columns)[-1].is_one()
    return minors_divisor(K, columns).is_one()


def classes_present(K: Matrix) -> list[int]:
    """The powers of z that occur in K."""
    return sorted({power for entry in entries(K) for power in powers(entry)})


def class_columns(K: Matrix) -> ClassColumns:
    """The columns of [M_0, M_1, ...] that are independent of those before them."""
    chosen: ClassColumns = ()
    basis = zero_matrix(coefficient_ring(K.base_ring()), K.nrows(), 0)
    for k in classes_present(K):
        known = basis.ncols()
        both = basis.augment(K.coefficient_matrix(k))
        with unheard():
            pivots = independent_columns(both)
        basis = both[:, pivots]
        chosen += tuple((k, j - known) for j in pivots[known:])
        if basis.is_square():
            break
    if parameters_of(K.base_ring()):
        independent_columns(basis)
    return chosen


def class_basis(K: Matrix, chosen: ClassColumns) -> Matrix:
    """The columns that `class_columns` names."""
    rows = ([row[j].coefficient(k) for k, j in chosen] for row in K.rows())
    return Matrix(coefficient_ring(K.base_ring()), rows, len(chosen))


@recorded("invariant factors of the Kalman matrix", "Sename, Lafay and Rabah 1995, Definition 2.2")
def _invariant_factors(plant: Plant, K: Matrix, columns: Places) -> Listing[Element]:
    if plant.parameters:  # the factors repeat what the rank assumed
        independent_columns(K)
    return Listing(krylov_factors(K, *polynomial_pair(plant), columns))


@dataclass(frozen=True, repr=False)
class ControllabilitySubmodule(Result):
    """The submodule of K[z]^n that the columns of ``matrix`` = [B, AB, ..., A^(n-1) B] span. ``rank`` is over K(z)."""

    plant: Plant
    matrix: Matrix
    rank: int
    _columns: Places
    _class_columns: ClassColumns

    def Q(self, k: int, j: int) -> Matrix:
        """Q_k(j), the coefficient of z^j in A^k B (equations (2.5) and (2.6))."""
        k, j, m = natural_number(k, "k"), natural_number(j, "j"), self.plant.ninputs
        if k < self.plant.nstates:
            return self.matrix[:, k * m : (k + 1) * m].coefficient_matrix(j)
        A, B = polynomial_pair(self.plant)
        return (A**k * B).coefficient_matrix(j)

    def class_matrix(self, k: int) -> Matrix:
        """The class M_k = [Q_0(k), ..., Q_(n-1)(k)] (Definition 3.1.1)."""
        return self.matrix.coefficient_matrix(natural_number(k, "the class"))

    def order_matrix(self, k: int) -> Matrix:
        """The part of order k, M_0 + M_1 z + ... + M_k z^k (Definition 3.2.1)."""
        return self.matrix.truncate(natural_number(k, "the order") + 1)

    def reachable_subspace(self, k: int | None = None) -> Matrix:
        """A basis, in columns, of the states reached from rest just after k delays; without k, at any time."""
        last = self.least_delays if k is None else natural_number(k, "the number of delays")
        return class_basis(self.matrix, tuple(place for place in self._class_columns if place[0] <= last))

    @property
    def least_delays(self) -> int:
        """The number of delays after which the reachable subspace stops growing."""
        return max((k for k, _ in self._class_columns), default=0)

    @property
    def least_time(self) -> Element | None:
        """Every state is reached at any time above this one, and not sooner. None if some state is never reached."""
        if len(self._class_columns) < self.plant.nstates:
            return None
        return self.plant.delay * self.least_delays if isinstance(self.plant, DelaySystem) else QQ.zero()

    @cached_property
    def basis(self) -> Matrix:
        """Columns that are a basis of the submodule over K[z]."""
        return _basis(self.matrix)

    @cached_property
    def invariant_factors(self) -> Listing[Element]:
        """The nonzero invariant factors of the matrix. With parameters, they have ``.assumptions`` of their own."""
        return _invariant_factors(self.plant, self.matrix, self._columns)

    def _divisor(self) -> Element:
        """The product of the invariant factors. With symbols it costs less than they do, and assumes less."""
        if coefficient_ring(self.matrix.base_ring()) is QQ:
            return math.prod(self.invariant_factors, start=self.matrix.base_ring().one())
        return minors_divisor(self.matrix, self._columns)

    def __repr__(self) -> str:
        ring = self.matrix.base_ring()
        return f"Submodule of rank {self.rank} in {ring}^{self.plant.nstates}, spanned by\n{self.matrix}"


@recorded("basis of the controllability submodule")
def _basis(K: Matrix) -> Matrix:
    return K.image_basis()


@recorded("controllability submodule", "Sename, Lafay and Rabah 1995, equation (2.3)")
def controllability_submodule(plant: Plant) -> ControllabilitySubmodule:
    """Im B + A Im B + ... + A^(n-1) Im B over K[z], with its classes, its orders and what is reached when.

    >>> import bezout as bz
    >>> module = bz.controllability_submodule(bz.DelaySystem([[0, "z"], [0, 0]], [0, "z"], delay="0.5"))
    >>> module.matrix
    [0  z^2]
    [z    0]
    >>> module.reachable_subspace(1).ncols(), module.least_time
    (1, 1)
    """
    plant = checked_plant(plant)
    A, B = polynomial_pair(plant)
    K = kalman_matrix(A, B)
    columns = krylov_columns(K, A, B)
    return ControllabilitySubmodule(plant, K, len(columns), columns, class_columns(K))
