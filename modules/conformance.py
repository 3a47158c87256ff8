"""One call that tries a ring's laws, and the normal forms over it, on seeded samples."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from bezout.modules.laws import ARITHMETIC_LAWS, ELEMENT_LAWS, Law, defining, residue
from bezout.modules.matrix import Matrix
from bezout.modules.matrix_laws import MATRIX_LAWS
from bezout.proofs.errors import InputError, MissingAbility, Undecided
from bezout.rings.domains import BezoutDomain, EuclideanDomain
from bezout.rings.element import Element
from bezout.rings.ring import Ring

Case = dict[str, Any]

# Too long for a float, and a multiple of any small prime at which a ring may be localized.
_LARGE = math.prod(n for n in range(2, 102) if all(n % k for k in range(2, n)))


@dataclass(frozen=True, repr=False)
class RingReport:
    """The outcome of `check_ring`, which is true if no law failed.

    ``laws`` held on every sample. ``failed_law`` is the first that did not, or None, and ``counterexample`` maps the
    letters of its statement to values. ``error`` is the exception that it raised, if any. ``notes`` say what the ring
    does not get, and which laws could not be tried.
    """

    ring: Ring
    laws: tuple[str, ...]
    notes: tuple[str, ...] = ()
    failed_law: str | None = None
    counterexample: Case | None = None
    error: Exception | None = None

    def __bool__(self) -> bool:
        return self.failed_law is None

    def __repr__(self) -> str:
        if self:
            return "\n".join([f"{self.ring}: {len(self.laws)} laws hold on the samples", *self.notes])
        lines = [f"{self.ring} fails the law: {self.failed_law}"]
        lines += [f"  {name} = {_shown(value)}" for name, value in (self.counterexample or {}).items()]
        return "\n".join(lines + [f"  it raised {type(self.error).__name__}: {self.error}"] * (self.error is not None))


def _shown(value: object) -> str:
    if isinstance(value, Matrix):
        return "[" + ", ".join("[" + ", ".join(map(_shown, row)) + "]" for row in value.rows()) + "]"
    try:
        return str(value)
    except Exception:  # printing may be the very thing that is broken
        return repr(value.raw if isinstance(value, Element) else value)


def _triples(special: list[Element], samples: list[Element], rng: Random) -> list[Case]:
    """Pairs of special elements first, so that a counterexample is small if it can be."""
    pool = special + samples
    triples = [(a, b, rng.choice(pool)) for a in special for b in special]
    triples += [(a, rng.choice(pool), rng.choice(pool)) for a in pool]
    triples += [(rng.choice(samples), b, rng.choice(samples)) for b in pool]
    return [dict(zip("abc", triple)) for triple in triples]


def _large_triples(ring: Ring, samples: list[Element]) -> Iterator[tuple[Element, ...]]:
    large, one = ring(_LARGE), ring.one()
    yield one, large, one
    for a, b, c in zip(samples[:4], samples[1:], samples[2:] + [one]):
        yield from ((a * large + b, c, a), (a * large * large + c, b * large + a, c), (b, a * large, c))


def _quotient_triples(ring: Ring, samples: list[Element]) -> list[tuple[Element, ...]]:
    """Triples with inverses of units, such as 1/z, which sums and products of the names never reach."""
    one, triples = ring.one(), list[tuple[Element, ...]]()
    for x in filter(None, samples):
        units, inverses = [x], []
        with contextlib.suppress(Exception):  # a later law reports a method that raises
            units += filter(None, [x.unit_part()])
        for unit in dict.fromkeys(u for u in units if u != 1 and u != -1):
            triples.append((one, unit, x))
            with contextlib.suppress(Exception):
                inverses += [one.exact_div(unit)] if unit.is_unit() else []
                if isinstance(ring, BezoutDomain) and not inverses:
                    _, u, v = map(ring.element, ring.raw_xgcd(unit.raw, unit.raw))
                    inverses += [u + v] if (u + v) * unit == 1 else []
        for y in inverses[:1]:
            triples += [(y, x, one), (x, y, y), (y + 1, y * y + x, x), (y * y + 1, x + 1, y)]
    return triples


def _further_cases(ring: Ring, special: list[Element], drawn: list[Element]) -> tuple[list[Case], list[Case]]:
    found = _large_triples(ring, drawn), _quotient_triples(ring, [*special[3:], ring(2), *drawn[:3]])
    large, quotients = ([dict(zip("abc", triple)) for triple in triples] for triples in found)
    return large, quotients


def _matrices(ring: Ring, pool: list[Element], rng: Random) -> Iterator[Matrix]:
    """Empty, zero, tall, wide, square, triangular and rank-deficient. Bézout identities are dear without Euclid."""

    def drawn(height: int, width: int) -> Matrix:
        return Matrix(ring, ([rng.choice(pool) for _ in range(width)] for _ in range(height)), width)

    size = 3 if isinstance(ring, EuclideanDomain) else 2
    yield from (drawn(0, 0), drawn(0, 2), drawn(2, 0), drawn(2, 3) * 0)
    for _ in range(2):
        a, b, c = drawn(1, 3).rows()[0]
        yield Matrix(ring, [[a * b, a], [ring.zero(), c]], 2)
        yield from (drawn(size, size - 1), drawn(size - 1, size), drawn(size, size))
        yield drawn(size, size - 1) * drawn(size - 1, size)


def _notes(ring: Ring, triples: list[Case]) -> Iterator[str]:
    if not isinstance(ring, BezoutDomain):
        return
    if not defining("raw_unit")(ring):
        yield "note: without raw_unit, gcds and normal forms are unique up to units only"
    for a, b, c in (case.values() for case in triples):
        if b and residue(ring, a + c * b, b) != residue(ring, a, b):
            yield "note: raw_residue depends on more than the class, so Hermite forms are not unique"
            return


def _trial(ring: Ring, laws: Sequence[Law], cases: list[Case], held: list[str], notes: list[str]) -> RingReport | None:
    """Try the laws in turn, adding to ``held`` and ``notes``. Return the report of the first that fails."""
    for law in laws:
        case: Case = {}
        try:
            if not law.applies(ring):
                continue
            for sample in cases:
                case = sample
                for values in law.inputs(ring, *sample.values()) if law.inputs else [sample.values()]:
                    case = dict(zip(sample, values))
                    if not law.holds(ring, *values):
                        return RingReport(ring, tuple(held), tuple(notes), law.statement, case)
            held.append(law.statement)
        except (MissingAbility, Undecided) as error:
            notes.append(f"not tried to the end: {law.statement} ({error})")
        except Exception as error:  # the ring's own code may raise anything
            return RingReport(ring, tuple(held), tuple(notes), law.statement, case, error)
    return None


def check_ring(ring: Ring, *, elements: Iterable[object] = (), samples: int = 20, seed: int = 0) -> RingReport:
    """Try the laws of each ability that the ring claims, and then the normal forms over it. Stop at the first failure.

    The laws are tried on 0, 1, -1, the ring's named elements, the given ``elements`` and ``samples`` random ones.
    Arithmetic and division are also tried on large elements, and on the inverses of units.
    A pass is evidence, not proof.

    >>> import bezout as bz
    >>> class Careless(bz.Ring):
    ...     def raw_from_int(self, n): return n
    ...     def raw_divide(self, a, b): return a // b
    >>> bz.check_ring(Careless()).failed_law
    'raw_divide: a/b is None, or (a/b)·b = a'
    """
    if not isinstance(ring, Ring):
        hint = f"; call {ring.__name__}() to make one" if isinstance(ring, type) and issubclass(ring, Ring) else ""
        raise InputError(f"check_ring needs a ring, not a {type(ring).__name__.replace('_Unique', 'class')}{hint}")
    if isinstance(samples, bool) or not isinstance(samples, int) or samples < 1:
        raise InputError(f"samples must be a positive whole number, not {samples!r}")
    if isinstance(elements, str) or not isinstance(elements, Iterable):
        raise InputError(f"elements must be a list, not {type(elements).__name__}")
    rng, given = Random(seed), [ring(value) for value in elements]
    try:
        special = [ring(0), ring(1), ring(-1), *ring.names().values()]
        drawn = given + [ring.random_element(rng) for _ in range(samples)]
    except Exception as error:  # the ring's own code may raise anything
        return RingReport(ring, (), (), "raw_from_int, names and raw_random: they give elements", {}, error)
    triples = _triples(special, drawn, rng)
    held: list[str] = []
    notes: list[str] = []
    failure = _trial(ring, ARITHMETIC_LAWS, triples, held, notes)
    if failure is None:
        try:
            large, quotients = _further_cases(ring, special, drawn)
        except Exception as error:
            return RingReport(ring, (), (), "raw_from_int, raw_add and raw_mul: they take large numbers", {}, error)
        failure = _trial(ring, ARITHMETIC_LAWS, quotients + large, [], [])
        failure = _trial(ring, ELEMENT_LAWS, triples + quotients, held, notes) if failure is None else failure
    if failure is None:
        notes += _notes(ring, triples)
        failure = _trial(ring, MATRIX_LAWS, [{"M": M} for M in _matrices(ring, special + drawn, rng)], held, notes)
    return RingReport(ring, tuple(held), tuple(notes)) if failure is None else failure
