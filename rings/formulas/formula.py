"""Formulas: fractions of polynomials over QQ in s, z and symbols.

One type carries constants, polynomials, pseudopolynomials and transfer functions. Everything here is formal: a formula
that is not plainly zero may still be zero through the definitions of its symbols, which is for `decide` to say.
"""

from __future__ import annotations

import itertools
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, Self

from flint import acb, ctx, fmpq, fmpq_mpoly, fmpq_poly

from bezout.proofs.errors import DivisionByZero
from bezout.rings import printing
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.scopes import (
    LONG,
    Scope,
    conjugate_cofactor,
    factored_terms,
    formal_gcd,
    moved,
    scope_of,
    spelled_terms,
    split,
    summed,
    union,
)
from bezout.rings.limits import MAX_DEGREE, check_memory
from bezout.rings.locks import LOCK

_symbols: weakref.WeakValueDictionary[tuple[int, str], Any] = weakref.WeakValueDictionary()
MAX_DEGREE_TO_RATIONALIZE = 12
_MAX_TERMS_TO_RATIONALIZE, _MAX_PRODUCT_TO_RATIONALIZE = 12, 20_000
# Moving a polynomial to another scope costs its length times the sizes of both scopes.
_MAX_MOVING_COST = 200_000


class Symbol:
    """A named constant with a definition. Equal definitions give the same object, in any process."""

    rank: ClassVar[int]
    key: tuple[int, str]
    is_real: bool = True
    rests_on_roots: bool = False  # whether it is a `Root`, or a coefficient of an interpolant at such roots
    is_opaque: bool = False  # whether it has no closed form to print
    is_free: bool = False  # whether it provably satisfies no relation with other free symbols beyond `relation`
    relation: fmpq_poly | None = None  # the monic minimal polynomial, for an algebraic number
    parameters: frozenset[str] = frozenset()
    _cached: tuple[int, Any] = (0, None)

    def interned(self, name: str) -> Self:
        self.key = (self.rank, name)
        with LOCK:
            return _symbols.setdefault(self.key, self)

    def ball(self) -> acb:
        """An enclosure at the working precision. A parameter stands at a fixed sample value."""
        if self._cached[0] < ctx.prec:
            self._cached = (ctx.prec, self._enclose())
        return self._cached[1]

    def _enclose(self) -> acb:
        raise NotImplementedError

    def mapped(self, image: Callable[[Formula], Formula]) -> Symbol:
        """The symbol whose definition has the images of the formulas in this one's."""
        raise NotImplementedError

    def mirrored(self, conjugate: Callable[[Formula], Formula]) -> Formula:
        """The conjugate of a symbol that formulas define."""
        return self.mapped(conjugate).formula()

    def roots_of(self, f: Formula) -> list[Formula] | None:
        """The roots of a squarefree polynomial in s that holds this symbol, if its definition shows them."""
        return None

    def text(self, exponent: int = 1) -> str:
        return printing.power(self.key[1], exponent)

    def formula(self) -> Formula:
        scope = scope_of((self,))
        return Formula(scope.context.gen(2), scope.one, scope)


def _has_costly_conjugates(num: fmpq_mpoly, den: fmpq_mpoly, scope: Scope) -> bool:
    """Whether a long sum with transcendental constants is the denominator of a function of s, or of a long formula."""
    if len(den) <= _MAX_TERMS_TO_RATIONALIZE or scope.is_free:
        return False
    s, z, *degrees = (den / den.term_content()).degrees()
    is_costly = z == 0 and (s > 0 or len(num) * len(den) > _MAX_PRODUCT_TO_RATIONALIZE)
    return is_costly and any(k > 0 and not (x.is_free or x.relation) for x, k in zip(scope.symbols, degrees))


