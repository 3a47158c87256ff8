"""Elements: immutable raw values that know their ring."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self

from bezout.proofs.errors import DivisionByZero, InputError
from bezout.proofs.history import Origin, Step, recorded, stamped
from bezout.proofs.result import Derived, Traced
from bezout.proofs.showing import shown
from bezout.rings import services
from bezout.rings.divisibility_methods import DivisibilityMethods
from bezout.rings.polynomial_methods import PolynomialMethods

if TYPE_CHECKING:
    from bezout.rings.ring import Ring

_SMALL_POWER = 8  # no check of memory up to here


def _restored(ring: Ring, state: Any) -> Element:
    return ring.element(ring._restore(state))


class Element(DivisibilityMethods, PolynomialMethods, Traced):
    """An element of a ring. Operators accept numbers and elements of related rings.

    ``a / b`` stays in the ring when b divides a, and lies in the fraction field otherwise.

    >>> import bezout as bz
    >>> s = bz.QQ["s"].gen()
    >>> (s**2 - 1) / (s - 1), (1 / s).parent()
    (s + 1, QQ(s))
    """

    __slots__ = ("_origin", "_raw", "_ring")
    __array_ufunc__ = None  # NumPy's scalars then leave mixed arithmetic to us

    def __init__(self, ring: Ring, raw: Any) -> None:
        self._ring = ring
        self._raw = raw
        self._origin = None

    def _with_origin(self, origin: Origin) -> Self:
        twin = type(self)(self._ring, self._raw)
        twin._origin = origin
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._ring, self._ring._state(self._raw))

    def parent(self) -> Ring:
        """The ring that this element belongs to."""
        return self._ring

    @property
    def raw(self) -> Any:
        """The value that the ring's ``raw_…`` methods work on. Its type is the ring's own affair."""
        return self._raw

    # Coercion

    def _operand(self, other: Any) -> Element | None:
        if isinstance(other, Element):
            return other
        if type(other) is int:
            return self._ring(other)
        return services.operand(other, self._ring)

    def _pair(self, other: Any) -> tuple[Element, Element]:
        if isinstance(other, Element) and other._ring is self._ring:
            return self, other
        operand = self._operand(other)
        if operand is None:
            operand = self._ring(other)
        ring = self._ring._common(operand._ring)
        return ring(self), ring(operand)

    def _mixed(self, other: Any, method: str, reflected: bool = False) -> Any:
        operand = self._operand(other)
        if operand is None:
            return NotImplemented
        a, b = self._pair(operand)
        return getattr(b, method)(a) if reflected else getattr(a, method)(b)

    # Arithmetic

    def __add__(self, other: Any) -> Element:
        ring = self._ring
        if type(other) is type(self) and other._ring is ring:
            return type(self)(ring, ring.raw_add(self._raw, other._raw))
        return self._mixed(other, "__add__")

    def __sub__(self, other: Any) -> Element:
        ring = self._ring
        if type(other) is type(self) and other._ring is ring:
            return type(self)(ring, ring.raw_sub(self._raw, other._raw))
        return self._mixed(other, "__sub__")

    def __mul__(self, other: Any) -> Element:
        ring = self._ring
        if type(other) is type(self) and other._ring is ring:
            return type(self)(ring, ring.raw_mul(self._raw, other._raw))
        return self._mixed(other, "__mul__")

    def __truediv__(self, other: Any) -> Element:
        ring = self._ring
        if type(other) is not type(self) or other._ring is not ring:
            return self._mixed(other, "__truediv__")
        quotient = ring.raw_divide(self._raw, other._nonzero())
        return self._fraction(other) if quotient is None else ring.element(quotient)

    def __floordiv__(self, other: Any) -> Element:
        return self.quo_rem(other)[0]

    def __mod__(self, other: Any) -> Element:
        return self.quo_rem(other)[1]

    def __divmod__(self, other: Any) -> tuple[Element, Element]:
        return self.quo_rem(other)

    def __radd__(self, other: Any) -> Element:
        return self._mixed(other, "__add__", reflected=True)

    def __rsub__(self, other: Any) -> Element:
        return self._mixed(other, "__sub__", reflected=True)

    def __rmul__(self, other: Any) -> Element:
        return self._mixed(other, "__mul__", reflected=True)

    def __rtruediv__(self, other: Any) -> Element:
        return self._mixed(other, "__truediv__", reflected=True)

    def __neg__(self) -> Element:
        return type(self)(self._ring, self._ring.raw_neg(self._raw))

    def __pos__(self) -> Element:
        return self

    def __pow__(self, exponent: int | Element) -> Element:
        if isinstance(exponent, Element) and not exponent._ring._is_modular():
            exponent = int(exponent)
        if not hasattr(exponent, "__index__"):
            raise InputError(f"an exponent must be a whole number, not {shown(exponent)}")
        ring, n = self._ring, abs(int(exponent))
        power = ring.element(ring._raw_power(self._raw, n)) if n <= _SMALL_POWER else services.element_power(self, n)
        return power if exponent >= 0 else 1 / power

    def _nonzero(self) -> Any:
        if self.is_zero():
            raise DivisionByZero("division by zero")
        return self._raw

    def _fraction(self, other: Element) -> Element:
        """self/other, without a test of divisibility unless it is free."""
        a, b = self._pair(other)
        b._nonzero()
        ring = a._ring if b.is_unit() else a._ring.fraction_field()
        return ring.element(ring._quotient(ring(a)._raw, ring(b)._raw))

    def _exact(self, other: Element) -> Element:
        """self/other in one ring, when a theorem says that the nonzero other divides self."""
        return type(self)(self._ring, self._ring._quotient(self._raw, other._raw))

    # Comparison

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Element) and other._ring is self._ring:
            return self._ring.raw_equal(self._raw, other._raw)
        try:
            return self._mixed(other, "__eq__")
        except InputError:
            return False

    def __hash__(self) -> int:
        return self._ring.raw_hash(self._raw)

    def __bool__(self) -> bool:
        return not self._ring.raw_is_zero(self._raw)

    def is_zero(self) -> bool:
        return self._ring.raw_is_zero(self._raw)

    def is_one(self) -> bool:
        return self._ring.raw_equal(self._raw, self._ring._one._raw)

    def _is_plainly_zero(self) -> bool:
        return self._ring._is_plainly_zero(self._raw)

    def _assume_nonzero(self) -> None:
        self._ring._assume_nonzero(self._raw)

    def _sign_against(self, other: Any) -> int:
        difference = self - other
        return difference._ring._sign(difference._raw)

    def __lt__(self, other: Any) -> bool:
        return self._sign_against(other) < 0

    def __le__(self, other: Any) -> bool:
        return self._sign_against(other) <= 0

    def __gt__(self, other: Any) -> bool:
        return self._sign_against(other) > 0

    def __ge__(self, other: Any) -> bool:
        return self._sign_against(other) >= 0

    def __abs__(self) -> Element:
        return -self if self < 0 else self

    # Division

    def xgcd(self, other: Any) -> BezoutIdentity:
        """(g, u, v) with ``u*self + v*other == g``, the normalized gcd. The tuple has a history.

        >>> import bezout as bz
        >>> bz.QQ["s"]("2*s^2 - 2").xgcd(0)
        (s^2 - 1, 1/2, 0)
        """
        a, b = self._pair(other)
        a._ring._require_laws((a, b))
        return _bezout_identity(a, b)

    def quo_rem(self, other: Any, below: int | None = None) -> tuple[Element, Element]:
        """Quotient and remainder. Over ℰ the divisor is monic, and ``below=k`` asks for a remainder of degree < k.

        >>> import bezout as bz
        >>> bz.ZZ(-7).quo_rem(2)
        (-4, 1)
        """
        a, b = self._pair(other)
        if type(a).quo_rem is not Element.quo_rem:
            return a.quo_rem(b, below)
        ring = a._ring._euclidean("quo_rem")
        quotient, remainder = map(ring.element, ring.raw_quo_rem(a._raw, b._nonzero()))
        if below is not None and remainder and remainder.degree() >= below:
            raise InputError(f"in {ring} the remainder is unique, and its degree is not below {below}")
        return quotient, remainder

    def factor(self, *, right_of: object = None, box: object = None) -> list[tuple[Element, int]]:
        """The normalized prime factors with their exponents; their product is `normalized`.

        In ℰ a region, as for `roots`, selects the primes that vanish in it, and the list has the ``cofactor``.

        >>> import bezout as bz
        >>> bz.QQ["s"]("2*s^3 - 2*s^2").factor()
        [(s, 2), (s - 1, 1)]
        """
        if self.is_zero():
            raise InputError("zero has no factorization")
        return self._ring._factorizations([self], right_of, box)[0]

    def roots(self, ring: object = None, *, right_of: object = None, box: object = None) -> list[tuple[Element, int]]:
        """The roots with their multiplicities, rightmost first. A polynomial's lie in its base ring, or in ``ring``.

        ``right_of=a`` keeps those with Re s ≥ a, and ``box=(left, right, bottom, top)`` those in a closed box.

        >>> import bezout as bz
        >>> f = bz.QQ["s"]("(s^2 - 2)*(s + 1)^2")
        >>> f.roots(), f.roots(bz.ConstantField(), right_of=0)
        ([(-1, 2)], [(sqrt(2), 1)])
        """
        return services.roots(self, ring, right_of, box)

    if TYPE_CHECKING:  # only some rings' elements have these, and the entries of any matrix are typed as `Element`

        def time_domain(self) -> Any: ...
        def expansion(self, lowest: int) -> dict[int, Element]: ...
        def evaluate(self, point: Any, digits: int = 15) -> Any: ...
        def closed_form(self) -> Element: ...
        def interpolant(self, polynomial: Any) -> Element: ...
        def poles(self, *, right_of: object = None, box: object = None) -> list[tuple[Element, int]]: ...
        def principal_part(self, at: Any = None) -> Element: ...

    # Numbers

    def conjugate(self) -> Element:
        """The element with complex conjugate coefficients."""
        return self._ring.element(self._ring._conjugate(self._raw))

    def is_real(self) -> bool:
        """Whether the coefficients are real. Parameters count as real."""
        return self._ring._is_real(self._raw)

    def n(self, digits: int = 15) -> Any:
        """A number as an mpmath float that is correct to ``digits`` digits.

        >>> import bezout as bz
        >>> print(bz.ConstantField()("log(2)").n())
        0.693147180559945
        """
        return self._ring._approximation(self._raw, digits)

    def __complex__(self) -> complex:
        return complex(self.n(17))

    def __float__(self) -> float:
        if not self.is_real():
            raise InputError(f"{self} is not real")
        return float(self.n(20).real)

    def __int__(self) -> int:
        return self._ring._integer(self._raw)

    # Output

    def __repr__(self) -> str:
        return self._ring.raw_str(self._raw)

    def to_sympy(self) -> Any:
        """The SymPy expression. In ℰ, z appears as exp(-delay*s)."""
        return self._ring.raw_to_sympy(self._raw)

    _sympy_ = to_sympy

    def to_sage(self) -> Any:
        """The SageMath element, in the ring that `Ring.to_sage` gives. Calling a ring on it converts back."""
        return services.element_to_sage(self)

    def _repr_latex_(self) -> str:
        return f"${self._ring._long_latex(self._raw) or services.latex(self.to_sympy())}$"


class BezoutIdentity(tuple[Element, Element, Element], Derived):
    """The tuple (g, u, v) of `Element.xgcd`, which also has a history."""

    def _made_by(self, step: Step) -> BezoutIdentity:
        twin = BezoutIdentity(stamped(value, step, name) for name, value in zip("guv", self))
        step.outputs["result"] = tuple(self)
        twin._origin = Origin(step, "result")
        return twin


@recorded("extended gcd", "Bézout's identity")
def _bezout_identity(a: Element, b: Element) -> BezoutIdentity:
    return BezoutIdentity(a._xgcd(b))
