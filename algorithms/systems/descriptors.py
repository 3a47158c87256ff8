"""A higher-order system as first-order equations."""

from __future__ import annotations

import functools
from typing import NamedTuple

from bezout.algorithms.systems.plants import (
    DelaySystem,
    HigherOrderSystem,
    StateSpace,
    first_order_system,
    pseudopolynomials,
)
from bezout.modules.construction import identity_matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded


class Descriptor(NamedTuple):
    """E·x' = Ax + Bu, y = Cx + Du, in the state (q, q', …, q^(l-1))."""

    E: Matrix
    A: Matrix
    B: Matrix
    C: Matrix | None
    D: Matrix | None


def descriptor(model: HigherOrderSystem) -> Descriptor:
    *lower, leading = model.coefficients
    ring, n, size = leading.base_ring(), leading.nrows(), leading.nrows() * model.order
    identity = identity_matrix(ring, size)
    E = identity[: size - n, :].stack(leading * identity[size - n :, :])
    A = identity[n:, :].stack(-functools.reduce(Matrix.augment, lower))
    B = zero_matrix(ring, size - n, model.ninputs).stack(model.B)
    return Descriptor(E, A, B, None if model.C is None else model.C * identity[: model.C.ncols(), :], model.D)


def has_state_equations(model: HigherOrderSystem) -> bool:
    """Whether the equations can be solved for the highest derivative."""
    return model.coefficients[-1].det().is_unit()


def characteristic_matrix(model: HigherOrderSystem) -> Matrix:
    """A_l·s^l + … + A_0, over ℰ or K[s]."""
    ring = model.B.base_ring()["s"] if model.delay is None else pseudopolynomials(model)
    terms = (M.change_ring(ring) for M in reversed(model.coefficients))
    return functools.reduce(lambda total, M: total * ring("s") + M, terms)


def _why_no_states(model: HigherOrderSystem) -> InputError:
    leading, determinant = model.coefficients[-1], characteristic_matrix(model).det()
    if model.delay is not None and determinant and not determinant.is_monic():
        lead = determinant.leading_coefficient()
        if not lead.coefficient(0):
            return InputError(
                f"the system is advanced: its characteristic function leads with {lead}, which vanishes at z = 0, so "
                "the present does not follow from the past"
            )
        return InputError(
            f"the system is neutral: its characteristic function leads with {lead}, and not with a constant. So it has "
            "no form x' = Ax + Bu, on which controllability and design rest, and its roots form chains along vertical "
            "lines that no strictly proper loop moves. `characteristic_roots`, `stability`, `simulate`, "
            "`transfer_matrix` and `feedback` take it"
        )
    if model.delay is not None and determinant:
        return InputError(
            f"A{model.order} is singular, so some equations constrain the state or are integral equations, and the "
            "system has no form x' = Ax + Bu, on which controllability and design rest"
        )
    return InputError(
        f"the leading coefficient A{model.order} is singular: its rank is {leading.rank()}, not {leading.nrows()}. The "
        "equations then constrain the state, and this theory of controllability does not apply"
    )


def require_state_equations(model: HigherOrderSystem) -> None:
    if not has_state_equations(model):
        raise _why_no_states(model)


@recorded("first-order form", "the state of the lower derivatives, and the equations solved for the highest")
def companion(model: HigherOrderSystem) -> DelaySystem | StateSpace:
    """The `descriptor`, solved for x'."""
    require_state_equations(model)
    _, A, B, C, D = descriptor(model)
    known, both = A.nrows() - model.B.nrows(), A.augment(B)
    both = both[:known, :].stack(model.coefficients[-1].solve_right(both[known:, :]))
    A, B = both[:, : A.ncols()], both[:, A.ncols() :]
    return first_order_system(A, B, C, model.delay, D=D, parameters=model.parameters, description=model.description)


class HaleForm(NamedTuple):
    """ξ' = differential·w and x = difference·w for w = (ξ, x, u), where ξ = E·x."""

    E: Matrix
    differential: Matrix
    difference: Matrix


def hale_form(model: HigherOrderSystem) -> HaleForm:
    """The rows of E·x' = Ax + Bu without a derivative join ξ = E·x, and are solved with it for the present x."""
    ring = pseudopolynomials(model)
    E, A, B = (M.change_ring(ring) for M in descriptor(model)[:3])
    moving = [i for i, row in enumerate(E.rows()) if any(row)]
    others, r = [i for i in range(E.nrows()) if i not in moving], len(moving)
    Q = E[moving, :].stack(-A[others, :])
    present = Q.polynomial_part().apply_map(lambda x: ring(x.coefficient(0, "z")))
    if not present.det():
        raise InputError(
            "the equations do not determine the present from the past: without its delayed terms, the matrix on the "
            "highest derivatives is singular. The system is advanced, or holds a constraint that needs differentiating"
        )
    known = identity_matrix(ring, Q.nrows())[:, :r].augment(present - Q)
    known = known.augment(zero_matrix(ring, r, B.ncols()).stack(B[others, :]))
    differential = zero_matrix(ring, r).augment(A.augment(B)[moving, :])
    return HaleForm(E[moving, :], differential, present.inverse() * known)
