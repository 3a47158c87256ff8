"""Every stabilizing controller of a plant, from its parameter Q."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from bezout.algorithms.design.controller import OutputFeedback
from bezout.algorithms.design.factorization import Factorization
from bezout.algorithms.design.process import Plant, Process, pole_factors, process_of
from bezout.algorithms.design.routes import moving_unstable_modes
from bezout.algorithms.design.stable_fractions import Factors, StableRows, is_stable, least_multiple, total_degree
from bezout.algorithms.realization.transfer import read_transfer
from bezout.modules.construction import identity_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries, shape_text
from bezout.proofs.derivation import conclude, note
from bezout.proofs.errors import BezoutError, InputError, NotAssignable
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.rings.text.words import factored


def controller_rows(found: Factorization, parameters: StableRows) -> StableRows:
    """[Y + Q·D̃, X - Q·Ñ, Y + Q·D̃ + F], for the parameters [Q, F]."""
    ring, p, m = found.process.ring, found.process.noutputs, found.process.ninputs
    own = parameters.denominator()
    weights = StableRows(parameters.above[:, :p].augment(own).augment(parameters.above[:, p:]), parameters.below)
    loop = StableRows(found.rows.above.augment(found.rows.above[:, :p]), found.rows.below)
    residual, central = (rows.fractions() for rows in (found.residual, found.central))
    note("the plant", "", G=found.process.G)
    reason = "factorization over the stable fractions"
    note("left coprime fraction", reason, "D*G == N", D=residual[:, :p], N=-residual[:, p:])
    reason = "the choice of X u = -Z y, which makes the loop stable"
    note("one stabilizing controller", reason, "Ω == X + Z*G", Z=central[:, :p], X=central[:, p:])
    identities, given = ["Z_Q == Z + Q*D", "X_Q == X - Q*N", "X_Q + Z_Q*G == Ω"], parameters.fractions()
    youla = "Youla and Kučera: any stable Q keeps the loop's poles, and adds its own"
    note("the parameter", youla, *identities, Q=given[:, :p])
    note("the set point's path", "a stable feedforward Φ, outside the loop", "Z_r == Z_Q + Φ", Φ=given[:, p:])
    return weights * loop.stack(StableRows.whole(identity_matrix(ring, 2 * p + m)[p + m :, :]))


def fault() -> BezoutError:
    return BezoutError("the controller failed its own check, which is a fault in bezout: please report it")


def checked(found: Factorization, rows: Matrix, factors: Factors, method: str, path: str = "Z_r") -> OutputFeedback:
    """The controller [Y, M, R], whose rows add these factors to the loop's determinant. R comes from ``path``."""
    process, p = found.process, found.process.noutputs
    Y, M, R = rows[:, :p], rows[:, p:-p], rows[:, -p:]
    listed = tuple((found.fixed + factors).items())
    controller = OutputFeedback(
        process.plant, M, Y, R, process.ring.one(), method=method, _factors=listed, _denominator=found.denominator
    )
    own = process.determinant(found.denominator)
    if (Y * process.G + M).det() * own != (characteristic := controller.characteristic):
        raise fault()
    reason = "stability of the loop's factors; χ is the plant's own determinant"
    note("the poles of the loop", reason, "stable(φ)", χ=own, φ=characteristic)
    conclude("inv(M)*Y == inv(X_Q)*Z_Q", f"inv(M)*R == inv(X_Q)*{path}", "χ*det(M + Y*G) == φ")
    return controller


def member(found: Factorization, rows: StableRows, method: str) -> OutputFeedback:
    """The controller of these `controller_rows`."""
    p, degrees = found.process.noutputs, list(map(total_degree, rows.below))
    leading = [[x.coefficient(k)(0) for x in row[p:-p]] for row, k in zip(rows.above.rows(), degrees)]
    if not Matrix(found.process.ring.base_ring(), leading, len(degrees)).det():
        raise InputError("this Q gives no proper controller: I - Q·G is singular at s = ∞")
    return checked(found, rows.above, sum(rows.below, Factors()), method)


