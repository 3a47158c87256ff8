"""FLINT's polynomials over QQ in s, z and a list of symbols: what formulas are fractions of."""

from __future__ import annotations

import functools
import math
import weakref
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz
from flint.utils.flint_exceptions import DomainError

from bezout.rings.formulas.towers import Terms, from_the_top, tower
from bezout.rings.limits import MAX_DEGREE, check_memory
from bezout.rings.locks import LOCK

if TYPE_CHECKING:
    from bezout.rings.formulas.formula import Formula, Symbol

# The number of terms from which shortcuts and caches pay.
LONG = 100
# To change scope, FLINT multiplies each term's exponents by a matrix. Beyond this size, rebuilding the terms is faster.
_MAX_MATRIX = 10_000

T = TypeVar("T")
Sum = TypeVar("Sum", "Formula", fmpq_mpoly)


class Relation(NamedTuple):
    """A monic polynomial in one variable of a scope. ``leads`` says that its top power comes first in FLINT's order."""

    variable: int
    degree: int
    polynomial: fmpq_mpoly
    leads: bool


class Scope:
    """The variables of a formula: s, z, then its symbols in a fixed order."""

    def __init__(self, symbols: tuple[Symbol, ...]) -> None:
        self.symbols = symbols
        self.index = {symbol: i + 2 for i, symbol in enumerate(symbols)}
        self.context = fmpq_mpoly_ctx.get(("x", len(symbols) + 2), "lex")
        self.one = self.context.constant(1)
        self.is_free = all(symbol.is_free for symbol in symbols)
        numbers = from_the_top(symbols)
        places, found = [self.index[x] for x in numbers], tower(numbers)
        self.is_field = found.is_field  # whether a reduced polynomial in the algebraic symbols is zero only formally
        self.relations = [self._relation(i, places, terms) for i, terms in zip(places, found.relations)]

    def _relation(self, index: int, places: list[int], terms: Terms) -> Relation:
        def spread(powers: tuple[int, ...]) -> tuple[int, ...]:
            at = dict(zip(places, powers))
            return tuple(at.get(i, 0) for i in range(len(self.symbols) + 2))

        polynomial = self.context.from_dict({spread(powers): c for powers, c in terms.items()})
        degree = int(polynomial.degrees()[index])
        return Relation(index, degree, polynomial, polynomial.monomial(0)[index] == degree)

    def univariate(self, polynomial: fmpq_poly, index: int) -> fmpq_mpoly:
        after = (0,) * (len(self.symbols) + 1 - index)
        return self.context.from_dict({(0,) * index + (k, *after): c for k, c in enumerate(polynomial.coeffs()) if c})

    def reduced(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        for index, degree, relation, leads in self.relations:
            if leads:
                polynomial %= relation
            else:
                power = self.context.gen(index) ** degree
                while not (high := polynomial // power).is_zero():
                    polynomial -= high * relation
        return polynomial


_scopes: weakref.WeakValueDictionary[tuple[Symbol, ...], Scope] = weakref.WeakValueDictionary()


def scope_of(symbols: tuple[Symbol, ...]) -> Scope:
    with LOCK:
        return _scopes.get(symbols) or _scopes.setdefault(symbols, Scope(symbols))


@functools.lru_cache(maxsize=512)
def union(*scopes: Scope) -> Scope:
    return scope_of(tuple(sorted({x for scope in scopes for x in scope.symbols}, key=lambda symbol: symbol.key)))


def spelled_terms(polynomial: fmpq_mpoly, spell: Callable[[int, int], T]) -> Iterator[tuple[str, list[T]]]:
    """Each term's coefficient as text, and the images of its (variable, exponent), each of which is asked for once.

    FLINT lists every exponent of a term, but its text holds only those that are not zero.
    """

    @functools.cache
    def image(power: str) -> T:
        variable, _, exponent = power[1:].partition("^")
        return spell(int(variable), int(fmpz(exponent or 1)))

    for term in polynomial.str().replace(" - ", " + -").split(" + ") if polynomial else ():
        factors = (term.replace("x", "1*x", 1) if term.startswith(("x", "-x")) else term).split("*")
        yield factors[0], list(map(image, factors[1:]))


def factored_terms(polynomial: fmpq_mpoly, spell: Callable[[int, int], T]) -> Iterator[tuple[fmpq, list[T]]]:
    """The same with the coefficients as numbers. Long ones take longer to write than the exponents take to list."""
    coefficients, image = polynomial.coeffs(), functools.cache(spell)
    bits = max((c.height_bits() for c in coefficients[:: 1 + len(coefficients) // 8]), default=0)
    if bits + 150 < 20 * polynomial.context().nvars():
        return zip(coefficients, (factors for _, factors in spelled_terms(polynomial, spell)), strict=True)
    return zip(coefficients, ([image(i, int(k)) for i, k in enumerate(powers) if k] for powers in polynomial.monoms()))


def summed(terms: list[Sum]) -> Sum:
    """The sum of at least one term, in pairs, so that each takes part in few additions."""
    while len(terms) > 1:
        terms = [a + b for a, b in zip(terms[::2], terms[1::2])] + terms[len(terms) // 2 * 2 :]
    return terms[0]


def moved(polynomial: fmpq_mpoly, source: Scope, target: Scope) -> fmpq_mpoly:
    """The polynomial in a scope that has the symbols that it holds."""
    if len(source.symbols) * len(target.symbols) <= _MAX_MATRIX:
        places = {0: 0, 1: 1} | {i: target.index[x] for x, i in source.index.items() if x in target.index}
        return polynomial.project_to_context(target.context, mapping=places)

    def power(i: int, k: int) -> fmpq_mpoly:
        return target.context.gen(i if i < 2 else target.index[source.symbols[i - 2]]) ** k

    terms = [math.prod(factors, start=target.one * c) for c, factors in factored_terms(polynomial, power)]
    return summed(terms or [0 * target.one])


def split(polynomial: fmpq_mpoly, index: int) -> dict[int, fmpq_mpoly]:
    """The nonzero coefficients of the powers of one variable."""
    variable, found = polynomial.context().gen(index), {}
    waiting = [(0, polynomial, int(polynomial.degrees()[index]))]
    while waiting:
        offset, part, degree = waiting.pop()
        if part.is_zero():
            continue
        if degree == 0:
            found[offset] = part
            continue
        half = (degree + 1) // 2
        high, low = divmod(part, variable**half)
        waiting += [(offset + half, high, degree - half), (offset, low, half - 1)]
    return found


def conjugate_cofactor(polynomial: fmpq_mpoly, relation: Relation, scope: Scope) -> fmpq_mpoly:
    """The product of the other conjugates in one algebraic symbol, up to sign (Faddeev and LeVerrier)."""
    index, degree, zero = relation.variable, relation.degree, 0 * scope.one
    terms, traces = split(relation.polynomial, index), [scope.one * degree]
    for k in range(1, degree):
        earlier = sum(terms.get(degree - i, zero) * traces[k - i] for i in range(1, k))
        traces.append(scope.reduced(-k * terms.get(degree - k, zero) - earlier))
    cofactor = scope.one
    for k in range(1, degree):
        product = scope.reduced(cofactor * polynomial)
        cofactor = product - sum((c * traces[i] for i, c in split(product, index).items()), zero) / k
    return cofactor


def exact_quotient(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly | None:
    try:
        return a / b
    except DomainError:
        return None


def _symbols_in(polynomial: fmpq_mpoly) -> list[int]:
    return [i for i, degree in enumerate(polynomial.degrees()) if i >= 2 and degree > 0]


def _last_derivative(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """Differentiate by symbols until none is left. What is nonzero stays so."""
    while used := _symbols_in(polynomial):
        polynomial = polynomial.derivative(used[0])
    return polynomial


def formal_gcd(num: fmpq_mpoly, den: fmpq_mpoly) -> fmpq_mpoly:
    """FLINT's gcd is slow in many variables. If the denominator has no symbols, the gcd divides derivatives by them.

    A sample of those usually leaves nothing. After that, each derivative of a remainder removes a factor.
    """
    if min(len(num), len(den)) > 1 and max(num.total_degree(), den.total_degree()) > MAX_DEGREE:
        check_memory(8 * int(max(*num.degrees(), *den.degrees())), "cancelling a fraction of this degree")
    if not den.is_constant() and num.degrees()[1] > LONG and den.degrees()[1] == 0:  # FLINT's cost follows the degree
        for part in split(num, 1).values():
            den = den if den.is_one() else formal_gcd(part, den)
        return den
    if len(num) <= LONG or den.is_constant() or _symbols_in(den) or not (used := _symbols_in(num)):
        return num.gcd(den)
    for index in used[:: max(1, len(used) // 8)]:
        if (den := den.gcd(_last_derivative(num.derivative(index)))).is_one():
            return den
    while not den.is_one() and not (rest := num % den).is_zero():
        den = den.gcd(_last_derivative(rest))
    return den
