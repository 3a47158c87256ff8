"""Feedback, changes of basis, duality and the controllable part (Sename, Lafay and Rabah 1995, sections 4 and 5)."""

from __future__ import annotations

from dataclasses import dataclass

from bezout.algorithms.reachability.submodule import Plant, checked_plant, polynomial_pair, reachable_span
from bezout.algorithms.systems.adapters import as_first_order, output_matrix
from bezout.algorithms.systems.entries import read_matrices
from bezout.algorithms.systems.plants import DelaySystem, first_order_system
from bezout.modules.construction import identity_matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.ranks import lowered
from bezout.modules.words import shape_text
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.result import Result


def _like(plant: Plant, A: Matrix, B: Matrix, C: Matrix | None, D: Matrix | None) -> Plant:
    return first_order_system(A, B, C, getattr(plant, "delay", None), D=D, parameters=plant.parameters)


def _operand(plant: Plant, name: str, data: object) -> Matrix:
    """A matrix read as the plant's own are."""
    return read_matrices({name: data}, plant.parameters, getattr(plant, "delay", None), plant.A.base_ring())[name]


@recorded("state feedback", "Sename, Lafay and Rabah 1995, section 4")
def apply_feedback(plant: Plant, F: object) -> Plant:
    """The plant (A + BF, B, C) that u = Fx + v gives, for a matrix F of point or distributed delays.

    An output y = Cx + Du becomes y = (C + DF)x + Dv.

    >>> import bezout as bz
    >>> bz.apply_feedback(bz.DelaySystem([[0, 1], [0, 0]], [0, "z"], delay=1), [[-1, "-z"]]).A
    [ 0     1]
    [-z  -z^2]
    """
    plant = as_first_order(plant)
    gain = _operand(plant, "F", F)
    n, m = plant.nstates, plant.ninputs
    if m == 1 and gain.shape == (n, 1):
        gain = gain.transpose()
    if gain.shape != (m, n):
        raise InputError(f"F is {shape_text(gain)}, and must be {m}×{n}: a row for each input, a column for each state")
    C, D = plant.C, plant.D
    return _like(plant, plant.A + plant.B * gain, plant.B, C if C is None or D is None else C + D * gain, D)


def _in_basis(plant: Plant, basis: Matrix, inverse: Matrix) -> Plant:
    C = None if plant.C is None else plant.C * basis
    return _like(plant, inverse * plant.A * basis, inverse * plant.B, C, plant.D)


@recorded("change of basis", "Sename, Lafay and Rabah 1995, section 4")
def change_basis(plant: Plant, T: object) -> Plant:
    """The plant (TAT⁻¹, TB, CT⁻¹) in the new state Tx. T is constant and invertible, or unimodular over K[z].

    A constant T keeps every index. One that holds z keeps the true counts and all verdicts but the Euclidean one.

    >>> import bezout as bz
    >>> bz.change_basis(bz.DelaySystem([[0, 0], [0, 0]], [1, "z"], delay=1), [[1, 0], ["-z", 1]]).B
    [1]
    [0]
    """
    plant = as_first_order(plant)
    T, n = _operand(plant, "T", T), plant.nstates
    if T.shape != (n, n):
        raise InputError(f"T is {shape_text(T)}, and must be {n}×{n}")
    determinant = T.det()
    if not determinant.is_unit():
        raise InputError(f"T is not a change of basis: its determinant is {determinant}, not a nonzero constant")
    return _in_basis(plant, T.inverse(), T)


def dual_system(plant: Plant) -> Plant:
    """(Aᵀ, Cᵀ)."""
    C = output_matrix(plant, "observability")
    return _like(plant, plant.A.transpose(), C.transpose(), None, None)


@recorded("left kernel")
def saturated_left_kernel(span: Matrix) -> Matrix:
    """A basis over the ring of the rows that annihilate some independent columns."""
    if span.is_square():
        return zero_matrix(span.base_ring(), 0, span.nrows())
    return lowered(span).left_kernel_basis().change_ring(span.base_ring())


def adapted_basis(span: Matrix) -> Matrix:
    """A unimodular matrix whose first columns span, over K(z), what these independent columns do."""
    ring, (n, rank) = span.base_ring(), span.shape
    if rank in (0, n):
        return identity_matrix(ring, n)
    L = lowered(span).left_kernel_basis()
    return L.right_kernel_basis().augment(L.solve_right(identity_matrix(L.base_ring(), n - rank))).change_ring(ring)


@dataclass(frozen=True, repr=False)
class ControllableDecomposition(Result):
    """``system`` is the plant in the basis U: U⁻¹AU = [[A1, A12], [0, A2]] and U⁻¹B = [B1; 0], with U unimodular.

    ``controllable`` is the plant (A1, B1), controllable over K(z), and ``rest`` is the matrix A2.
    """

    plant: Plant
    U: Matrix
    system: Plant
    controllable: Plant
    rest: Matrix

    def __repr__(self) -> str:
        title = f"Controllable part with {self.controllable.nstates} of {self.plant.nstates} states, in the basis"
        return "\n".join([title, f"U =\n{self.U}", *repr(self.system).splitlines()[1:]])


@recorded("controllable decomposition", "Sename, Lafay and Rabah 1995, section 5")
def controllable_decomposition(plant: Plant) -> ControllableDecomposition:
    """Split a plant, by a unimodular change of basis, into a part that is controllable over K(z) and the rest.

    >>> import bezout as bz
    >>> parts = bz.controllable_decomposition(bz.DelaySystem([["z", 0], [0, "z"]], [1, "z"], delay=1))
    >>> parts.controllable.nstates, parts.rest
    (1, [z])
    """
    plant = as_first_order(plant)
    span = reachable_span(*polynomial_pair(checked_plant(plant)))
    U, r = adapted_basis(span), span.ncols()
    U = U if isinstance(plant, DelaySystem) else lowered(U)
    system = _in_basis(plant, U, U.inverse())
    C = None if system.C is None else system.C[:, :r]
    part = _like(plant, system.A[:r, :r], system.B[:r, :], C, system.D)
    return ControllableDecomposition(plant, U, system, part, system.A[r:, r:])
