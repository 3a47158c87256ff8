"""Zeros on the curve z = exp(-delay·s): the questions behind membership in ℰ and behind its gcds.

Throughout, n is a polynomial in s and z with a constant denominator, and f is a monic squarefree polynomial in s.
"""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass

from bezout.proofs.assumptions import Assumption, assume, is_collecting, unheard
from bezout.proofs.errors import Undecided
from bezout.rings.constants.field import formula_to_sympy
from bezout.rings.formulas.curve import Enclosure, derivative, enclose_roots, taylor
from bezout.rings.formulas.decide import assume_nonzero, is_zero, precisions, shown, tidied
from bezout.rings.formulas.division import coprime_factors, divide, is_formal_multiple, seem_coprime
from bezout.rings.formulas.formula import ZERO, Formula, S
from bezout.rings.formulas.functions import exact_roots
from bezout.rings.formulas.interpolation import Coefficient, Interpolant, interpolants_in, interpolate
from bezout.rings.formulas.loops import gain_in, is_entry_of_a_loop
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.relations import is_algebraically_zero
from bezout.rings.formulas.root_relations import vanishes_at_defined_roots
from bezout.rings.formulas.scopes import LONG
from bezout.rings.formulas.symbols import Parameter
from bezout.rings.pseudo.splitting import halves, linear_factors, split_by_zeros
from bezout.rings.services import latex


def _nonzero_by_root(polynomials: Sequence[Formula], f: Formula, length: int, delay: Formula, bits: int) -> list[bool]:
    """For each root of f, whether a ball shows that one of the first Taylor coefficients is not zero."""
    with working_precision(bits):
        roots = enclose_roots(f)
        enclosures = [Enclosure(n, delay) for n in polynomials]
        if roots is None:
            return [False]
        return [any(not c.contains(0) for n in enclosures for c in n.taylor(root, length)) for root in roots]


def _by_definitions(n: Formula, interpolants: Sequence[Interpolant], order: int) -> Formula:
    """n, times a power of q, with each of some interpolants that share q replaced by what it agrees with.

    Near its roots h = a/q + f^k·w for an analytic w, which is treated as an indeterminate. That equation is solved for
    the constant term of h. A marker stands for 1/q meanwhile, so that all the arithmetic is on polynomials.
    """
    marker, images = Parameter("<1/q>"), {}
    for h in interpolants:
        lowest = Coefficient(h, 0)
        images[lowest] = h.a * marker.formula() - (h.polynomial() - lowest.formula())
        if h.order < order:
            images[lowest] += h.f**h.order * Parameter(f"<{h.name}>").formula()
    parts = n.substitute(images).split(marker)
    return Formula.sum(part.lean() * interpolants[0].q ** (max(parts) - k) for k, part in parts.items()).numerator()


def _by_linear_definitions(n: Formula, interpolants: Sequence[Interpolant], modulus: Formula) -> Formula | None:
    """The same modulo the interpolants' own modulus, in the usual case that n is linear in them; otherwise None."""
    n, *polynomials = Formula.together([n, *(h.polynomial() for h in interpolants)])
    places = [n.scope.index[Coefficient(h, 0)] for h in interpolants]
    slopes = [n.derivative(place) for place in places]
    if any(slope.degree(place) > 0 for slope in slopes for place in places):
        return None
    rest = n - Formula.sum(slope * h for slope, h in zip(slopes, polynomials))
    rest = (divide(rest, modulus, 0)[1] if modulus.den.is_one() else rest).lean()
    terms = (slope.lean() * h.a for slope, h in zip(slopes, interpolants))
    return (rest * interpolants[0].q + Formula.sum(terms)).numerator()


def _is_multiple(n: Formula, f: Formula) -> bool:
    """Formally, or by relations among algebraic numbers."""
    if not f.den.is_one():  # a remainder would hold powers of this denominator
        if is_formal_multiple(n, f):
            return True
        if not (n.parameters() or f.parameters()) and seem_coprime(n.numerator(), f.numerator(), 0):
            return False
    return is_algebraically_zero(divide(n, f, 0)[1])


