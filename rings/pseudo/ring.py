"""The ring ℰ and its field of fractions, the transfer functions of systems with commensurate delays."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from random import Random
from typing import Any

from bezout.proofs.errors import DivisionByZero, InputError, Undecided
from bezout.proofs.service import Service
from bezout.proofs.showing import shown
from bezout.rings import limits
from bezout.rings.constants.field import (
    ConstantField,
    NamedConstants,
    formula_to_sympy,
    is_field_of_constants,
    parameter_names,
    written_out,
)
from bezout.rings.constants.regions import region_of
from bezout.rings.constants.roots import checked_ring
from bezout.rings.domains import ElementaryDivisorDomain, Field, Polynomials, RingWithDegree
from bezout.rings.element import Element
from bezout.rings.formulas import functions
from bezout.rings.formulas.curve import derivative, taylor
from bezout.rings.formulas.decide import as_rational, assume_nonzero, is_zero
from bezout.rings.formulas.division import as_polynomial, leading_constant, normalizing_constant, trimmed
from bezout.rings.formulas.formula import ONE, VARIABLES, ZERO, Formula, S, Z
from bezout.rings.formulas.valued import from_formula
from bezout.rings.powers import Powers
from bezout.rings.pseudo import expansion, gcd, poles
from bezout.rings.pseudo.delays import assume_positive, checked_delay
from bezout.rings.pseudo.primes import Factorization, factorizations
from bezout.rings.pseudo.roots import zeros
from bezout.rings.pseudo.time_domain import TimeDomain
from bezout.rings.pseudo.zeros import pole
from bezout.rings.ring import RawMap, Ring
from bezout.rings.standard.fractions import FractionField
from bezout.rings.standard.numbers import ZZ
from bezout.rings.standard.polynomials import PolynomialRing

laplace_transform: Service[[PseudopolynomialRing, object, object], Element] = Service()

_MAX_LOW_DEGREE = 500


def _whole(value: Any, name: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{name} must be a whole number, not {shown(value)}")
    if value < -_MAX_LOW_DEGREE:
        raise InputError(f"{name} is below the limit of {-_MAX_LOW_DEGREE}")
    return int(value)


def _is_polynomial_source(ring: Ring) -> bool:
    if isinstance(ring, PolynomialRing):
        return ring._variable in ("s", "z") and _is_polynomial_source(ring._base)
    return ring is ZZ or is_field_of_constants(ring)


def _is_rational_source(ring: Ring) -> bool:
    if isinstance(ring, FractionField):
        return _is_rational_source(ring._inner)
    if isinstance(ring, PolynomialRing):
        return ring._variable in ("s", "z") and _is_rational_source(ring._base)
    return _is_polynomial_source(ring)


class DelayFunction(Element):
    """A fraction in s and z, read as a function of s through z = exp(-delay·s)."""

    __slots__ = ()
    _ring: _DelayRing

    def evaluate(self, point: Any, digits: int = 15) -> Any:
        """The value at a complex point as an mpmath number, correct to ``digits`` digits. Calling gives it exactly.

        >>> import bezout as bz
        >>> x = bz.PseudopolynomialRing(delay=1)("(1 - z)/s")
        >>> x(0), x(1), print(x.evaluate(1))
        0.632120558828558
        (1, (e - 1)/e, None)
        """
        return self(point).n(digits)

    def closed_form(self) -> Element:
        """The same element in roots and exponentials, without the symbols that Bézout identities create."""
        return self._ring.element(written_out(self._raw))

    def interpolant(self, polynomial: Any) -> Element:
        """The polynomial in s of least degree that agrees with this function at the roots of the given one.

        At a multiple root the derivatives agree too, so that the difference divided by ``polynomial`` has no new pole.

        >>> import bezout as bz
        >>> bz.PseudopolynomialRing(delay=1)("z").interpolant("s^2")
        -s + 1
        """
        ring = self._ring
        return ring._entire.element(poles.interpolant(self._raw, ring._polynomial_in_s(polynomial), ring._delay))

    def roots(self, ring: object = None, *, right_of: object = None, box: object = None) -> list[tuple[Element, int]]:
        """The zeros as exact constants with their multiplicities, rightmost first. They must be finitely many.

        ``right_of=a`` keeps those with Re s ≥ a, and ``box=(left, right, bottom, top)`` those in a closed box.

        >>> import bezout as bz
        >>> bz.PseudopolynomialRing(delay=1)("(s - z)*(s + pi/2*z)^2").roots(right_of=0)
        [(root(x - exp(-x), 0.5671432904097838), 1), (1/2*I*pi, 2), (-1/2*I*pi, 2)]
        """
        field, entire = self._ring.base_ring(), self.numerator() if self else self
        found = [(field.element(x), k) for x, k in zeros(entire._raw, self._ring._delay, region_of(right_of, box))]
        target = field if ring is None else checked_ring(ring)
        kept = Powers((target(x), k) for x, k in found if x in target)
        return kept._answering("roots", entire, right_of, box)

    def poles(self, *, right_of: object = None, box: object = None) -> list[tuple[Element, int]]:
        """The poles with their orders: the `roots` of the denominator.

        >>> import bezout as bz
        >>> bz.PseudopolynomialRing(delay=1).fraction_field()("(1 - z)/(s^2*(s - 2))").poles()
        [(2, 1), (0, 1)]
        """
        if right_of is None and box is None:
            is_entire = isinstance(self, Pseudopolynomial)
            return self._ring._entire.element(ONE if is_entire else self._pole_polynomial(None)).roots()
        return self.denominator().roots(right_of=right_of, box=box)

    def principal_part(self, at: Any = None) -> Element:
        """The strictly proper rational function of s that has the same poles, so that the difference has none.

        ``at`` restricts it to one point, or to the roots of a polynomial in s.

        >>> import bezout as bz
        >>> x = bz.PseudopolynomialRing(delay=1).fraction_field()("z/(s^2*(s + 1))")
        >>> x.principal_part(0), x.principal_part("s + 1")
        ((-2*s + 1)/s^2, e/(s + 1))
        """
        ring = self._ring
        among = None if at is None else ring._entire(at)._raw
        if among is not None:
            among = S - among if among.is_constant() else ring._polynomial_in_s(at)
        p = self._pole_polynomial(among)
        return ring.fraction_field().element(poles.interpolant(self._raw * p, p, ring._delay) / p)

    def _pole_polynomial(self, among: Formula | None) -> Formula:
        found = poles.pole_polynomial(self._raw, among, self._ring._delay)
        if found is None:
            raise InputError(f"{self} has infinitely many poles, the zeros of its denominator")
        return found


class Pseudopolynomial(DelayFunction):
    """An element of ℰ."""

    __slots__ = ()
    _ring: PseudopolynomialRing

    def is_monic(self) -> bool:
        """Whether this is nonzero, and no z multiplies its highest power of s."""
        return self.leading_coefficient().degree() == 0

    def quo_rem(self, other: Any, below: int | None = None) -> tuple[Element, Element]:
        """Divide by a monic element, leaving a remainder of degree below ``below``, by default the divisor's degree.

        >>> import bezout as bz
        >>> s, z = bz.PseudopolynomialRing(delay=1).gens()
        >>> q, r = z.quo_rem(s + 1, below=-2)
        >>> q*(s + 1) + r == z, r.degree()
        (True, -3)
        """
        x, y = self._pair(other)
        if x._ring is not self._ring:
            return x.quo_rem(y, below)
        y._nonzero()
        if not y.is_monic():
            raise InputError(
                f"division with remainder needs a monic divisor, and {y} leads with {y.leading_coefficient()}"
            )
        y._assume_nonzero()
        bound = y.degree() if below is None else _whole(below, "below")
        quotient, remainder = expansion.quo_rem(x._raw, y._raw, bound, self._ring._delay)
        return self._ring.element(quotient), self._ring.element(remainder)

    def expansion(self, lowest: int) -> dict[int, Element]:
        """The nonzero coefficients at infinity, polynomials in z, by power of s from the degree down to ``lowest``.

        >>> import bezout as bz
        >>> bz.PseudopolynomialRing(delay=1)("(s - 1 + z)/s^2").expansion(-3)
        {-1: 1, -2: z - 1}
        """
        ring, lowest = self._ring, _whole(lowest, "the lowest power")
        terms = (expansion.truncated(self._raw, ONE, lowest) * S**-lowest).split(0)
        found = {k + lowest: ring._in_z(terms[k]) for k in sorted(terms, reverse=True)}
        return {power: c for power, c in found.items() if c}

    def time_domain(self) -> TimeDomain:
        """The operator as point delays, derivatives and an integral with a kernel of finite support."""
        return TimeDomain(self)


class _DelayRing(NamedConstants):
    _delay: Formula

    def _key(self) -> Hashable:
        return self._delay, self._names_of_parameters

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.delay(), self._names_of_parameters)

    def __init__(self, delay: Any = 1, parameters: str | Iterable[str] = ()) -> None:
        self._delay = checked_delay(delay, names := parameter_names(parameters))
        self._names_of_parameters = parameter_names((*names, *self._delay.parameters()))

    def delay(self) -> Element:
        """The delay θ for which z = exp(-θ·s)."""
        return ConstantField(self._delay.parameters()).element(self._delay)

    def base_ring(self) -> Field:
        """The field of constants."""
        return ConstantField(self._names_of_parameters)

    def gens(self) -> tuple[Element, Element]:
        """s and z."""
        return self.element(S), self.element(Z)

    @cached_property
    def _names(self) -> dict[str, Element]:
        return dict(zip("sz", self.gens())) | {name: self(c) for name, c in self.base_ring().names().items()}

    def raw_to_sympy(self, a: Formula) -> Any:
        return formula_to_sympy(a, self._delay)

    def _long_latex(self, a: Formula, delay: Formula | None = None) -> str | None:
        return super()._long_latex(a, self._delay)

    def _assume_nonzero(self, a: Formula) -> None:
        if self._names_of_parameters:
            assume_positive(self._delay)
            assume_nonzero(leading_constant(a))

    def _derivative(self, a: Formula) -> Formula:
        return derivative(a, self._delay)

    @cached_property
    def _entire(self) -> PseudopolynomialRing:
        return PseudopolynomialRing(self.delay(), self._names_of_parameters)

    def _in_z(self, a: Formula) -> Element:
        polynomials = self.base_ring()["z"]
        return polynomials.element(from_formula(polynomials, a))

    def _polynomial_in_s(self, value: Any) -> Formula:
        f = as_polynomial(trimmed(self._entire(value)._raw, 1), 0)
        if f is None or f.degree(1) > 0 or is_zero(f):
            raise InputError(f"expected a nonzero polynomial in s, not {value}")
        return trimmed(f, 0)

    def _as_polynomial(self, a: Formula, variable: str) -> tuple[Formula, int]:
        """a with its true degree in the variable, and the variable's index."""
        if variable not in VARIABLES:
            raise InputError(f"the variables are s and z, not {variable!r}")
        index = list(VARIABLES).index(variable)
        polynomial = as_polynomial(a, index)
        if polynomial is None:
            raise InputError(f"{a} is not a polynomial in {variable}")
        return trimmed(polynomial, index), index

    def _degree_in(self, a: Formula, variable: str) -> int:
        if variable == "s":
            return self.element(a).degree()
        polynomial, index = self._as_polynomial(a, variable)
        return polynomial.degree(index)

    def _coefficients_in(self, a: Formula, variable: str) -> list[Element]:
        polynomial, index = self._as_polynomial(a, variable)
        if index == 0 and polynomial.divides_by(1):
            raise InputError(f"{a} is not a polynomial in s and z")
        terms, element = polynomial.split(index), self.fraction_field().element if index else self._in_z
        return [element(terms.get(power, ZERO).lean()) for power in range(polynomial.degree(index) + 1)]

    def _coefficient_in(self, a: Formula, power: int, variable: str) -> Element:
        if variable == "s":
            return self.element(a).coefficient(power)
        polynomial, index = self._as_polynomial(a, variable)
        return self.fraction_field().element(polynomial.split(index).get(power, ZERO).lean())

    def _polynomial_part(self, a: Formula) -> Element:
        if a.divides_by(1) and not self._entire.element(a.denominator()).is_monic():
            raise InputError(f"{a} has no polynomial part: z multiplies the highest power of s in its denominator")
        return self._entire.element(expansion.truncated(a, ONE, 0).lean())

    def _value_at(self, a: Formula, point: Any) -> Any:
        """L'Hôpital's rule where the denominator vanishes. A matrix goes into the interpolant at its eigenvalues."""
        field = self.base_ring()
        if hasattr(point, "charpoly"):
            A = point.change_ring(field)
            return field["s"](DelayFunction(self, a).interpolant(A.charpoly()))(A)
        at, above, below = field(point)._raw, a.numerator(), a.denominator()
        while is_zero(divisor := taylor(below, at, 1, self._delay)[0]):
            if isinstance(self, Field) and not is_zero(taylor(above, at, 1, self._delay)[0]):
                raise DivisionByZero(f"{a} has a pole at s = {at}")
            above, below = derivative(above, self._delay), derivative(below, self._delay)
        assume_nonzero(divisor)
        return field.element(taylor(above, at, 1, self._delay)[0] / divisor)

    def _reading_ring(self) -> Ring:
        return TransferField(self.delay(), self._names_of_parameters)

    def _same_delay(self, other: Ring) -> bool:
        return isinstance(other, _DelayRing) and is_zero(self._delay - other._delay)

    def _convert(self, value: Element) -> Element:
        source: Any = value._ring
        is_foreign = isinstance(source, _DelayRing) and not self._same_delay(source)
        if is_foreign and (value._raw.degree(1) > 0 or value._raw.divides_by(1)):
            steps = as_rational(source._delay / self._delay)
            if steps is None or steps.q != 1:
                raise InputError(f"the delay {source._delay} is not a whole multiple of the delay {self._delay}")
            if steps * max(value._raw.degree(1), value._raw.denominator().degree(1)) > limits.MAX_DEGREE:
                raise InputError(f"its degree in the delay {self._delay} is above the limit of {limits.MAX_DEGREE}")
            value = source.element(value._raw.substitute({1: Z ** int(steps)}))
        if is_foreign and isinstance(source, PseudopolynomialRing) and self._knows(value._raw.parameters()):
            return self.element(value._raw)  # the same function, so it is still entire
        return super()._convert(value)

    def _enlargements(self, other: Ring) -> Iterable[Ring]:
        names = (*self._parameters(), *other._parameters())
        return PseudopolynomialRing(self.delay(), names), TransferField(self.delay(), names)


