"""The claim that a plant is stable for exactly these values of its delay θ.

A witness lists rationals, the switches. Away from them no root lies on the imaginary axis, so the number of unstable
roots is constant from one to the next, and one count gives it. Near a switch, at most one delay has a root on the
axis, and at the end of an interval a witness gives its frequency. A switch for which that is not shown is left out.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from . import document, intervals
from .constants import S, Z
from .document import Json
from .errors import BadFile, Unsettled, require
from .intervals import PRECISIONS, Ball, Imprecise
from .linear import Matrix
from .reader import Reader
from .roots import horner, isolate
from .stability import characteristic, is_hurwitz, is_positive, loop_with_gain
from .values import Value
from .winding import zeros_right_of

_MAX_ARCS = 50_000


def _resultant(a: list[Value], b: list[Value]) -> Value:
    """Up to sign, as the determinant of Bézout's matrix. The coefficients are equally many polynomials in s."""
    K, d = a[0].K, len(a) - 1
    a, b = ([c.substitute({S: K.symbol(Z)}) for c in p] for p in (a, b))
    rows = [[K.number(0)] * (d + 1)]
    for i in range(d):
        rows.append([a[j + 1] * b[i] - a[i] * b[j + 1] + rows[-1][j + 1] for j in range(d)] + [K.number(0)])
    bezout = Matrix(K, (row[:d] for row in rows[1:]), d)
    return characteristic(bezout).substitute({S: K.number(0)}).substitute({Z: K.symbol(S)})


def _shifted(q: list[Ball], z: Ball) -> list[Ball]:
    """The Taylor coefficients at z, by Horner's rule from the top."""
    c = list(q)
    for first, i in itertools.combinations(range(len(c)), 2):
        c[len(c) - 1 + first - i] += c[len(c) + first - i] * z
    return c


class _Frequency(NamedTuple):
    """An ω > 0 that may be that of a root: the rate stride·ω at which z^stride turns, and p and ∂p/∂s at s = iω."""

    rate: Ball
    q: list[Ball]
    slope: list[Ball]
    is_real: bool

    def directions(self) -> Iterator[int]:
        """For each root z that may be on the unit circle: -1 if zeros may cross leftwards, 1 if surely rightwards.

        Re ds/dθ has the sign of Re p_s/(s·z·p_z), whatever θ. At a real ω some root has its mirror image in the circle
        among the roots, so a lone candidate is its own.
        """
        roots = isolate(self.q)
        near = [z for z in roots if not all((z.conjugate() * other - 1).excludes_zero() for other in roots)]
        for z in (z for z in near if not (abs(z) - 1).excludes_zero()):
            turning = horner([c * k for k, c in enumerate(self.q)], z) * Ball(z.bits, 0, 1)
            if not (speed := (horner(self.slope, z) * turning.inverse()).real()).excludes_zero():
                raise Imprecise
            yield int(self.is_real and len(near) == 1) if speed.is_positive() else -1


