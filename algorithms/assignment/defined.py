"""Laws that are defined by their equations and proved from their structure, where writing them out would cost too much.

The plant is reduced to one input, and a rational row gives it a determinant. The constants that remove the poles of
that row, and that move its roots to the invariant factors, are never expanded.
"""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextvars import ContextVar

from bezout.algorithms.assignment.closing import Design
from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.pair import Pair
from bezout.methods.pseudo.loops import DefinedLoop, Definition, rows_in
from bezout.modules.construction import matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.derivation import aside, note
from bezout.rings.constants.words import is_plainly_rational, rounded
from bezout.rings.element import Element
from bezout.rings.pseudo.words import cleared, has_degree_above, has_integrals, is_polynomial, ring_of, tidied
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import known_quotient, parameters_of

METHOD = "one input, with defined constants"
RationalRow = Callable[[Element], Sequence[Element]]  # of the reduced pair, for a determinant
Reduction = tuple[RationalRow, Matrix, Matrix]  # with the V and F of one of the `input_choices`
# Gains beyond this send the search on to a few more candidates, if each is cheap. One must be clearly better.
_LARGE_GAIN, _MOST_RIVALS, _MOST_POLES, _CLEARLY = 10**5, 3, 60, 30
_is_allowed = ContextVar("defined laws are allowed", default=True)


@contextlib.contextmanager
def written_out() -> Iterator[None]:
    """For work that needs the relations among a law's constants, which a defined law does not show."""
    token = _is_allowed.set(False)
    try:
        yield
    finally:
        _is_allowed.reset(token)


def _fits(pair: Pair, factors: Sequence[Element]) -> bool:
    """Whether the pair is rational with point delays, and the factors are polynomials."""
    is_rational = all(is_plainly_rational(x) and not has_integrals(x) for x in entries(pair.pencil))
    return is_rational and pair.n > 0 and not parameters_of(pair.ring) and all(map(is_polynomial, factors))


def can_define(pair: Pair, factors: Sequence[Element]) -> bool:
    return _is_allowed.get() and _fits(pair, factors)


def _first_determinant(definition: Definition, pair: Pair) -> Element:
    s = pair.ring.gens()[0]
    return math.prod([s - x for x in definition.points] or definition.factors, start=pair.ring.one())


def _reduced(definition: Definition, pair: Pair) -> Pair:
    J = definition.inputs.change_ring(pair.A.base_ring())
    B = pair.B * J[:, pair.n :].inverse()
    return Pair(pair.A - B * J[:, : pair.n], B[:, -1:], pair.ring)


def _flaw(definition: Definition, pair: Pair) -> str | None:
    """Which condition on the rational part fails, if any does."""
    (n, m), (_, J, row, mixing, points, factors) = pair.B.shape, definition
    if not definition.is_well_formed():
        return "its parts have a parameter, or z in a denominator"
    counts = (*J.shape, len(row), len(mixing), len(points) or n, len(factors))
    if counts != (m, n + m, n + 1, m - 1, n, m if points else 1) or not _fits(pair, factors):
        return "its parts do not fit the plant"
    if not all(map(is_plainly_rational, (*entries(J), *row, *mixing, *points))):
        return "its parts are not rational"
    if not all(is_polynomial(x) and x.degree() <= 0 for x in (*entries(J), *points)) or J[:, n:].det().is_zero():
        return "its inputs and points are not constant, or the inputs are not independent"
    if not all(x and x.unit_part().is_one() and x.is_real() for x in factors) or sum(x.degree() for x in factors) != n:
        return "its factors are not monic and real, with degrees that sum to the number of states"
    if not all(map(Element.divides, factors, factors[1:])):
        return "its factors are no chain"
    is_improper = any(has_degree_above(x, 0) for x in row) or any(
        has_degree_above(x, -1) for x in (row[n] - 1, *mixing)
    )
    if is_improper or not all(pair.ring.fraction_field()(x) in pair.ring for x in mixing):
        return "its row does not have the form of a law"
    above, below = cleared(row)
    if sum(map(Element.__mul__, above, _reduced(definition, pair).minors)) != below * _first_determinant(
        definition, pair
    ):
        return "its row does not give the determinant"
    return None


def defined_loop(definition: Definition, pair: Pair | None = None) -> DefinedLoop | str:
    """The loop, or why there is none. Without its pair, as when it comes from a file, that is read from the pencil."""
    if pair is None:
        P, ring = definition.pencil, ring_of(definition.pencil.base_ring().one())
        n = P.nrows()
        if not 0 < n < P.ncols():
            return "its pencil has no state or no input"
        both = (P[:, :n] ** 0 * ring.gens()[0] - P[:, :n]).augment(-P[:, n:])
        if not all(is_plainly_rational(x) and x in QQ["z"] for x in entries(both)):
            return "its plant is not rational, with point delays"
        pair = Pair(both[:, :n].change_ring(QQ["z"]), both[:, n:].change_ring(QQ["z"]), ring)
    return _flaw(definition, pair) or definition.loop() or "its equations are not shown to have one solution"