class TransferField(_DelayRing, Field):
    """The fractions of ℰ, made by ``E.fraction_field()``. Numerator and denominator are coprime in ℰ."""

    _element_class = DelayFunction

    def __repr__(self) -> str:
        return f"Frac({self.ring()})"

    def ring(self) -> PseudopolynomialRing:
        """The ring of numerators and denominators."""
        return self._entire

    def raw_inverse(self, a: Formula) -> Formula:
        self._assume_nonzero(a)
        return 1 / a

    def _split(self, a: Formula) -> tuple[Element, Element]:
        ring = self.ring()
        above, below = ring.element(a.numerator()), ring.element(a.denominator())
        common = above.gcd(below)
        common *= below._exact(common).unit_part()
        return above._exact(common), below._exact(common)

    def _apply(self, function: str, argument: Element) -> Element:
        x = self(argument)._raw
        if function != "exp" or x.is_constant():
            return super()._apply(function, argument)
        slope = x.derivative(0)
        if not slope.is_constant() or not (x - slope * S).is_constant():
            raise InputError(f"exp({x}) is not a delay: the exponent must be a constant minus a multiple of s")
        steps = as_rational(-slope / self._delay)
        if steps is None or steps.q != 1:
            raise InputError(f"the delay {-slope} is not a whole multiple of the unit {self._delay}")
        if abs(steps) > limits.MAX_DEGREE:
            raise InputError(f"its degree is above the limit of {limits.MAX_DEGREE}")
        return self.element(functions.exp(x - slope * S) * Z ** int(steps))

    def _embedding(self, source: Ring) -> RawMap | None:
        return self._formula_map(source) if self._same_delay(source) or _is_rational_source(source) else None

    def _from_formula(self, formula: Formula) -> Formula | None:
        return formula if self._knows(formula.parameters()) else None