def _parameter(process: Process, given: object, name: str) -> Matrix:
    """A stable proper matrix with a row for each input and a column for each output. One entry stands for that·I."""
    (p, m), ring = process.G.shape, process.ring
    try:
        Q = read_transfer(given, None if hasattr(given, "A") else ring.delay()).change_ring(ring.fraction_field())
    except InputError as error:
        raise InputError(str(error).replace("the transfer matrix", name)) from None
    if Q.shape == (1, 1) and (p == m or Q.is_zero()):
        Q = identity_matrix(ring, max(m, p))[:m, :p] * Q[0, 0]
    Q = Q.transpose() if m == 1 and Q.shape == (p, 1) else Q
    if Q.shape != (m, p):
        raise InputError(f"{name} must be {m}×{p}, inputs by outputs, and not {shape_text(Q)}")
    if not all(x.is_real() for x in entries(Q)):
        raise InputError(f"{name} must be real")
    return Q


def _stable_denominators(Q: Matrix, name: str) -> list[Factors]:
    try:
        rows = list(map(least_multiple, pole_factors(Q, name)))
    except NotAssignable as error:
        raise InputError(str(error)) from None
    for factor in least_multiple(rows):
        if not is_stable(factor):
            raise InputError(f"{name} must be stable, and its denominator {factored(factor)} has a zero with Re s ≥ 0")
    return rows


@dataclass(frozen=True, repr=False)
class StabilizingControllers(Result):
    """G = N·D⁻¹ = D_left⁻¹·N_left, with [X, Y; -N_left, D_left]·[D, -Y_right; N, X_right] = I.

    Every entry is an element of ℰ over a stable denominator of no lower degree. For a stable plant D, D_left, X and
    X_right are I, and Y and Y_right are 0.
    """

    plant: Plant
    X: Matrix
    Y: Matrix
    N_left: Matrix
    D_left: Matrix
    _found: Factorization = field(compare=False)

    @cached_property
    def _inverse(self) -> Matrix:
        return self.D_left.augment(-self.N_left).stack(self.Y.augment(self.X)).inverse()

    def _block(self, is_upper: bool, is_left: bool) -> Matrix:
        first, second = slice(self.D_left.nrows()), slice(self.D_left.nrows(), None)
        return self._inverse[first if is_upper else second, first if is_left else second]

    @property
    def N(self) -> Matrix:
        return self._block(True, False)

    @property
    def D(self) -> Matrix:
        return self._block(False, False)

    @property
    def X_right(self) -> Matrix:
        return self._block(True, True)

    @property
    def Y_right(self) -> Matrix:
        return -self._block(False, True)

    @recorded("controller from its parameter", "the parametrization of Youla and Kučera")
    def controller(self, Q: object = 0, *, feedforward: object = 0) -> OutputFeedback:
        """The controller (X - Q·N_left)·u = (Y + Q·D_left)·(r - y) + feedforward·r, with its denominators cleared.

        ``Q`` and ``feedforward`` are any stable proper transfer matrices, inputs by outputs, and may hold delays.
        """
        given = {"Q": Q, "the feedforward": feedforward}
        first, second = (_parameter(self._found.process, value, name) for name, value in given.items())
        below = zip(*map(_stable_denominators, (first, second), given))
        parameters = StableRows.over(first.augment(second), map(least_multiple, below))
        return member(self._found, controller_rows(self._found, parameters).cancelled(), "a given Q")

    def __repr__(self) -> str:
        named = {"X": self.X, "Y": self.Y, "N_left": self.N_left, "D_left": self.D_left}
        head = "The controllers (X - Q·N_left)·u = (Y + Q·D_left)·(r - y), for all stable proper Q"
        return "\n".join([head, *(f"{name} =\n{M}" for name, M in named.items())])


@recorded("doubly coprime factorization", "an observer and a law for the unstable modes")
def stabilizing_controllers(plant: object) -> StabilizingControllers:
    """A doubly coprime factorization of a plant, whose ``.controller(Q)`` gives every controller that stabilizes it.

    The plant is a transfer matrix or a system, of retarded type. `NotControllable` names a hidden unstable mode.

    >>> import bezout as bz
    >>> family = bz.stabilizing_controllers("exp(-s)/(s + 1)")
    >>> c = family.controller("(s + 1)/(s + 2)")
    >>> c.M, c.Y
    ([s - z + 2], [s + 1])
    """
    process = process_of(plant)
    found = moving_unstable_modes(process)
    p, residual, central = process.noutputs, found.residual.fractions(), found.central.fractions()
    return StabilizingControllers(
        process.plant, central[:, p:], central[:, :p], -residual[:, p:], residual[:, :p], found
    )
