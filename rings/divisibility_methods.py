"""The methods of `Element` that ask what divides it."""

# The methods of a part take the whole as self.
# mypy: disable-error-code="misc"

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

from bezout.proofs.errors import DivisionByZero, InputError
from bezout.rings import multiplicities

if TYPE_CHECKING:
    from bezout.rings.element import Element


class DivisibilityMethods:
    """A part of `Element`."""

    __slots__ = ()

    def is_unit(self: Element) -> bool:
        """Whether the element has an inverse in its ring."""
        return not self.is_zero() and self._ring.raw_divide(self._ring._one._raw, self._raw) is not None

    def divides(self: Element, other: Any) -> bool:
        """Whether ``other`` is a multiple of this element. Zero divides zero alone."""
        a, b = self._pair(other)
        return b.is_zero() if a.is_zero() else a._ring.raw_divide(b._raw, a._raw) is not None

    def exact_div(self: Element, other: Any) -> Element:
        """The quotient in the ring, or `InputError` if there is none."""
        a, b = self._pair(other)
        quotient = a._ring.raw_divide(a._raw, b._nonzero())
        if quotient is None:
            raise InputError(f"{b} does not divide {a} in {a._ring}")
        return a._ring.element(quotient)

    def unit_part(self: Element) -> Element:
        """The unit that `normalized` divides by; 1 for zero."""
        return self._ring._one if self.is_zero() else self._ring.element(self._ring.raw_unit(self._raw))

    def normalized(self: Element) -> Element:
        """The preferred associate: positive in ZZ, monic in K[s]; in ℰ, led by 1 - z rather than z - 1."""
        return self._exact(self.unit_part())

    def gcd(self: Element, other: Any) -> Element:
        """The normalized greatest common divisor.

        >>> import bezout as bz
        >>> s, z = bz.PseudopolynomialRing(delay=1).gens()
        >>> s.gcd(1 - z)
        s
        """
        a, b = self._pair(other)
        ring, gcd = a._ring, a._ring._gcd_method()
        if ring._is_users and a * b != b * a:
            ring._require_laws((a, b))
        if a.is_zero() or b.is_zero():
            return (b if a.is_zero() else a).normalized()
        return ring.element(gcd(a._raw, b._raw)).normalized()

    def lcm(self: Element, other: Any) -> Element:
        """The normalized least common multiple."""
        a, b = self._pair(other)
        return a._ring._zero if a.is_zero() or b.is_zero() else (a._exact(a.gcd(b)) * b).normalized()

    def _xgcd(self: Element, other: Element) -> tuple[Element, Element, Element]:
        """`xgcd` within one ring and without a history, for inner loops."""
        ring = self._ring._bezout("an extended gcd")
        ring._require_laws()
        if other.is_zero():
            g, u, v = self or ring._zero, ring._one, ring._zero
        elif self.is_zero():
            g, u, v = other, ring._zero, ring._one
        else:
            g, u, v = map(ring.element, ring.raw_xgcd(self._raw, other._raw))
        unit = g.unit_part()
        return (g, u, v) if unit.is_one() else (g._exact(unit), u._exact(unit), v._exact(unit))

    def inverse_mod(self: Element, modulus: object) -> Element:
        """u with ``u*self - 1`` a multiple of the modulus, reduced where the ring has remainders.

        >>> import bezout as bz
        >>> bz.QQ["s"]("s + 1").inverse_mod("s^3"), bz.ZZ(3).inverse_mod(7)
        (s^2 - s + 1, 5)
        """
        a, m = self._pair(modulus)
        ring = a._ring._bezout("an inverse modulo an element")

        def reduced(x: Element) -> Element:
            return ring.element(ring.raw_residue(x._raw, m._raw)) if m else x

        common, inverse, _ = reduced(a)._xgcd(m)
        if not common.is_unit():
            raise DivisionByZero(f"{a} has no inverse modulo {m}: both are multiples of {common}")
        return reduced(inverse._exact(common))

    # Multiplicities

    def valuation(self: Element, p: object = None) -> int:
        """How often p divides the element: ``math.inf`` for zero, and a negative number at the poles of a fraction.

        By default p is the variable, which is s in ℰ. ``math.inf`` for p gives minus the degree.

        >>> import bezout as bz
        >>> bz.QQ("5/12").valuation(2), bz.PseudopolynomialRing(delay=1)("(1 - z)^3/s").valuation()
        (-2, 2)
        """
        return cast(int, multiplicities.valuation(self, p))

    def is_irreducible(self: Element) -> bool:
        """Whether the element is neither zero nor a unit, and is no product of two such elements.

        >>> import bezout as bz
        >>> bz.QQ["s"]("s^2 + 1").is_irreducible(), bz.GF(5)["s"]("s^2 + 1").is_irreducible()
        (True, False)
        """
        return multiplicities.is_irreducible(self)

    def squarefree_decomposition(self: Element) -> list[tuple[Element, int]]:
        """Normalized, squarefree, coprime parts by rising exponent. The product of their powers is `normalized`.

        >>> import bezout as bz
        >>> bz.GF(3)["s"]("s^3*(s^2 - 1)").squarefree_decomposition()
        [(s^2 + 2, 1), (s, 3)]
        """
        return multiplicities.squarefree_decomposition(self)
