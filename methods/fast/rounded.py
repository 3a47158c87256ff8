"""Floating-point values of rational expressions that cancel too heavily for floating-point arithmetic."""

from __future__ import annotations

from collections.abc import Callable

from flint import arb, arb_mat

from bezout.methods.fast.constant import to_flint
from bezout.modules.matrix import Matrix
from bezout.rings.formulas.precision import working_precision


def norm_of_solution(P: Matrix, left_inverse: Callable[[], Matrix]) -> Callable[[Matrix], float]:
    """The function U ↦ log ‖F‖ for the least F with F·P = U, over QQ. It is an estimate, far cheaper than solving.

    The exact ``left_inverse`` of P is asked for only if P is tall, or too ill-conditioned to invert in balls.
    """
    bits = 128 + 16 * P.ncols()
    with working_precision(bits):
        try:
            inverse = arb_mat(to_flint(P)).mid().inv().mid()
        except (ValueError, ZeroDivisionError):
            inverse = arb_mat(to_flint(left_inverse())).mid()

    def log_norm(U: Matrix) -> float:
        with working_precision(bits):
            square = sum((x.mid() * x.mid() for x in (arb_mat(to_flint(U)) * inverse).entries()), arb(0))
            return float(square.log()) / 2 if square > 0 else float("-inf")

    return log_norm
