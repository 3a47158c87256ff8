"""The methods of `Matrix` for common divisors, division and fractions."""

# The methods of a part take the whole as self.
# mypy: disable-error-code="misc"

from __future__ import annotations

from typing import TYPE_CHECKING

from bezout.modules import divisors, fractions

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


class DivisorMethods:
    """A part of `Matrix`."""

    __slots__ = ()

    # Common divisors and division

    def right_gcd(self: Matrix, B: Matrix) -> Matrix:
        """A greatest common right divisor. Its rows are independent, so it is square if [M; B] has full column rank.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"], "[s^2 0; 0 1]").right_gcd("[s s]")
        [s  0]
        [0  1]
        """
        return divisors.gcd(self, self._given(B), "right")

    def left_gcd(self: Matrix, B: Matrix) -> Matrix:
        """A greatest common left divisor, with independent columns."""
        return divisors.gcd(self, self._given(B), "left")

    def right_xgcd(self: Matrix, B: Matrix) -> divisors.MatrixBezoutIdentity:
        """``G, X, Y`` with ``X*M + Y*B == G``, a greatest common right divisor: the identity if they are coprime."""
        return divisors.xgcd(self, self._given(B), "right")

    def left_xgcd(self: Matrix, B: Matrix) -> divisors.MatrixBezoutIdentity:
        """``G, X, Y`` with ``M*X + B*Y == G``, a greatest common left divisor: the identity if they are coprime."""
        return divisors.xgcd(self, self._given(B), "left")

    def is_right_coprime(self: Matrix, B: Matrix) -> bool:
        """Whether [M; B] has a left inverse over the ring."""
        return divisors.are_coprime(self, self._given(B), "right")

    def is_left_coprime(self: Matrix, B: Matrix) -> bool:
        """Whether [M, B] has a right inverse over the ring."""
        return divisors.are_coprime(self, self._given(B), "left")

    def right_quo_rem(self: Matrix, B: Matrix) -> divisors.MatrixDivision:
        """``Q, R`` with ``M == Q*B + R`` and each column of R of lower degree than that of B.

        If B is nonsingular, R·B⁻¹ is strictly proper; over ℰ, det B must be monic. For other B there may be no such
        R, which raises `InputError`. Over K[s], R is zero whenever B divides M.

        >>> import bezout as bz
        >>> tuple(bz.matrix(bz.QQ["s"], "[s^2 s]").right_quo_rem("[s 1; 0 s]"))
        ([s  0], [0  0])
        """
        return divisors.quo_rem(self, self._given(B), "right")

    def left_quo_rem(self: Matrix, B: Matrix) -> divisors.MatrixDivision:
        """``Q, R`` with ``M == B*Q + R`` and each row of R of lower degree than that of B. See `right_quo_rem`."""
        return divisors.quo_rem(self, self._given(B), "left")

    # Matrices of fractions

    def right_coprime_fraction(self: Matrix) -> fractions.CoprimeFraction:
        """Right coprime N and D over the ring of numerators, with M = N·D⁻¹. Over K[s], D is in column-wise Popov form.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"].fraction_field(), "[1/s 1/s]").right_coprime_fraction().denominator.det()
        s
        """
        return fractions.coprime_fraction(self, "right")

    def left_coprime_fraction(self: Matrix) -> fractions.CoprimeFraction:
        """Left coprime N and D over the ring of numerators, with M = D⁻¹·N. Over K[s], D is in Popov form."""
        return fractions.coprime_fraction(self, "left")

    def smith_mcmillan_form(self: Matrix) -> fractions.SmithMcMillanForm:
        """The diagonal form of a matrix of fractions, by multipliers that are unimodular over the ring of numerators.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"].fraction_field(), "[1/s 1; 0 1/s^2]").smith_mcmillan_form().denominators
        (s^2, s)
        """
        return fractions.smith_mcmillan_form(self)
