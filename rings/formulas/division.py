"""Formulas as polynomials in one variable (0 for s, 1 for z), over the field of everything else.

Leading coefficients are decided exactly, so a relation hidden in the constants cannot mislead these.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterable

from flint import acb, acb_mat, fmpq_mpoly

from bezout.proofs.assumptions import is_collecting
from bezout.rings.formulas.decide import assume_nonzero, is_zero, tidied
from bezout.rings.formulas.formula import ONE, SAMPLE, ZERO, Formula, S, Z
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.scopes import exact_quotient

_MAX_SYLVESTER = 200
_MAX_TERMS_TO_FACTOR = 150
_FEW_PARTS = 20


def trimmed(x: Formula, variable: int) -> Formula:
    """x without leading terms that are zero, so that its formal degree is the true one."""
    while x and not x.scope.is_free and is_zero(x.numerator().top(variable)):
        x = Formula.fraction(x.num % x.scope.context.gen(variable) ** x.degree(variable), x.den, x.scope)
    return x


def _without_zero_tail(x: Formula, variable: int) -> Formula:
    """A polynomial without its lowest terms that are zero, so that it shows the power of the variable that it holds."""
    for power, c in [] if x.is_free() else sorted(x.split(variable).items()):
        if tidied(c):
            break
        x -= c * (S, Z)[variable] ** power
    return x


def leading_constant(x: Formula) -> Formula:
    """The coefficient of the highest power of z in the coefficient of the highest power of s, in the nonzero x."""
    above, below = (trimmed(trimmed(part, 0).top(0), 1).top(1) for part in (x.numerator(), x.denominator()))
    return (above / below).lean()


def normalizing_constant(x: Formula) -> Formula:
    """The same for the lowest power of z. Dividing by it gives the preferred associate in ℰ: 1 - z, not z - 1."""
    lead = trimmed(x.numerator(), 0).top(0) / trimmed(x.denominator(), 0).top(0)
    return next(c for _, c in sorted(lead.split(1).items()) if not is_zero(c)).lean()


def divide(a: Formula, b: Formula, variable: int) -> tuple[Formula, Formula]:
    """Quotient and remainder, for a nonzero b. Neither denominator holds the variable."""
    a, b = a.beside(trimmed(b, variable))
    lead, degree = b.numerator().top(variable), b.degree(variable)
    if lead.rational() is not None and (variable == 0 or b.degree(0) <= 0):  # the leading term leads in FLINT's order
        parts = divmod(a.num, b.num)
        quotient, remainder = (Formula.fraction(part, a.den, a.scope) for part in parts)
        return quotient * b.denominator(), remainder
    if variable == 0 and a.scope.relations and lead.is_constant() and not lead.has_algebraic_numbers():
        scale = lead.num ** max(0, a.degree(0) - degree + 1)  # a pseudo-division, to reduce and cancel only once
        quotient, remainder = (Formula.fraction(part, a.den * scale, a.scope) for part in divmod(a.num * scale, b.num))
        return quotient * b.denominator(), remainder
    lead, terms = b.top(variable), []
    while a.degree(variable) >= degree:
        term = a.top(variable) / lead * (S, Z)[variable] ** (a.degree(variable) - degree)
        terms.append(term)
        highest, a = a.degree(variable), a - term * b
        if a.degree(variable) >= highest:  # it cancels, though not formally
            a = Formula.fraction(a.num % a.scope.context.gen(variable) ** highest, a.den, a.scope)
    return Formula.sum(terms), a


def is_formal_multiple(a: Formula, b: Formula) -> bool:
    """Whether the numerator of the nonzero b divides that of a. Unlike a remainder, a refusal comes early."""
    a, b = a.beside(b)
    return exact_quotient(a.num, b.num) is not None


def as_polynomial(x: Formula, variable: int) -> Formula | None:
    """x with a denominator that is free of the variable, if it has such a form."""
    if not x.divides_by(variable):
        return x
    if x.is_free():
        return None
    quotient, remainder = divide(x.numerator(), x.denominator(), variable)
    return quotient if is_zero(remainder) else None


def coefficients_in(x: Formula, variable: int) -> dict[int, Formula] | None:
    polynomial = as_polynomial(x, variable)
    return None if polynomial is None else {k: c.lean() for k, c in polynomial.split(variable).items()}


def common_denominator(values: Iterable[Formula]) -> Formula:
    common = ONE
    for value in values:
        if not value.den.is_one():
            common, den = common.beside(value.denominator().minimal())
            common = common.polynomial(common.num * (den.num / den.num.gcd(common.num)))
    return common.lean()


def euclid(a: Formula, b: Formula, variable: int, cofactors: bool = True) -> tuple[Formula, Formula, Formula]:
    """(g, u, v) with u*a + v*b = g, the monic gcd of the nonzero a and b. u and v are 0 unless asked for."""
    previous, current = (trimmed(a, variable), ONE if cofactors else ZERO), (trimmed(b, variable), ZERO)
    while current[0]:
        lead = current[0].top(variable)
        assume_nonzero(leading_constant(lead))
        current = (current[0] / lead, current[1] / lead)
        quotient, remainder = divide(previous[0], current[0], variable)
        remainder = trimmed(remainder, variable)
        previous, current = current, (remainder, previous[1] - quotient * current[1] if remainder else ZERO)
    g, u = previous
    return g, u, divide(g - u * a, b, variable)[0] if cofactors else ZERO


def _has_regular_sylvester(a: Formula, b: Formula, variable: int) -> bool:
    """True only if a ball shows that the resultant is not zero. Powers of the variable count in steps."""
    step = math.gcd(*(int(x.num.deflation()[1][variable]) for x in (a, b) if x.degree(variable) > 0)) or 1
    m, n = a.degree(variable) // step, b.degree(variable) // step
    if m + n > _MAX_SYLVESTER:
        return False
    for precision in (128, 1024):
        with working_precision(precision):
            sylvester = acb_mat(m + n, m + n)
            for x, rows, first in ((a, n, 0), (b, m, n)):
                coefficients: dict[int, acb] = {}
                for powers, c in x.ball_terms().items():
                    k = powers[variable] // step
                    coefficients[k] = coefficients.get(k, 0) + c * acb(SAMPLE[1 - variable]) ** powers[1 - variable]
                for row, (k, c) in itertools.product(range(rows), coefficients.items()):
                    sylvester[first + row, row + k] = c
            if not sylvester.det().contains(0):
                return True
    return False


def _span_every_delay(a: Formula, b: Formula) -> bool:
    """True only if 1 and every other power of z that occurs is a combination of the coefficients in s."""
    with working_precision(256):
        terms = {(side, i, j): c for side, x in enumerate((a, b)) for (i, j), c in x.ball_terms().items()}
        rows, columns = sorted({key[:2] for key in terms}), sorted({0, *(key[2] for key in terms)})
        if len(columns) > len(rows):
            return False
        M = acb_mat([[terms.get((*row, j), 0) for j in columns] for row in rows])
        return not (M.conjugate().transpose() * M).det().contains(0)


def seem_coprime(a: Formula, b: Formula, variable: int) -> bool:
    """True only if balls show that the numerators share no factor that holds the variable.

    With long delays the resultant in s is the smaller. It leaves factors in z alone, which divide each coefficient.
    """
    is_sparse = variable == 1 and a.degree(1) + b.degree(1) > 2 * (a.degree(0) + b.degree(0)) > 0
    if is_sparse and _span_every_delay(a, b) and _has_regular_sylvester(a, b, 0):
        return True
    return _has_regular_sylvester(a, b, variable)


def common_factor(a: Formula, b: Formula, variable: int) -> Formula:
    """A gcd of nonzero polynomials. It also holds whatever factor they formally share in the other variable."""
    a, b = trimmed(a, variable).numerator().beside(trimmed(b, variable).numerator())
    formal = a.polynomial(a.num.gcd(b.num))
    a, b = a / formal, b / formal
    if min(a.degree(variable), b.degree(variable)) == 0 or not (a.symbols() or b.symbols()):
        return formal
    if not (a.parameters() or b.parameters()) and seem_coprime(a, b, variable):
        return formal
    if (lighter := [_without_zero_tail(x, variable) for x in (a, b)]) != [a, b]:
        return formal * common_factor(lighter[0], lighter[1], variable)
    return formal * euclid(a, b, variable, cofactors=False)[0].numerator()


def monic(f: Formula) -> Formula:
    lead = f.top(0)
    assume_nonzero(lead)
    return (f / lead).lean()


def formal_factors(d: Formula) -> list[tuple[fmpq_mpoly, int]]:
    """Irreducible factors, except that a long one in constants is only squarefree: factoring it could take minutes."""
    if d.is_free() or len(d.num) <= _MAX_TERMS_TO_FACTOR:
        return list(d.num.factor()[1])
    factors = []
    for part, power in d.num.factor_squarefree()[1]:
        is_cheap = len(part) <= _MAX_TERMS_TO_FACTOR or d.polynomial(part).is_free()
        factors += [(f, power) for f, _ in (part.factor()[1] if is_cheap else [(part, 1)])]
    return factors


def as_written_in(d: Formula, f: Formula) -> Formula:
    """A constant multiple of the monic f without fractions: a formal factor of d, if one is such a multiple."""
    factors = (d.polynomial(g) for g, _ in (formal_factors(d) if f.has_algebraic_numbers() else ()))
    return next((g for g in factors if g.degree(0) == f.degree(0) and not g - f * g.top(0)), f.numerator())


def shared_with_coefficients(d: Formula, n: Formula) -> Formula:
    """The monic gcd of d(s) and the coefficients of n, as a polynomial in z and the transcendentals that d lacks."""
    outer = [x for x in n.symbols() if x.relation is None and x not in d.symbols()]
    for _, part in n.by_powers([1, *outer]):
        part = divide(part, d, 0)[1]
        if not is_zero(part):
            d = common_factor(d, part, 0)
            if d.degree(0) == 0:
                return ONE
    return monic(d)


def _algebraic_content(f: Formula) -> Formula:
    """The factor over the number field of a polynomial in s that holds transcendental constants too, or 1."""
    others = [x for x in f.symbols() if x.relation is None]
    if f.degree(0) < 2 or not others or not f.has_algebraic_numbers() or f.parameters():
        return ONE
    parts = (trimmed(part, 0) for _, part in f.by_powers(others))
    lowest = min(itertools.islice(filter(None, parts), _FEW_PARTS), key=lambda part: part.degree(0))
    return shared_with_coefficients(lowest, f) if lowest.degree(0) > 0 else ONE


def _monic_factors(d: Formula) -> Counter[Formula]:
    """Factors are trimmed one by one, since trimming their product would hide that it is a product."""
    found: Counter[Formula] = Counter()
    for part, power in formal_factors(d):
        if part.degrees()[0] > 0:
            f = trimmed(d.polynomial(part), 0)
            if f.degree(0) < part.degrees()[0]:
                pieces = _monic_factors(f.lean())
            elif (lighter := _without_zero_tail(f, 0)) != f:
                pieces = _monic_factors(lighter.lean())
            elif (content := _algebraic_content(f)).degree(0) > 0:
                pieces = Counter([content]) + _monic_factors(divide(f, content, 0)[0].numerator().lean())
            else:
                pieces = Counter([monic(f)])
            found.update({piece: k * int(power) for piece, k in pieces.items()})
    return found


def coprime_factors(d: Formula) -> list[tuple[Formula, int]]:
    """Monic, squarefree, pairwise coprime factors of a nonzero polynomial in s. Rational ones are irreducible."""
    d = d.numerator().lean()
    factors = list(_monic_factors(d).items())
    if d.is_free() and not d.has_algebraic_numbers():
        if is_collecting() and d.parameters():  # the roots must stay apart
            for (f, _), (g, _) in itertools.combinations_with_replacement(factors, 2):
                assume_nonzero(f.resultant(f.derivative(0) if f is g else g, 0))
        return factors
    return coprime_base(factors)


def coprime_base(factors: list[tuple[Formula, int]]) -> list[tuple[Formula, int]]:
    """The same product in squarefree and pairwise coprime factors. Rational ones are irreducible."""
    while (refined := _refined(factors)) is not None:
        factors = refined
    return [(g, k) for f, k in factors for g in ([f] if f.symbols() else _monic_factors(f))]


def _refined(factors: list[tuple[Formula, int]]) -> list[tuple[Formula, int]] | None:
    """Split off one repeated or shared factor, if there is any."""
    for i, j in itertools.combinations_with_replacement(range(len(factors)), 2):
        (f, k), (g, l) = factors[i], factors[j]
        shared = common_factor(f, f.derivative(0) if i == j else g, 0)
        if shared.degree(0) > 0:
            shared = monic(shared)
            parts = [(divide(f, shared, 0)[0], k), (shared, k if i == j else k + l)]
            parts += [] if i == j else [(divide(g, shared, 0)[0], l)]
            kept = [pair for place, pair in enumerate(factors) if place not in (i, j)]
            return kept + [pair for pair in parts if pair[0].degree(0) > 0]
    return None


def product(factors: Iterable[tuple[Formula, int]]) -> Formula:
    return math.prod((f**k for f, k in factors), start=ONE)