def _has_roots_of(g: Formula, f: Formula) -> bool:
    return _is_multiple(g, f) or vanishes_at_defined_roots(g, f, 1, Formula.of(1))


def _vanishes_by_definitions(n: Formula, f: Formula, order: int, delay: Formula) -> bool:
    """Whether n becomes a formal multiple of f^order as its interpolants are replaced, outermost first."""
    done = {h.name for h in interpolants_in(f)}  # dividing by f needs these to remain constants
    if len(n.num) > LONG and not f.symbols():
        n = divide(n, f**order, 0)[1].lean()
    while True:
        fitting = [h for h in interpolants_in(n) if h.name not in done and h.delay == delay and _has_roots_of(h.f, f)]
        if not fitting:
            return vanishes_at_defined_roots(n, f, order, delay) or _is_multiple(n, f**order)
        outer = max(fitting, key=lambda h: h.depth)
        group = [h for h in fitting if h.depth == outer.depth and h.q == outer.q]
        done.update(h.name for h in group)
        linear = _by_linear_definitions(n, group, f**order) if all(h.order >= order for h in group) else None
        n = _by_definitions(n, group, order) if linear is None else linear


def _vanishes_by_gains(n: Formula, f: Formula, order: int, delay: Formula) -> bool | None:
    """True if n is a polynomial in the gains of defined loops, which are entire, with coefficients that vanish."""
    if (found := gain_in(n, delay)) is None:
        return None
    if f == S and any(_nonzero_by_root([n], f, order, delay, 256)):
        return False
    n, gain = n.numerator().beside(found[0])
    constant = n.scope.index[found[1]]
    top, power = n.top(constant), n.degree(constant)
    scale = gain.numerator().derivative(constant) ** power  # a monomial in s and z
    order += scale.degree(0) if is_zero(f.substitute({0: ZERO})) else 0
    parts = (top * gain.denominator() ** power, n * scale - top * gain.numerator() ** power)
    return all(not x or is_shown_to_vanish(x.lean(), f, order, delay) for x in parts) or None


def vanishes(n: Formula, f: Formula, order: int, delay: Formula) -> bool:
    """Whether n has a zero of at least this order at every root of f."""
    if (verdict := _vanishes_by_gains(n, f, order, delay)) is not None:
        return verdict
    if f == S and any(h.f == S for h in interpolants_in(n)) and _vanishes_by_definitions(n, f, order, delay):
        return True
    if f != S:
        if _vanishes_by_definitions(n, f, order, delay):
            return True
        for h in interpolants_in(n):
            if (f.symbols() or h.f.symbols()) and (parts := halves(f, h.f)):
                return all(vanishes(n, part, order, delay) for part in parts)
        if any(_nonzero_by_root([n], f, order, delay, 128)):
            return False
    if f.degree(0) > 1:
        parts = split_by_zeros(f, [n], delay)
        if not parts and any(any(_nonzero_by_root([n], f, order, delay, x)) for x in (1024, 8192)[: f.degree(0) - 1]):
            return False
        if not parts and not tidied(divide(n, f**order, 0)[1]):
            return True
        return all(vanishes(n, part, order, delay) for part in parts or linear_factors(f))
    return all(is_zero(c) for c in taylor(n, (S - f).lean(), order, delay))


def is_shown_to_vanish(n: Formula, f: Formula, order: int, delay: Formula) -> bool:
    """`vanishes`, where a miss does no harm and a refusal is the rule."""
    with contextlib.suppress(Undecided):
        return not any(_nonzero_by_root([n], f, order, delay, 128)) and vanishes(n, f, order, delay)
    return False