def _points(target: Element, pair: Pair) -> list[Element]:
    """Evenly spaced, and unlikely to be anybody's choice.

    They lie at a third of the distance of the target's roots: gains grow like exp(|λ|·delay) in the points λ.
    """
    sizes = [abs(complex(target.coefficient(k)(0))) ** (1 / (pair.n - k)) for k in (0, pair.n - 1)]
    size = sizes[0] or sizes[1] / pair.n or 1 / float(pair.ring.delay() * max(1, reach(pair.A, pair.B)))
    step = rounded(QQ(size / pair.n / 3), 1)
    return [pair.ring(-step * (k + pair.n // 2 + QQ("0.37"))) for k in range(pair.n)]


def _mixings(pair: Pair) -> Iterator[list[Element]]:
    """None at first. Then sliding means of different lengths, which free the loop of Rosenbrock's condition."""
    ring, others = pair.ring, pair.m - 1
    yield [ring.zero()] * others
    (s, z), longest = ring.gens(), max(others, reach(pair.A, pair.B))
    windows = [longest * (j + 1) // others for j in range(others)]
    for power in range(1, 1 + min(others, 2)):
        yield [known_quotient(1 - z**k, s * k) ** power for k in windows]


def _padded(definition: Definition, pair: Pair) -> Definition:
    """A small sliding mean of the plant's equations is added to the row, and leaves the determinant alone.

    No ball shows that a gain is zero, as one may be where a mode stays. After this none is.
    """
    (s, z), single = pair.ring.gens(), _reduced(definition, pair)
    weights = matrix(pair.ring, [[known_quotient((1 - z) * (j + 1), 1000 * s) for j in range(pair.n)]])
    return definition._replace(row=list(map(Element.__add__, definition.row, (weights * single.pencil).rows()[0])))


def _definitions(reduction: Reduction, pair: Pair, factors: Sequence[Element], exact: bool) -> Iterator[Definition]:
    (rational_row, V, F), ring = reduction, pair.ring
    J, target = (-F).stack(pair.A[:1, :] * 0).augment(V).change_ring(ring), math.prod(factors, start=ring.one())
    points = _points(target, pair) if exact or not is_plainly_rational(target) else []
    factors = [*[ring.one()] * (pair.m - len(factors)), *factors] if points else [target]
    row = rational_row(math.prod([ring.gens()[0] - x for x in points] or factors, start=ring.one()))
    for mixing in itertools.islice(_mixings(pair), None if exact else 1):
        yield Definition(pair.pencil, J, row, mixing, points, factors)


def _regular(definitions: Iterable[Definition], pair: Pair) -> Iterator[tuple[Definition, DefinedLoop]]:
    return ((x, loop) for x in definitions if not isinstance(loop := defined_loop(x, pair), str))


def _note(definition: Definition, pair: Pair, K: Matrix) -> None:
    ring, single = pair.ring, _reduced(definition, pair)
    objects = {"J": definition.inputs, "A_1": single.A, "B_1": single.B}
    note("reduction to one input", "Heymann's lemma, in the inputs J (x, u)", "P_1 == [s*I - A_1, -B_1]", **objects)
    Q, first = matrix(ring, [definition.row]), _first_determinant(definition, pair)
    note("a rational row", "linear algebra over K(s)[z]", "det([[P_1], [Q]]) == φ", Q=Q, φ=first)
    theorem = "the full rank of P_1 at the poles of Q" + ", then placement on the modes of φ" * bool(definition.points)
    note("removing the poles", theorem, "entire(K)", K=K)


def defined_design(
    reductions: Sequence[Reduction], pair: Pair, factors: Sequence[Element], exact: bool = False, shortest: bool = False
) -> Design | None:
    """The law whose determinant is the product of the factors. None unless a reduced pair is shown to allow it.

    With ``exact`` they are its invariant factors. The first law is taken, unless its gains are large.
    """
    plain, again = itertools.tee(x for each in reductions for x in _definitions(each, pair, factors, exact))
    with aside():
        laws, accepted = _regular(plain, pair), _LARGE_GAIN
        if (best := next(laws, None)) is None:  # padding may leave singular equations nearly so
            laws, accepted = _regular((_padded(x, pair) for x in again), pair), _CLEARLY
            if (best := next(laws, None)) is None:
                return None
        for _ in range(0 if shortest or not exact or best[1].count_poles() > _MOST_POLES else _MOST_RIVALS):
            if best[1].size < accepted or (other := next(laws, None)) is None:
                break
            best = other if other[1].size * _CLEARLY < best[1].size else best
    K = rows_in(best[1], pair.ring).apply_map(tidied)
    _note(best[0], pair, K)
    return Design(K, METHOD)