class PseudopolynomialRing(_DelayRing, ElementaryDivisorDomain, RingWithDegree):
    """ℰ: the fractions n(s, z)/d(s) that are entire functions once z = exp(-delay·s).

    Its units are the nonzero constants. Degree -1 or less means a distributed delay; degree 0 adds point delays.
    The delay may be a symbol, such as ``"h"`` or ``"L/v"``. Results then assume that it is positive.

    >>> import bezout as bz
    >>> E = bz.PseudopolynomialRing(delay=1)
    >>> E("(1 - z)/s").degree()
    -1
    >>> E("(1 - z)/s^2")
    Traceback (most recent call last):
    bezout.proofs.errors.InputError: cannot read '(1 - z)/s^2': (-z + 1)/s^2 is not in ℰ: it has a pole at s = 0
    """

    _element_class = Pseudopolynomial

    def __repr__(self) -> str:
        parameters = f", parameters={', '.join(self._names_of_parameters)!r}" if self._names_of_parameters else ""
        return f"PseudopolynomialRing(delay={self._delay}{parameters})"

    def fraction_field(self) -> TransferField:
        return self._fraction_field

    @cached_property
    def _fraction_field(self) -> TransferField:
        return TransferField(self.delay(), self._names_of_parameters)

    def from_time_domain(self, points: Any = (), kernels: Any = ()) -> Element:
        """The operator with point delays ``{delay: gain}`` and integrals ``[(start, end, kernel in t), ...]``.

        >>> PseudopolynomialRing(delay=1).from_time_domain({2: 3}, [(0, 1, "exp(t)")])
        (3*s*z^2 - 3*z^2 - e*z + 1)/(s - 1)
        """
        return laplace_transform(self, points, kernels)

    def raw_divide(self, a: Formula, b: Formula) -> Formula | None:
        self._assume_nonzero(b)
        ratio = gcd.quotient_if_any(a, b)
        return ratio if ratio is not None and pole(ratio, self._delay) is None else None

    def _quotient(self, a: Formula, b: Formula) -> Formula:
        return gcd.quotient(a, b)

    def raw_unit(self, a: Formula) -> Formula:
        return normalizing_constant(a)

    def raw_gcd(self, a: Formula, b: Formula) -> Formula:
        assume_positive(self._delay)
        return gcd.gcd(a, b, self._delay)

    def raw_xgcd(self, a: Formula, b: Formula) -> tuple[Formula, Formula, Formula]:
        g = self.raw_gcd(a, b)
        g = gcd.quotient(g, self.raw_unit(g))
        x, y = gcd.quotient(a, g), gcd.quotient(b, g)
        if x.is_constant() or y.is_constant():
            return (g, gcd.quotient(ONE, x), ZERO) if x.is_constant() else (g, ZERO, gcd.quotient(ONE, y))
        return g, *gcd.cofactors(x, y, self._delay)

    def raw_kaplansky(self, a: Formula, b: Formula, c: Formula) -> tuple[Formula, Formula]:
        """Theorem 3. Each zero of a rules out one constant q at most, so p = 1 and a simple q will do."""
        for q in gcd.MULTIPLIERS:
            if self.element(a).gcd(self.element(b + c * q)).is_unit():
                return ONE, Formula.of(q)
        raise Undecided(f"no simple rational q makes {a} coprime to {b} + q*({c})")

    def raw_factor(self, a: Formula) -> list[tuple[Formula, int]]:
        return [(prime._raw, power) for prime, power in self.element(a).factor()]

    def _factorizations(self, elements: Sequence[Element], right_of: object, box: object) -> list[Factorization]:
        found = factorizations(elements, self._delay, region_of(right_of, box))
        return [powers._answering("prime factors", x, right_of, box) for powers, x in zip(found, elements)]

    def raw_random(self, rng: Random) -> Formula:
        terms = [ONE, S, Z, S * Z, (1 - Z) / S]
        return Formula.sum(term * rng.randint(-3, 3) for term in rng.sample(terms, rng.randint(1, 3)))

    def raw_degree(self, a: Formula) -> int:
        return expansion.degree(a)

    def leading_ring(self) -> Polynomials:
        return self.base_ring()["z"]

    def raw_leading_coefficient(self, a: Formula) -> Element:
        return self._in_z(trimmed(a.numerator(), 0).top(0) / trimmed(a.denominator(), 0).top(0))

    def term(self, coefficient: Any, degree: int) -> Element:
        power = expansion.made_entire(S ** _whole(degree, "the degree"), -degree, self._delay)
        return self(self.leading_ring()(coefficient)) * self.element(power)

    def _coefficient(self, a: Formula, power: int) -> Element:
        return Pseudopolynomial(self, a).expansion(power).get(power, self.leading_ring().zero())

    def _truncated(self, a: Formula, length: int) -> Formula:
        """The Taylor polynomial at s = 0."""
        limits.check_memory(length**2, "a Taylor polynomial of this degree")
        return Pseudopolynomial(self, a).interpolant(self.element(S**length))._raw if length and a else ZERO

    def _shifted(self, a: Formula, power: int) -> Formula:
        return (a - self._truncated(a, max(-power, 0))) * S**power

    def _is_irreducible(self, a: Formula) -> bool:
        """Each zero λ gives a factor s - λ, and only the powers of z have no zero."""
        x = self.element(a)
        if x.degree() == 1 and x.derivative().is_unit() or (x.degree() == 0 and x.normalized() == self.element(Z)):
            return True
        if a.parameters():
            raise self._lacks("factorization", "deciding irreducibility with parameters")
        return False

    def _embedding(self, source: Ring) -> RawMap | None:
        is_twin = isinstance(source, PseudopolynomialRing) and self._same_delay(source)
        return self._formula_map(source) if is_twin or _is_polynomial_source(source) else None

    def _from_formula(self, formula: Formula) -> Formula | None:
        if not self._knows(formula.parameters()):
            return None
        polynomial = as_polynomial(formula, 1)
        if polynomial is None:
            advance = formula.denominator().split(1).get(0) is None
            cause = "1/z is an advance, not a delay" if advance else "z in a denominator gives infinitely many poles"
            raise InputError(f"{formula} is not in ℰ: {cause}")
        factor = pole(polynomial, self._delay)
        if factor is not None:
            where = f"s = {S - factor}" if factor.degree(0) == 1 else f"a root of {factor}"
            raise InputError(f"{formula} is not in ℰ: it has a pole at {where}")
        return polynomial
