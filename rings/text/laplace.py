"""From the time domain to ℰ: the Laplace transform of point delays and exponential-polynomial kernels."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from bezout.proofs.errors import InputError
from bezout.proofs.showing import as_text, shown
from bezout.rings import limits
from bezout.rings.element import Element
from bezout.rings.formulas.decide import as_rational
from bezout.rings.formulas.formula import ONE, ZERO, Formula, S, Z
from bezout.rings.formulas.functions import exp
from bezout.rings.formulas.symbols import I
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.ring import Ring
from bezout.rings.text.reading import evaluate, tree_of
from bezout.rings.text.syntax import Node

# Σ p(t)·exp(rate·t), as {rate: p}. The formulas' variable s plays t.
Kernel = dict[Formula, Formula]

_TIME = ("t", "tau", "τ")
_MAX_POWER = 200
# Each function of x as a sum of weight·exp(factor·x).
_AS_EXPONENTIALS = {
    "exp": [(ONE, ONE)],
    "cosh": [(ONE / 2, ONE), (ONE / 2, -ONE)],
    "sinh": [(ONE / 2, ONE), (-ONE / 2, -ONE)],
    "cos": [(ONE / 2, I), (ONE / 2, -I)],
    "sin": [(-I / 2, I), (I / 2, -I)],
}


def _sum(terms: Iterable[tuple[Formula, Formula]]) -> Kernel:
    total: Kernel = {}
    for rate, p in terms:
        total[rate] = total.get(rate, ZERO) + p
    return {rate: p for rate, p in total.items() if p}


def _product(factors: Iterable[Kernel]) -> Kernel:
    total = {ZERO: ONE}
    for factor in factors:
        total = _sum((a + b, p * q) for a, p in total.items() for b, q in factor.items())
    return total


def _with_time_marked(tree: Node, field: Ring) -> Node:
    """A parameter may take one of the names of time."""
    if tree.kind == "name" and tree.name in _TIME and tree.name not in field.names():
        return Node("time")
    return tree._replace(children=tuple(_with_time_marked(child, field) for child in tree.children))


def _holds_time(tree: Node) -> bool:
    return tree.kind == "time" or any(map(_holds_time, tree.children))


def _kernel(tree: Node, field: Ring) -> Kernel:
    if not _holds_time(tree):
        return _sum([(ZERO, evaluate(tree, field)._raw)])
    kind, children = tree.kind, tree.children
    if kind == "time":
        return {ZERO: S}
    if kind == "power" and not _holds_time(children[0]):
        exponent = Node("product", (children[1], Node("call", (children[0],), name="log")))
        return _kernel(Node("call", (exponent,), name="exp"), field)
    if kind == "power" and not _holds_time(children[1]):
        power = as_rational(evaluate(children[1], field)._raw)
        if power is not None and power.q == 1 and 0 <= power <= _MAX_POWER:
            return _product([_kernel(children[0], field)] * int(power))
    parts = [_kernel(child, field) for child in children]
    if kind == "sum":
        return _sum(term for part in parts for term in part.items())
    if kind in ("product", "negative"):
        return _product(parts + [{ZERO: -ONE}] * (kind == "negative"))
    if kind == "inverse" and len(parts[0]) == 1 and all(p.is_constant() for p in parts[0].values()):
        return {-rate: 1 / p for rate, p in parts[0].items()}
    if kind == "call" and tree.name in _AS_EXPONENTIALS and set(parts[0]) <= {ZERO}:
        terms = parts[0].get(ZERO, ZERO).split(0)
        if set(terms) <= {0, 1}:
            offset, slope = terms.get(0, ZERO), terms.get(1, ZERO)
            return _sum((c * slope, weight * exp(c * offset)) for weight, c in _AS_EXPONENTIALS[tree.name])
    raise InputError("a kernel must be built from powers of t and from exp, cos and sin of linear functions of t")


def _steps(ring: PseudopolynomialRing, time: Any) -> int:
    steps = as_rational(ring.base_ring()(time)._raw / ring._delay)
    if steps is None or steps.q != 1 or not 0 <= steps <= limits.MAX_DEGREE:
        raise InputError(
            f"the time {as_text(time)} is not the delay {ring._delay} times 0, 1, 2, ... {limits.MAX_DEGREE}"
        )
    return int(steps)


def _antiderivative(kernel: Kernel, steps: int, delay: Formula) -> Formula:
    """Of kernel(t)·exp(-s·t), at t = steps·delay, by parts."""
    time, terms = delay * steps, []
    for rate, p in kernel.items():
        for k in range(p.degree(0) + 1):
            terms.append(-p.substitute({0: time}) * exp(rate * time) * Z**steps / (S - rate) ** (k + 1))
            p = p.derivative(0)
    return Formula.sum(terms)


def laplace_transform(ring: PseudopolynomialRing, points: Any, kernels: Any) -> Element:
    field, terms = ring.base_ring(), []
    if not isinstance(points, Iterable) or not isinstance(kernels, Iterable):
        raise InputError("points are given as {delay: gain}, and kernels as [(start, end, kernel), ...]")
    for point in points.items() if isinstance(points, Mapping) else points:
        if not isinstance(point, tuple | list) or len(point) not in (2, 3):
            raise InputError(f"a point delay is (delay, gain) or (delay, gain, derivative), not {shown(point)}")
        time, gain, derivative = (*point, 0)[:3]
        if not isinstance(derivative, int) or not 0 <= derivative <= limits.MAX_DEGREE:
            raise InputError(f"the order of a derivative must be a natural number, not {shown(derivative)}")
        terms.append(field(gain)._raw * S**derivative * Z ** _steps(ring, time))
    for piece in kernels:
        if not isinstance(piece, tuple | list) or len(piece) != 3:
            raise InputError(f"an integral is (start, end, kernel), not {shown(piece)}")
        start, end = _steps(ring, piece[0]), _steps(ring, piece[1])
        if end < start:
            raise InputError(f"an integral ends at {piece[1]}, before its start at {piece[0]}")
        kernel = _kernel(_with_time_marked(tree_of(piece[2], (*_TIME, *field.names())), field), field)
        terms.append(_antiderivative(kernel, end, ring._delay) - _antiderivative(kernel, start, ring._delay))
    return ring.element(Formula.sum(terms).lean())