def has_no_common_zero(polynomials: Sequence[Formula], f: Formula, delay: Formula, order: int = 1) -> bool:
    """True when it is proved that at no root of f do all the polynomials vanish to this order."""
    if f == S:
        values = (c for n in polynomials for c in taylor(n, Formula.of(0), order, delay))
        witness = next((c for c in values if not is_zero(c)), None)
        if witness is not None:
            assume_nonzero(witness)
        return witness is not None
    if not any(all(_nonzero_by_root(polynomials, f, order, delay, bits)) for bits in precisions(4096, 128)):
        return False
    if is_collecting() and any(x.parameters() for x in (f, delay, *polynomials)):
        _assume_no_common_zero(polynomials, f, delay, order)
    return True


def _norm(n: Formula, f: Formula, delay: Formula) -> Formula:
    """The product of n over the roots of f, up to sign. Newton's identities keep it short where a resultant swells."""
    count, one = f.degree(0), Formula.of(1)
    if count <= 2 or n.degree(1) == 0:
        return interpolate([n], one, f, 1, delay)[0].resultant(f, 0)
    powers = (Interpolant(n**k * f.derivative(0), one, f, 1, delay) for k in range(1, count + 1))
    traces, symmetric = [Coefficient(h, count - 1).formula() for h in powers], [one]
    for k in range(1, count + 1):
        symmetric.append(Formula.sum(symmetric[k - 1 - i] * traces[i] * (-1) ** i for i in range(k)) / k)
    return symmetric[-1]


@dataclass(frozen=True, repr=False, eq=False)
class NonzeroAtRoots(Assumption):
    """``expression`` is the product of ``function`` over the roots of ``roots_of``."""

    function: Formula = ZERO
    roots_of: Formula = ZERO
    delay: Formula = ZERO

    def __str__(self) -> str:
        return f"{self.function} != 0 at each root of {self.roots_of}"

    __repr__ = __str__

    def _latex(self) -> str:
        function, f = (latex(formula_to_sympy(x, self.delay)) for x in (self.function, self.roots_of))
        return rf"{function} \neq 0 \text{{ at each root of }} {f}"


def _assume_nonzero_at_roots(n: Formula, f: Formula, delay: Formula) -> None:
    """One condition for each root if they are real or imaginary, and have a closed form."""
    roots = exact_roots(f) if f.degree(0) <= 2 and n.degree(1) > 0 else None
    values = [taylor(n, root, 1, delay)[0] for root in roots or ()]
    if roots and (1 not in f.split(0) or all(root.is_plainly_real() for root in roots)):
        for value in values:
            assume_nonzero(value)
    elif n.degree(1) == 0:
        assume_nonzero(_norm(n, f, delay))
    elif (norm := (values[0] * values[1] if values else _norm(n, f, delay)).lean()).parameters():
        assume(NonzeroAtRoots("nonzero", shown(norm), function=n, roots_of=f, delay=delay))


def _assume_no_common_zero(polynomials: Sequence[Formula], f: Formula, delay: Formula, order: int) -> None:
    """Record the product, over the roots of f, of a combination that is nonzero at each of them."""
    functions = list(polynomials)
    for _ in range(order - 1):
        functions = [derivative(n, delay) for n in functions]
    mixtures = (Formula.sum(n * weight**i for i, n in enumerate(functions)) for weight in range(2, 50))
    for n in (*functions, *mixtures):
        if all(_nonzero_by_root([n], f, 1, delay, 1024)):
            n = n.numerator()
            for factor, _ in n.num.factor()[1]:
                if len(factor) > 1 or factor.degrees()[1] == 0:
                    _assume_nonzero_at_roots(n.polynomial(factor).lean(), f, delay)
            return
    raise Undecided(f"cannot state when a function is nonzero at the roots of {f}")


def pole(x: Formula, delay: Formula) -> Formula | None:
    """A factor of the denominator, a polynomial in s, at some root of which x is not analytic."""
    if not x.divides_by(0) or is_entry_of_a_loop(x, delay):
        return None
    numerator = x.numerator()
    with unheard():
        factors = coprime_factors(x.denominator())
    return next((f for f, order in factors if not vanishes(numerator, f, order, delay)), None)
