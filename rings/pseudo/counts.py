"""How many zeros a retarded element of ℰ has to the right of a vertical line, and which lie on it.

Balls count the zeros from two lines that pass close by on either side. Only those between are made exact.
One count, on the line itself, does for a polynomial in s and z with no zero near it.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from bezout.proofs.errors import InputError, Undecided
from bezout.rings.constants.field import constant_element
from bezout.rings.constants.regions import Region, Zero
from bezout.rings.element import Element
from bezout.rings.formulas.curve import enclose_roots
from bezout.rings.formulas.decide import approximate_ball, dyadic, precisions
from bezout.rings.formulas.division import coprime_factors, trimmed
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.functions import conjugate, sign
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.roots import has_real_coefficients, rounded_text
from bezout.rings.formulas.valued import number_of
from bezout.rings.pseudo.bounds import reach, rounded
from bezout.rings.pseudo.roots import zeros
from bezout.rings.pseudo.squarefree import squarefree_parts
from bezout.rings.pseudo.winding import Blocked, Box, Winding
from bezout.rings.pseudo.words import ring_of

_WORK = 400_000  # the segments of a contour and the powers of z, multiplied
_TOO_HIGH = "the gains allow roots at frequencies too high for them to be counted in balls"
_WIDTHS = [fmpq(1, k) for k in (1009, 1409, 2003)]  # of the strip, as shares of the longest delay's rate


class Count(NamedTuple):
    """``right`` zeros lie to the right of the line. Within ``strip`` of it, perhaps 0, lie only those ``on_line``."""

    right: int
    on_line: tuple[tuple[Element, int], ...]
    strip: Element


class _Part:
    """A squarefree factor of the numerator, or of the denominator if its ``power`` is negative."""

    def __init__(self, n: Formula, power: int, delay: Formula) -> None:
        self.n, self.power, self.delay = n, power, delay
        segments = _WORK // (len(n.split(1)) + 4)
        self.winding = Winding(n, delay, segments) if n.degree(1) > 0 else None

    def height(self, left: fmpq) -> fmpq:
        return reach(self.n, self.delay, Formula.of(left), fmpq(1, 2**64))[0] + abs(left)

    def right_of(self, left: fmpq) -> int:
        if self.winding is not None:
            if self.winding.is_out_of_reach(left):
                raise Undecided(_TOO_HIGH)
            far = self.height(left)
            if has_real_coefficients(self.n) and self.n.top(0).is_constant():
                return self.winding.count_right_of(left, far)
            return self.winding.count(Box(left, far + abs(left), -far, far))
        for precision in precisions(1024, 64):
            with working_precision(precision):
                roots = enclose_roots(self.n)
                if roots is not None and not any((root.real - left).contains(0) for root in roots):
                    return sum(root.real > left for root in roots)
        raise Blocked


def _side(root: Formula, line: Formula) -> int:
    try:
        return sign(root + conjugate(root) - 2 * line)
    except Undecided:
        where = rounded_text(approximate_ball(root.ball, 64))
        raise Undecided(f"cannot decide whether the root near {where} lies on the line Re s = {line}") from None


def _sorted_out(near: list[Zero], line: Formula, right: int, strip: fmpq) -> Count:
    on_line = []
    for root, order in near:
        if side := _side(root, line):
            right += order * (side > 0)
            distance = abs(dyadic(approximate_ball((root + conjugate(root) - 2 * line).ball, 16).real)) / 4
            while strip > distance:
                strip /= 10
        else:
            on_line.append((constant_element(root), order))
    return Count(right, tuple(on_line), constant_element(Formula.of(strip)))


def written_terms(x: Element) -> int:
    return len(x._raw.num)


def is_retarded(x: Element) -> bool:
    """Whether no delay multiplies the highest power of s in a nonzero x."""
    return trimmed(trimmed(x._raw.numerator(), 0).top(0), 1).degree(1) == 0


def count_zeros(x: Element, line: Element) -> Count:
    """For a retarded x and a real line, both without parameters. `Undecided` if that is too much work."""
    f, delay, at = x._raw, ring_of(x)._delay, number_of(line)
    is_opaque = any(symbol.is_opaque for symbol in f.symbols())  # such constants hide any factor, after a long search
    factors = [(f.numerator(), 1)] if is_opaque else squarefree_parts(f.numerator())
    factors += [(d, -k) for d, k in coprime_factors(f.denominator())]
    parts = [_Part(n, power, delay) for n, power in factors]
    scale = min((part.winding.scale for part in parts if part.winding), default=fmpq(1, 2**20))
    scale = fmpq(2) ** min(0, int(scale.p.bit_length() - scale.q.bit_length()))
    is_plain = at.rational() is not None and not f.divides_by(0)
    for width in [fmpq(0)] * is_plain + [share * scale for share in _WIDTHS]:
        middle = at.rational() if is_plain else rounded(at, width / 8)
        left, right = middle - width, middle + width
        try:
            wider = sum(part.power * part.right_of(left) for part in parts)
            beyond = sum(part.power * part.right_of(right) for part in parts) if wider and width else wider
            height = Formula.of(max((part.height(left) for part in parts if wider > beyond), default=0))
        except Blocked:
            continue
        except InputError:
            raise Undecided(_TOO_HIGH) from None
        between = Region(Formula.of(left), (Formula.of(right), -height, height))
        return _sorted_out(zeros(f, delay, between) if wider > beyond else [], at, beyond, width / 2)
    raise Undecided(f"no contour near Re s = {line} was found that passes clear of the roots")
