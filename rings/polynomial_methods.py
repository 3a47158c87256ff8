"""The methods of `Element` for polynomials, pseudopolynomials and fractions."""

# The methods of a part take the whole as self.
# mypy: disable-error-code="misc"

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from bezout.rings import resultants

if TYPE_CHECKING:
    from bezout.rings.element import Element


class PolynomialMethods:
    """A part of `Element`."""

    __slots__ = ()

    # Degree

    def degree(self: Element, variable: Element | str | None = None) -> int:
        """The degree. Zero has degree -1 in a polynomial ring, and -inf where degrees can be negative.

        In ℰ it is the degree in s, and the degree in z says how many delays the element reaches back.

        >>> import bezout as bz
        >>> x = bz.PseudopolynomialRing(delay=1)("(1 - z^3)/s")
        >>> x.degree(), x.degree("z")
        (-1, 3)
        """
        if variable is not None:
            return self._supplied("_degree_in", "variables")(self._raw, str(variable))
        if self._ring._host and hasattr(self._ring, "_degree"):
            return self._ring._degree(self._raw)
        ring = self._ring._graded("this operation")
        return ring._degree_of_zero if self.is_zero() else ring.raw_degree(self._raw)

    def leading_coefficient(self: Element) -> Element:
        """The coefficient of the highest power: a constant in K[s], a polynomial in z in ℰ."""
        ring = self._ring._graded("this operation")
        return ring.leading_ring().zero() if self.is_zero() else ring.raw_leading_coefficient(self._raw)

    def is_monic(self: Element) -> bool:
        """Whether the leading coefficient is 1. In ℰ any nonzero constant counts, as in Loiseau 2001."""
        return self.leading_coefficient().is_one()

    # Polynomials and fractions

    def _supplied(self: Element, method: str, ability: str) -> Any:
        if not hasattr(self._ring, method):
            raise self._ring._lacks(ability, "this operation")
        return getattr(self._ring, method)

    def coefficients(self: Element, variable: Element | str | None = None) -> list[Element]:
        """A polynomial's coefficients from the constant term up, zeros included.

        Those of a pseudopolynomial in z are rational functions of s, and lie in the fraction field of ℰ.

        >>> import bezout as bz
        >>> bz.PseudopolynomialRing(delay=1)("s + (1 - z^2)/s").coefficients("z")
        [(s^2 + 1)/s, 0, -1/s]
        """
        if variable is not None:
            return self._supplied("_coefficients_in", "variables")(self._raw, str(variable))
        return self._supplied("_coefficient_elements", "coefficients")(self._raw)

    def coefficient(self: Element, power: int, variable: Element | str | None = None) -> Element:
        """One coefficient of a polynomial, or of a pseudopolynomial's expansion at infinity."""
        if variable is not None:
            return self._supplied("_coefficient_in", "variables")(self._raw, power, str(variable))
        return self._supplied("_coefficient", "coefficients")(self._raw, power)

    def polynomial_part(self: Element) -> Element:
        """The polynomial that leaves a rest of negative degree. In ℰ it holds the derivatives and point delays.

        >>> import bezout as bz
        >>> bz.PseudopolynomialRing(delay=1)("s*z + 2 + (1 - z)/s").polynomial_part()
        s*z + 2
        """
        return self._supplied("_polynomial_part", "a polynomial part")(self._raw)

    def derivative(self: Element, variable: Element | str | None = None) -> Element:
        """The derivative of a polynomial, in any of its variables, or of a pseudopolynomial as a function of s."""
        if variable is not None:
            return self._ring.element(self._supplied("_derivative_in", "partial derivatives")(self._raw, str(variable)))
        return self._ring.element(self._supplied("_derivative", "a derivative")(self._raw))

    def __call__(self: Element, point: Any, *further: object) -> Any:
        """The exact value of a polynomial, a fraction or a pseudopolynomial at a point or a square matrix.

        A polynomial in several variables takes a value for each.
        """
        if further and not hasattr(self._ring, "variable_names"):
            raise self._ring._lacks("several variables", "a point with several coordinates")
        return self._supplied("_value_at", "values at points")(self._raw, (point, *further) if further else point)

    def numerator(self: Element) -> Element:
        """The numerator of a fraction in lowest terms, in the ring under the fraction field."""
        return self._ring._split(self._raw)[0] if hasattr(self._ring, "_split") else self

    def denominator(self: Element) -> Element:
        """The normalized denominator of a fraction in lowest terms."""
        return self._ring._split(self._raw)[1] if hasattr(self._ring, "_split") else self._ring._one

    # Elimination

    def resultant(self: Element, other: object, variable: Element | str | None = None) -> Element:
        """The determinant of Sylvester's matrix of two polynomials, or zero if one of them is. ℰ needs ``variable``.

        >>> import bezout as bz
        >>> x = bz.QQ["z"]["s"]("s^2 - z")
        >>> x.resultant("s - z"), x.resultant("s - z", "z")
        (z^2 - z, s^2 - s)
        """
        return resultants.resultant(*self._pair(other), variable)

    def discriminant(self: Element, variable: Element | str | None = None) -> Element:
        """a^(2n-2)·Π(r_i - r_j)² over i < j, for the roots r and the leading coefficient a. Constants have 0.

        >>> import bezout as bz
        >>> bz.ParameterField("p", "q")["s"]("s^3 + p*s + q").discriminant()
        -4*p^3 - 27*q^2
        """
        return resultants.discriminant(self, variable)