class _Factor:
    """A real polynomial p(s, z) with delays. Where s is imaginary and |z| = 1, its conjugate is p(-s, 1/z)."""

    def __init__(self, p: Value) -> None:
        K, terms = p.K, p.terms(Z)
        self.p, self.stride = p, math.gcd(*terms)
        self.rows = [terms.get(j, p * 0) for j in range(0, max(terms) + 1, self.stride)]
        mirrored = [c.substitute({S: -K.symbol(S)}) for c in reversed(self.rows)]
        resultant = _resultant(self.rows, mirrored).terms(S)
        if not resultant or not all(K.is_zero(c) for k, c in resultant.items() if k % 2):
            raise Unsettled(f"cannot find the frequencies at which {p} vanishes")
        in_square = K.polynomial({k // 2: c * (-1) ** (k // 2) for k, c in resultant.items() if k % 2 == 0}, S)
        factors = (Value(K, f) for f in K.factor(in_square.num)[1] if f != K.symbol(S).num)
        self.moduli = [c for f in factors if len(c := f.coefficients(S)) > 1]  # their roots are the ω²

    def _on_axis(self) -> Iterator[_Frequency]:
        K = self.p.K
        for square in (root for modulus in self.moduli for root in K.root_balls(modulus)):
            if abs(square.im) <= square.radius and square.re >= -square.radius:
                w = intervals.exp(intervals.log(square.real()) / 2)
                q, slope = (
                    [horner([*map(K.ball, row.coefficients(S)), w * 0], w * Ball(w.bits, 0, 1)) for row in rows]
                    for rows in (self.rows, [row.derivative(S) for row in self.rows])
                )
                yield _Frequency(w * self.stride, q, slope, square.is_real)

    def frequencies(self) -> list[_Frequency]:
        return self.p.K.cached(self, lambda: list(self._on_axis()))

    def avoids_axis(self, low: Value, high: Value | None, margin: Value) -> bool:
        """Whether it is shown that, for no delay between these, p has a zero iω with ω > 0. None is infinity."""
        K = self.p.K
        for rate, q, _, _ in self.frequencies():
            # Angles, by their middles and half lengths. Each arc lies in the disc of that radius around its middle.
            arcs = [
                (rate * 0, rate**0 * 4)
                if high is None
                else (K.ball(low + high) * rate / 2, K.ball(high - low) * rate / 2)
            ]
            shortest = K.ball(margin) * rate / 2**10
            for _ in range(_MAX_ARCS):
                if not arcs:
                    break
                middle, half = arcs.pop()
                c = _shifted(q, intervals.exp(middle * Ball(middle.bits, 0, -1)))
                if not c[0].excludes_zero() or (shortest - half).is_positive():
                    return False
                if not (abs(c[0]) * 2 - horner([abs(x) for x in c], abs(half))).is_positive():
                    arcs += [(middle - half / 2, half / 2), (middle + half / 2, half / 2)]
            if arcs:
                raise Unsettled("showing that no root lies on the imaginary axis takes too many steps")
        return True

    def crossings(self, switch: Value, margin: Value) -> float:
        """At most so many delays within the margin of a switch have a zero iω with ω > 0.

        Where its k-th derivative keeps clear of 0 on a disc, a polynomial has at most k zeros (Hermite and Genocchi).
        """
        K, total = self.p.K, 0.0
        for rate, q, _, _ in self.frequencies():
            angle, half = K.ball(switch) * rate, K.ball(margin) * rate
            disc = intervals.exp(angle * Ball(K.bits, 0, -1)) + half.around_zero() * Ball(K.bits, 0, 1)
            orders = (k for k, c in enumerate(_shifted(q, disc)) if c.excludes_zero() and half.magnitude() < 0)
            total += next(orders, math.inf)
        return total

    def value(self, frequency: Value, delay: Value) -> Value:
        """At s = i·frequency."""
        K = self.p.K
        s = K.root_of_minus_one(2) * frequency
        return horner([row.substitute({S: s}) for row in self.rows], K.exp(-s * delay * self.stride)).numerator()


def _is_crossing(factors: list[_Factor], frequencies: list[Value], end: Value) -> bool:
    """Whether it is proved that a root is on the axis at this delay. The witnesses must not be seen to fail."""
    K, values = end.K, [factor.value(w, end) for w in frequencies for factor in factors]
    if any(map(K.is_proved_zero, values)):
        return True
    are_seen = K.refine(lambda: all(K.ball(x).excludes_zero() for x in values), PRECISIONS[:3])
    require(not (values and are_seen), f"at the end {end}, none of the frequencies is that of a root")
    return False


def _never_returns(factors: list[_Factor], unstable: int) -> bool:
    """From so many roots. In any span of delays, a crossing comes as often as its period fits, to within one."""
    moves = [(way, w.rate) for factor in factors for w in factor.frequencies() for way in w.directions() if way]
    if all(way > 0 for way, _ in moves):
        return unstable > 0
    return unstable > 2 * len(moves) and sum((rate * way for way, rate in moves), moves[0][1] * 0).is_positive()


def _stretches(factors: list[_Factor], ends: list[Value], margin: Value) -> Iterator[tuple[Value, Value | None, int]]:
    """With their unstable roots. The first end is 0, and is kept clear of only if it is repeated."""
    for k, (low, high) in enumerate(itertools.pairwise(ends) if ends[1:] else [(ends[0], None)]):
        if k == 0 and high is not None and not high.num:
            continue
        K, first, last = low.K, low + margin if k else low, None if high is None else high - margin
        require(last is None or is_positive(last - first), "the switches must increase by more than twice the margin")
        for factor in factors:
            if not K.refine(lambda: factor.avoids_axis(first, last, margin), PRECISIONS[:2]):  # noqa: B023
                raise Unsettled(f"cannot show that no root is on the imaginary axis for delays just above {low}")
        inside = first if last is None else (first + last) / 2
        yield low, high, sum(zeros_right_of(factor.p, inside, low * 0) for factor in factors)


def _interval(R: Reader, data: Json) -> tuple[Value, Value | None]:
    if len(document.listed(data, "an interval")) != 2:
        raise BadFile("an interval has two ends")
    return R.constant(data[0], "an end"), None if data[1] == "infinity" else R.constant(data[1], "an end")


def stable_delays(R: Reader) -> None:
    K, result = R.K, R.part("result", "intervals includes_zero")
    witnesses = R.part("witnesses", "margin switches", "frequencies")
    f, name = loop_with_gain(R, R.part("inputs", "A B", "F"))
    claimed = [_interval(R, data) for data in document.listed(result["intervals"], "intervals")]
    margin = R.constant(witnesses["margin"], "the margin")
    switches = [R.constant(x, "a switch") for x in document.listed(witnesses["switches"], "switches")]
    listed = document.listed(witnesses.get("frequencies", []), "frequencies")
    frequencies = [R.constant(x, "a frequency") for x in listed]
    if K.has_parameters(f, *frequencies, *(end for ends in claimed for end in ends if end)) or not all(
        map(Value.is_rational, [margin, *switches])
    ):
        raise BadFile("the plant and the ends must be numbers, and the margin and the switches rationals")
    is_fit = K.is_real(f) and all(map(is_positive, (margin, *frequencies)))
    require(is_fit, "the plant must be real, and the margin and the frequencies positive")
    if switches and not is_positive(switches[-1] - margin * 1000):
        raise BadFile("the last switch must exceed 1000 times the margin, or the claim is about next to no delay")
    if K.of_kind(f.denominator(), "variable") or not K.is_zero(R.leading(f) - 1):
        raise BadFile("only the point delays of a retarded plant can vary")
    at_zero = document.flag(result["includes_zero"], "includes_zero")
    texts = ", ".join(f"({low.text()}, {'infinity' if high is None else high.text()})" for low, high in claimed)
    R.statement = (
        f"{name} with z = exp(-theta*s) has {'no' if at_zero else 'a'} zero with Re s >= 0 for theta = 0, and "
    )
    R.statement += f"for theta > 0 it has none exactly if theta lies in one of the intervals [{texts}]"
    require(is_hurwitz(f.substitute({Z: K.number(1)})) == at_zero, "Routh's test at theta = 0 says otherwise")
    R.proved("Routh's test decides theta = 0")

    factors = [Value(K, p) for p in K.factor(f.num)[1] if p.degree(S) > 0]
    if not all(map(K.is_real, factors)):
        factors = [f]
    fixed, moving = ([p for p in factors if bool(max(p.terms(Z))) == has_delays] for has_delays in (False, True))
    origin = f.substitute({S: K.number(0), Z: K.number(1)})  # f is positive far along the real axis
    if K.is_zero(origin) or is_positive(-origin) or not all(map(is_hurwitz, fixed)):
        require(not claimed, "a root has Re s >= 0 whatever the delay")
        R.proved("a root has Re s >= 0 whatever the delay")
        return
    crossing = [_Factor(p) for p in moving]
    stretches = list(_stretches(crossing, [K.number(0), *switches], margin))
    found = [(low, high) for low, high, unstable in stretches if not unstable]
    R.proved("away from the switches no root is on the imaginary axis, and the roots are counted between any two")
    require(len(found) == len(claimed), f"there are {len(found)} intervals of stability")
    pairs = list(zip(itertools.chain(*found), itertools.chain(*claimed)))
    for shown, end in pairs:
        if shown is None or end is None:
            require(shown is end, "an infinite end is not as stated")
        else:
            is_near = is_positive(margin - end + shown) and is_positive(margin + end - shown)
            require(is_near and (shown.num or not end.num), f"the end {end} is not within the margin of {shown}")
    R.proved("the stable stretches are those stated")
    most, vague = max((unstable for _, _, unstable in stretches), default=0), []
    is_complete = bool(switches) and K.refine(lambda: _never_returns(crossing, most), PRECISIONS[:1])
    for switch in switches:
        ends = [end for shown, end in pairs if shown is switch and end is not None]
        is_single = K.refine(lambda: sum(p.crossings(switch, margin) for p in crossing) <= 1, PRECISIONS[:2])  # noqa: B023
        is_sharp = all(_is_crossing(crossing, frequencies, end) for end in ends) and is_single
        is_sharp = is_sharp and bool(switch.num or not at_zero)
        if switch is switches[-1] and is_complete:
            R.proved("from then on, more roots cross to the right than return")
        elif switch is switches[-1]:
            bound = f"<= {ends[0].text()}" if ends and is_sharp else f"< {(switch - margin).text()}"
            R.statement += f"; this is for theta {bound}, about {K.ball(switch)}"
        elif not is_sharp:
            vague.append(switch.text())
    R.statement += f"; theta is not within {margin.text()} of {', '.join(vague)}" * bool(vague)
