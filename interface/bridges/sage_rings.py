"""SageMath's rings as ours: converted where we have the same ring, and wrapped otherwise."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

from bezout.bridges.sage_elements import counterpart, is_laurent, is_univariate, polynomial_entries
from bezout.modules.construction import matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError, MissingAbility
from bezout.proofs.result import to_sage
from bezout.rings.domains import EuclideanDomain, Field, RingWithDegree
from bezout.rings.element import Element
from bezout.rings.foreign import Foreign, is_sage
from bezout.rings.ring import Raw, RawMap, Ring
from bezout.rings.standard.numbers import NativeArithmetic


def _is_ring(value: Foreign) -> bool:
    return is_sage(value) and hasattr(value, "is_integral_domain") and hasattr(value, "zero")


def _wrapper_class(parent: Foreign) -> type[SageRing]:
    if not _is_ring(parent):
        raise InputError(f"expected a ring of SageMath, not {type(parent).__name__}")
    if not parent.is_exact():
        raise InputError(f"{parent} is not exact, so it cannot decide whether an element is zero")
    from sage.categories.euclidean_domains import EuclideanDomains
    from sage.categories.fields import Fields

    if parent in Fields():
        return _SageField
    if is_laurent(parent) and parent.base_ring() in Fields():
        return _SageLaurent
    if parent not in EuclideanDomains():
        raise MissingAbility(f"SageMath does not know {parent} as a Euclidean domain", EuclideanDomain._ability)
    return _SagePolynomials if is_univariate(parent) else SageRing


class SageRing(NativeArithmetic, EuclideanDomain):
    """An exact Euclidean ring or field of SageMath, with SageMath's arithmetic under our algorithms.

    >>> import bezout as bz
    >>> import passagemath_modules as sage  # doctest: +SKIP
    >>> R = bz.SageRing(sage.GF(4, "a")["x"])  # doctest: +SKIP
    >>> bz.matrix(R, [["x", "a"], [0, "x"]]).invariant_factors()  # doctest: +SKIP
    [1, x^2]
    """

    def __new__(cls, parent: Foreign) -> Foreign:
        return object.__new__(_wrapper_class(parent))

    def __init__(self, parent: Foreign) -> None:
        self._sage_parent = parent

    def __reduce__(self) -> tuple[Foreign, ...]:
        return SageRing, (self._sage_parent,)

    def __repr__(self) -> str:
        return f"SageRing({self._sage_parent})"

    def __call__(self, value: Foreign = 0) -> Element:
        if not is_sage(value) or not hasattr(value, "parent"):
            return super().__call__(value)
        try:
            return self.element(self._sage_parent(value))
        except (TypeError, ValueError, ArithmeticError):
            raise InputError(f"{value} is not in {self._sage_parent}") from None

    def names(self) -> Mapping[str, Element]:
        return self._names

    @cached_property
    def _names(self) -> dict[str, Element]:
        generators = self._sage_parent.gens_dict_recursive()
        return {name: self(value) for name, value in generators.items() if name.isidentifier()}

    def raw_from_int(self, n: int) -> Raw:
        return self._sage_parent(n)

    def raw_hash(self, a: Raw) -> int:
        own = self._retract(a) if self._counterpart and not self._counterpart._has_costly_zero_test else None
        return hash(a if own is None else own)

    @cached_property
    def _counterpart(self) -> Ring | None:
        try:
            return counterpart(self._sage_parent)
        except InputError:
            return None

    def raw_quo_rem(self, a: Raw, b: Raw) -> tuple[Raw, Raw]:
        return a.quo_rem(b)

    def raw_size(self, a: Raw) -> int:
        return int(a.euclidean_degree())

    def raw_unit(self, a: Raw) -> Raw:
        pair = a.canonical_associate() if hasattr(a, "canonical_associate") else NotImplemented
        return super().raw_unit(a) if pair is NotImplemented else self._sage_parent(pair[1])

    def raw_factor(self, a: Raw) -> list[tuple[Raw, int]]:
        return [(self._sage_parent(prime), int(power)) for prime, power in a.factor()]

    def _is_modular(self) -> bool:
        return bool(self._sage_parent.characteristic())

    def _embedding(self, source: Ring) -> RawMap | None:
        try:
            has_map = self._sage_parent.has_coerce_map_from(source.to_sage())
        except InputError:
            return None
        return (lambda a: self._sage_parent(source.element(a).to_sage())) if has_map else None

    def _retract(self, a: Raw) -> Element | None:
        return self._counterpart(a) if self._counterpart else None


class _SageField(Field, SageRing):
    def raw_inverse(self, a: Raw) -> Raw:
        return ~a


class _SageLaurent(SageRing):
    """SageMath's own division leaves remainders that are not smaller than the divisor."""

    def raw_size(self, a: Raw) -> int:
        return int(a.degree() - a.valuation())

    def raw_unit(self, a: Raw) -> Raw:
        return self._sage_parent(a[a.degree()]).shift(a.valuation())

    def raw_quo_rem(self, a: Raw, b: Raw) -> tuple[Raw, Raw]:
        (f, shift), (modulus, _) = a.polynomial_construction(), b.polynomial_construction()
        x = modulus.parent().gen()
        step = x if shift >= 0 else -modulus.shift(-1) / modulus[0]
        remainder = self._sage_parent(f * modulus.parent()(step) ** abs(shift) % modulus)
        above, lowest = (a - remainder).polynomial_construction()
        return self._sage_parent(above // modulus).shift(lowest - b.valuation()), remainder


class _SagePolynomials(SageRing, RingWithDegree):
    _degree_of_zero = -1

    def raw_unit(self, a: Raw) -> Raw:
        return self._sage_parent(a.leading_coefficient())

    def raw_degree(self, a: Raw) -> int:
        return int(a.degree())

    def leading_ring(self) -> Ring:
        return self._coefficients

    @cached_property
    def _coefficients(self) -> Ring:
        return SageRing(self._sage_parent.base_ring())

    def raw_leading_coefficient(self, a: Raw) -> Element:
        return self._coefficients.element(a.leading_coefficient())

    def term(self, coefficient: Element, degree: int) -> Element | None:
        raw = self._sage_parent(self._coefficients(coefficient)._raw)
        return None if degree < 0 else self.element(raw * self._sage_parent.gen() ** degree)


class MatrixFromSage(Matrix):
    """A matrix that goes back to the ring of SageMath that it came from, though other rings share its counterpart."""

    __slots__ = ("_sage_base",)
    _sage_base: Foreign

    def __reduce__(self) -> tuple[object, ...]:
        return Matrix, *super().__reduce__()[1:]

    def to_sage(self) -> Foreign:
        return to_sage(self) if hasattr(self, "_sage_base") else super().to_sage()


def _matrix_from_sage(M: Foreign) -> Matrix:
    base, ring = M.base_ring(), from_sage(M.base_ring())
    if hasattr(M, "nrows") and (rows := polynomial_entries(ring, M)) is not None:
        return Matrix(ring, rows, M.ncols())
    plain = matrix(ring, M)
    if not base.is_exact() or not hasattr(base, "_bezout") and ring.to_sage() is base:
        return plain
    kept = MatrixFromSage(ring, plain.rows(), plain.ncols())
    kept._sage_base = base
    return kept


def _is_in_a_lattice(parent: Foreign) -> bool:
    """SageMath's finite fields without a given name coerce into each other, which ours do not."""
    while parent.base_ring() is not parent and not hasattr(parent, "_prefix"):
        parent = parent.base_ring()
    return hasattr(parent, "_prefix") and parent.is_finite() and parent.degree() > 1


def from_sage(value: Foreign) -> Foreign:
    """A ring, element or matrix of SageMath as ours, over our own ring if there is one, and else over a `SageRing`.

    >>> import bezout as bz
    >>> import passagemath_modules as sage  # doctest: +SKIP
    >>> s = sage.QQ["s"].gen()  # doctest: +SKIP
    >>> M = bz.from_sage(sage.matrix([[s, 1], [0, s]]))  # doctest: +SKIP
    >>> M.base_ring(), M.det().to_sage() == s**2  # doctest: +SKIP
    (QQ[s], True)
    """
    if _is_ring(value):
        return SageRing(value) if _is_in_a_lattice(value) else counterpart(value) or SageRing(value)
    if is_sage(value) and (hasattr(value, "nrows") or hasattr(value, "dot_product")):
        return _matrix_from_sage(value)
    if not is_sage(value) or not _is_ring(value.parent()):
        raise InputError(f"expected a ring, an element or a matrix of SageMath, not {type(value).__name__}")
    return from_sage(value.parent())(value)