def _rationalized(num: fmpq_mpoly, den: fmpq_mpoly, scope: Scope) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Clear the algebraic symbols from a denominator, unless it is long or a conjugate of it might vanish."""
    top, bottom = num, den
    if _has_costly_conjugates(num, den, scope):
        return num, den
    for relation in scope.relations:
        if bottom.degrees()[relation.variable] > 0 and relation.degree <= MAX_DEGREE_TO_RATIONALIZE:
            cofactor = conjugate_cofactor(bottom, relation, scope)
            top, bottom = scope.reduced(top * cofactor), scope.reduced(bottom * cofactor)
    if bottom is not den and not scope.is_free:
        with working_precision(256):
            if Formula(bottom, scope.one, scope).ball().contains(0):
                return num, den
    return top, bottom


def _rebuilt(symbols: tuple[Symbol, ...], *parts: dict[tuple[int, ...], fmpq]) -> Formula:
    """Unpickle. The symbols keep their order, since their keys come from their definitions."""
    scope = scope_of(symbols)
    num, den = map(scope.context.from_dict, parts)
    return Formula(num, den, scope)


class Formula:
    """num/den in lowest terms, with den monic. Variable 0 is s and variable 1 is z. ``==`` compares formally."""

    __slots__ = ("_enclosed", "_symbols", "den", "known_nonzero", "num", "scope")
    _enclosed: dict[int, dict[tuple[int, int], acb]]  # by precision, and only for a long formula
    _symbols: tuple[Symbol, ...]

    def __init__(self, num: fmpq_mpoly, den: fmpq_mpoly, scope: Scope) -> None:
        self.num, self.den, self.scope, self.known_nonzero = num, den, scope, False

    @staticmethod
    def of(value: Any) -> Formula:
        return value if type(value) is Formula else Formula(_PLAIN.context.constant(value), _PLAIN.one, _PLAIN)

    @staticmethod
    def fraction(num: fmpq_mpoly, den: fmpq_mpoly, scope: Scope) -> Formula:
        if scope.relations:
            num, den = scope.reduced(num), scope.reduced(den)
        if den.is_zero():
            raise DivisionByZero("division by zero")
        if not den.is_constant():
            if scope.relations:
                num, den = _rationalized(num, den, scope)
            common = formal_gcd(num, den)
            if not common.is_one():
                num, den = num / common, den / common
        lead = den.leading_coefficient()
        return Formula(num, den, scope) if lead == 1 else Formula(num / lead, den / lead, scope)

    @staticmethod
    def from_flint(polynomial: fmpq_poly, variable: int) -> Formula:
        return Formula(_PLAIN.univariate(polynomial, variable), _PLAIN.one, _PLAIN)

    @staticmethod
    def sum(terms: Iterable[Formula]) -> Formula:
        return summed(list(terms) or [ZERO])

    @staticmethod
    def together(values: Sequence[Formula]) -> list[Formula]:
        """The formulas in one scope, so that later arithmetic among them need not move them again."""
        scope = union(*dict.fromkeys(value.scope for value in values))
        return [value.within(scope) for value in values]

    @staticmethod
    def linear(symbols: Sequence[Symbol]) -> Formula:
        """The polynomial in s with these coefficients, from the constant up. They are in the order of their keys."""
        scope = scope_of(tuple(symbols))
        s, _, *generators = scope.context.gens()
        return Formula(sum((c * s**k for k, c in enumerate(generators)), 0 * s), scope.one, scope)

    def to_flint(self, variable: int) -> fmpq_poly | None:
        """This formula as a polynomial over QQ in one variable, if it is one."""
        degrees = self.num.degrees()
        if not self.den.is_one() or any(d > 0 for i, d in enumerate(degrees) if i != variable):
            return None
        check_memory(8 * int(degrees[variable]), "a polynomial of this degree")
        coefficients = [fmpq(0)] * (int(degrees[variable]) + 1)
        for exponents, c in self.num.terms():
            coefficients[int(exponents[variable])] = c
        return fmpq_poly(coefficients)

    def __reduce__(self) -> tuple[Any, ...]:
        lean = self.lean()
        parts = ({tuple(map(int, powers)): c for powers, c in part.terms()} for part in (lean.num, lean.den))
        return _rebuilt, (lean.scope.symbols, *parts)

    # Scopes

    def within(self, scope: Scope) -> Formula:
        if scope is self.scope:
            return self
        den = scope.one if self.den.is_one() else moved(self.den, self.scope, scope)
        return Formula(moved(self.num, self.scope, scope), den, scope)

    def beside(self, other: Any) -> tuple[Formula, Formula]:
        """Both formulas in one scope."""
        if type(other) is not Formula:
            return self, self.polynomial(self.scope.context.constant(other))
        if other.scope is self.scope:
            return self, other
        scope = union(self.scope, other.scope)
        return self.within(scope), other.within(scope)

    def symbols(self) -> tuple[Symbol, ...]:
        """The symbols that occur."""
        if not self.scope.symbols:
            return ()
        if not hasattr(self, "_symbols"):
            used = zip(self.scope.symbols, self.num.degrees()[2:], self.den.degrees()[2:])
            self._symbols = tuple(symbol for symbol, above, below in used if above > 0 or below > 0)
        return self._symbols

    def lean(self) -> Formula:
        """The same formula in the smallest scope, unless moving it there costs more than that is likely to save."""
        symbols = self.symbols()
        if len(self.num) * len(symbols) * len(self.scope.symbols) > _MAX_MOVING_COST:
            return self
        return self.within(scope_of(symbols))

    def minimal(self) -> Formula:
        """The same formula in the smallest scope."""
        return self.within(scope_of(self.symbols()))

    def key(self) -> str:
        """Text that identifies the formula."""
        lean = self.minimal()
        return f"{[symbol.key for symbol in lean.scope.symbols]}{lean.num}/{lean.den}"

    def parameters(self) -> frozenset[str]:
        return frozenset().union(*(symbol.parameters for symbol in self.symbols()))

    def is_free(self) -> bool:
        """Whether formal answers about this formula are the true ones."""
        return self.scope.is_free or all(symbol.is_free for symbol in self.symbols())

    def has_only_parameters(self) -> bool:
        return all(symbol.is_free and symbol.parameters for symbol in self.symbols())

    def has_algebraic_numbers(self) -> bool:
        return bool(self.scope.relations) and any(symbol.relation is not None for symbol in self.symbols())

    def rests_on_roots(self) -> bool:
        return any(symbol.rests_on_roots for symbol in self.symbols())

    def evident_roots(self) -> list[Formula] | None:
        """Those of a squarefree polynomial in s that was made from its roots."""
        return self.symbols()[-1].roots_of(self) if self.rests_on_roots() else None

    def is_plainly_real(self) -> bool:
        return all(symbol.is_real for symbol in self.symbols())

    # Arithmetic

    def __add__(self, other: Any) -> Formula:
        a, b = self.beside(other)
        if not a or not b:
            return a or b
        if a.den.is_one() and b.den.is_one():
            return Formula(a.num + b.num, a.den, a.scope)
        if a.den.is_one() or b.den.is_one():
            return Formula(a.num * b.den + b.num * a.den, a.den * b.den, a.scope)._tidy()
        if a.den == b.den:
            return Formula.fraction(a.num + b.num, a.den, a.scope)
        common = a.den.gcd(b.den)
        left, right = a.den / common, b.den / common
        return Formula.fraction(a.num * right + b.num * left, left * b.den, a.scope)

    def _tidy(self) -> Formula:
        if self.scope.relations and not self.den.is_one():
            return Formula.fraction(self.num, self.den, self.scope)
        return self

    def __neg__(self) -> Formula:
        return Formula(-self.num, self.den, self.scope)

    def __sub__(self, other: Any) -> Formula:
        return self + -other

    def __rsub__(self, other: Any) -> Formula:
        return -self + other

    def __mul__(self, other: Any) -> Formula:
        a, b = self.beside(other)
        if a.den.is_one() and b.den.is_one():
            return Formula(a.scope.reduced(a.num * b.num), a.den, a.scope)
        one, two = formal_gcd(a.num, b.den), formal_gcd(b.num, a.den)
        return Formula((a.num / one) * (b.num / two), (a.den / two) * (b.den / one), a.scope)._tidy()._reduced()

    def _reduced(self) -> Formula:
        return Formula(self.scope.reduced(self.num), self.den, self.scope) if self.scope.relations else self

    def __truediv__(self, other: Any) -> Formula:
        """The caller answers for a divisor that is zero without being plainly so."""
        a, b = self.beside(other)
        if a.scope.relations or b.num.is_zero():
            return Formula.fraction(a.num * b.den, a.den * b.num, a.scope)
        lead = b.num.leading_coefficient()
        return a * Formula(b.den / lead, b.num / lead, a.scope)

    def __rtruediv__(self, other: Any) -> Formula:
        return Formula.of(other) / self

    __radd__ = __add__
    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> Formula:
        if exponent < 0:
            return (1 / self) ** -exponent
        if not self.scope.relations or exponent == 0:
            return Formula(self.num**exponent, self.den**exponent, self.scope)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __eq__(self, other: object) -> bool:
        a, b = self.beside(other)
        return a.num == b.num and a.den == b.den

    def __hash__(self) -> int:
        return hash(self.key())

    # Parts

    def polynomial(self, value: fmpq_mpoly) -> Formula:
        """A polynomial of this formula's scope, as a formula."""
        return Formula(value, self.scope.one, self.scope)

    def numerator(self) -> Formula:
        return self.polynomial(self.num)

    def denominator(self) -> Formula:
        return self.polynomial(self.den)

    def degree(self, variable: int) -> int:
        """The formal degree of the numerator; -1 for zero."""
        return int(self.num.degrees()[variable])

    def divides_by(self, variable: int) -> bool:
        """Whether the variable occurs in the denominator."""
        return not self.den.is_one() and self.den.degrees()[variable] > 0

    def is_constant(self) -> bool:
        return max(*self.num.degrees()[:2], *self.den.degrees()[:2]) <= 0

    def rational(self) -> fmpq | None:
        """The value, if it is plainly rational."""
        if not self.num.is_constant() or not self.den.is_one():
            return None
        return self.num.leading_coefficient() if self else fmpq(0)

    def split(self, variable: int | Symbol) -> dict[int, Formula]:
        """The numerator's coefficients in one variable, each over the denominator."""
        index = variable if isinstance(variable, int) else self.scope.index.get(variable)
        if index is None:
            return {0: self} if self else {}
        return {k: Formula.fraction(c, self.den, self.scope) for k, c in split(self.num, index).items()}

    def by_powers(self, variables: Sequence[int | Symbol]) -> Iterator[tuple[tuple[int, ...], Formula]]:
        """The numerator's coefficients in several variables, each after its exponents."""
        places = [x if isinstance(x, int) else self.scope.index[x] for x in variables]
        waiting: list[tuple[tuple[int, ...], fmpq_mpoly]] = [((), self.num)] if self else []
        while waiting:
            outer, part = waiting.pop()
            degrees = part.degrees()
            outer += tuple(itertools.takewhile(lambda k: k == 0, (int(degrees[i]) for i in places[len(outer) :])))
            if len(outer) == len(places):
                yield outer, self.polynomial(part).lean()
            else:
                waiting += [((*outer, k), c) for k, c in sorted(split(part, places[len(outer)]).items())]

    def top(self, variable: int) -> Formula:
        """The coefficient of the numerator's highest power of one variable, over the denominator."""
        power = self.scope.context.gen(variable) ** max(0, self.degree(variable))
        return Formula.fraction(self.num // power, self.den, self.scope)

    def resultant(self, other: Formula, variable: int) -> Formula:
        """Of the numerators."""
        a, b = self.beside(other)
        return a.polynomial(a.scope.reduced(a.num.resultant(b.num, variable)))

    def norm(self) -> Formula:
        """The product of the numerator's conjugates in each algebraic symbol."""
        product = self.num
        for index, _, relation, _ in self.scope.relations:
            if product.degrees()[index] > 0:
                product = self.scope.reduced(product.resultant(relation, index))
        return self.polynomial(product).lean()

    def derivative(self, variable: int) -> Formula:
        num, den = self.num, self.den
        if not self.divides_by(variable):
            return Formula.fraction(num.derivative(variable), den, self.scope)
        return Formula.fraction(num.derivative(variable) * den - num * den.derivative(variable), den * den, self.scope)

    def substitute(self, values: Mapping[Any, Formula]) -> Formula:
        """Replace variables (0 or 1) and symbols, all at once."""
        scope = self.scope
        indexed = [(x if isinstance(x, int) else scope.index.get(x), value) for x, value in values.items()]
        numbers = {i: c for i, value in indexed if i is not None and (c := value.rational()) is not None}
        others = [(i, value) for i, value in indexed if i is not None and i not in numbers]
        if numbers and max(self.num.total_degree(), self.den.total_degree()) > MAX_DEGREE:
            degrees = list(map(max, self.num.degrees(), self.den.degrees()))
            growing = (int(degrees[i]) * c.height_bits() for i, c in numbers.items() if c.height_bits() > 1)
            check_memory(sum(growing), "the value of this power")

        parts = (self.polynomial(part.subs(numbers) if numbers else part) for part in (self.num, self.den))
        above, below, *images = Formula.together([*parts, *(value for _, value in others)])
        places = [i if i < 2 else above.scope.index[scope.symbols[i - 2]] for i, _ in others]

        def replaced(polynomial: fmpq_mpoly, start: int) -> Formula:
            degrees = polynomial.degrees()
            start = next((k for k in range(start, len(places)) if degrees[places[k]] > 0), len(places))
            if start == len(places):
                return above.polynomial(polynomial)
            value, total, previous = images[start], ZERO, None
            for power, c in sorted(split(polynomial, places[start]).items(), reverse=True):
                inner = replaced(c, start + 1)
                total, previous = (inner if previous is None else total * value ** (previous - power) + inner), power
            return total * value**previous if previous else total

        num, den = replaced(above.num, 0), replaced(below.num, 0)
        return (num / den).lean()

    # Numbers and text

    def ball_terms(self) -> dict[tuple[int, int], acb]:
        """Enclosures of the numerator's coefficients, by the powers of s and z."""
        if len(self.num) <= LONG:
            return self._ball_terms()
        if not hasattr(self, "_enclosed"):
            self._enclosed = {}
        if ctx.prec not in self._enclosed:
            self._enclosed[ctx.prec] = self._ball_terms()
        return self._enclosed[ctx.prec]

    def _ball_terms(self) -> dict[tuple[int, int], acb]:
        symbols, terms = self.scope.symbols, dict[tuple[int, int], acb]()
        if not symbols:
            return {(int(i), int(j)): acb(c) for (i, j), c in self.num.terms()}

        def enclosed(i: int, k: int) -> tuple[int, int, acb | None]:
            return i, k, None if i < 2 else symbols[i - 2].ball() ** k

        for c, factors in factored_terms(self.num, enclosed):
            value, powers = acb(c), [0, 0]
            for i, k, ball in factors:
                if ball is None:
                    powers[i] = k
                else:
                    value *= ball
            place = powers[0], powers[1]
            terms[place] = terms[place] + value if place in terms else value
        return terms

    def ball(self) -> acb:
        """An enclosure at the working precision, with s and z at fixed sample values."""
        s, z = acb(SAMPLE[0]), acb(SAMPLE[1])
        value = sum((c * s**i * z**j if i or j else c for (i, j), c in self.ball_terms().items()), acb(0))
        return value if self.den.is_one() else value / self.denominator().ball()

    def written_terms(self, spell: Callable[[int | Symbol, int], str]) -> Iterator[tuple[str, list[str], list[str]]]:
        """The numerator's terms: a rational, and the text of the powers of its symbols and of s and z (0 and 1)."""
        variables: list[int | Symbol] = [0, 1, *self.scope.symbols]
        for c, factors in spelled_terms(self.num, lambda i, k: (i < 2, spell(variables[i], k))):
            yield c, [text for is_variable, text in factors if not is_variable], [text for x, text in factors[:2] if x]

    def __repr__(self) -> str:
        def spell(x: int | Symbol, k: int) -> str:
            return printing.power("sz"[x], k) if isinstance(x, int) else x.text(k)

        if (value := self.rational()) is not None:
            return str(value)
        terms = (part.written_terms(spell) for part in (self.numerator(), self.denominator()))
        sums = (printing.signed_sum(printing.multiple(c, "*".join(a + b)) for c, a, b in part) for part in terms)
        return printing.quotient(*sums)


_PLAIN = scope_of(())
SAMPLE = (fmpq(7919, 6101), fmpq(5303, 5297))
ZERO, ONE = Formula.of(0), Formula.of(1)
S, Z = (Formula(generator, _PLAIN.one, _PLAIN) for generator in _PLAIN.context.gens())
VARIABLES = {"s": S, "z": Z}
