"""Several algebraic numbers as a tower of fields: each has its minimal polynomial over the field of those before it.

Reducing by the polynomials over QQ alone would leave (2^(1/4))² - √2 as it is, a hidden zero and a zero divisor.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from flint import acb, fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from bezout.rings.formulas.precision import working_precision

if TYPE_CHECKING:
    from bezout.rings.formulas.formula import Symbol

Terms = dict[tuple[int, ...], fmpq]

_MAX_DIMENSION = 100


class Tower(NamedTuple):
    """Monic relations, the last number's first, with exponents in that order too. They make a field if ``is_field``."""

    relations: tuple[Terms, ...]
    is_field: bool


def _over_rationals(symbol: Symbol) -> fmpq_poly:
    assert symbol.relation is not None
    return symbol.relation


def from_the_top(symbols: Sequence[Symbol]) -> tuple[Symbol, ...]:
    """The algebraic symbols. Real and simple ones come last, so that they are never written in terms of others."""
    numbers = (x for x in symbols if x.relation is not None)
    return tuple(sorted(numbers, key=lambda x: (x.is_real, x.is_free, -_over_rationals(x).degree())))


@functools.lru_cache(maxsize=256)
def tower(numbers: tuple[Symbol, ...]) -> Tower:
    """Above a joint degree of `_MAX_DIMENSION`, a number keeps its polynomial over QQ."""
    if not numbers:
        return Tower((), True)
    below, zeros = tower(numbers[1:]), (0,) * (len(numbers) - 1)
    own = {(k, *zeros): c for k, c in enumerate(_over_rationals(numbers[0]).coeffs()) if c}
    relations = (own, *({(0, *powers): c for powers, c in terms.items()} for terms in below.relations))
    if len(numbers) == 1 or all(x.is_free for x in numbers):
        return Tower(relations, True)
    degrees = [max(terms)[i] for i, terms in enumerate(relations)]
    if not below.is_field or math.prod(degrees) > _MAX_DIMENSION:
        return Tower(relations, False)
    return Tower((_minimal_relation(numbers, relations, degrees) or own, *relations[1:]), True)


def _minimal_relation(numbers: Sequence[Symbol], relations: Sequence[Terms], degrees: Sequence[int]) -> Terms | None:
    """The factor of the first relation that holds, or None if it is irreducible (Trager).

    The relations define a product of fields. Each belongs to one factor of the polynomial of a primitive element, and
    that factor generates the ideal of all that is zero there.
    """
    context = fmpq_mpoly_ctx.get(("x", len(numbers)), "lex")
    moduli = [context.from_dict(terms) for terms in relations]
    basis = sorted(itertools.product(*map(range, degrees)), reverse=True)

    def reduced(x: fmpq_mpoly) -> fmpq_mpoly:
        return functools.reduce(lambda rest, modulus: rest % modulus, moduli, x)

    def multiples(x: fmpq_mpoly) -> fmpq_mat:
        rows = (reduced(x * context.term(1, powers)).to_dict() for powers in basis)
        return fmpq_mat([[row.get(powers, 0) for powers in basis] for row in rows])

    for base in itertools.count(2):
        weights = [base**k for k in range(len(numbers))]
        primitive = sum((x * w for x, w in zip(context.gens(), weights)), context.constant(0))
        factors = multiples(primitive).charpoly().factor()[1]
        if all(power == 1 for _, power in factors):
            break
    if len(factors) == 1:
        return None
    candidates, precision = [f for f, _ in factors], 64
    while len(candidates) > 1:
        with working_precision(precision):
            value = sum((x.ball() * w for x, w in zip(numbers, weights)), acb(0))
            candidates = [f for f in candidates if f.numer()(value).contains(0)]
        precision *= 2
    zero = context.constant(0)
    for c in reversed(candidates[0].coeffs()):
        zero = reduced(zero * primitive + c)
    echelon, rank = multiples(zero).rref()
    return {powers: c for j, powers in enumerate(basis) if (c := echelon[rank - 1, j])}
