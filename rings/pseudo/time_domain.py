"""From ℰ to the time domain: point delays, derivatives, and an integral (Loiseau 2001, Theorem 4).

The strictly proper part is Σ z^j·c_j(s)/d(s). Each term starts an exponential polynomial at time j·delay. Their sum is
the kernel, and it ends with the last of them because the function is entire.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import acb, acb_poly, arb, ctx

from bezout.proofs.assumptions import unheard
from bezout.proofs.service import Service
from bezout.rings.constants.field import ConstantField
from bezout.rings.element import Element
from bezout.rings.formulas.curve import Enclosure, enclose_roots, exponential_series, series_quotient, taylor
from bezout.rings.formulas.decide import approximate_ball, bits_for, to_mpmath
from bezout.rings.formulas.division import coprime_factors, divide, product, trimmed
from bezout.rings.formulas.formula import ZERO, Formula, S, Z
from bezout.rings.formulas.functions import exact_roots, is_real
from bezout.rings.words import require_values

if TYPE_CHECKING:
    from bezout.rings.pseudo.ring import Pseudopolynomial

operator_text: Service[[TimeDomain], str] = Service()
exact_kernel: Service[[KernelPiece], Any] = Service()
piecewise_kernel: Service[[TimeDomain], Any] = Service()

# A rate λ and the coefficients c_k of exp(λ·t)·Σ c_k·t^k, where t counts from the start of a piece.
Mode = tuple[Any, list[Any]]


class PointDelay(NamedTuple):
    """``gain`` times the ``derivative``-th derivative of the signal, ``delay`` ago."""

    delay: Element
    gain: Element
    derivative: int


@dataclass(frozen=True)
class _Residues:
    """The modes of all the pieces of a kernel. Each row's residues are enclosed once, and summed as the rows start."""

    rows: tuple[tuple[int, Formula], ...]
    factors: tuple[tuple[Formula, int], ...]
    delay: Formula

    def __reduce__(self) -> tuple[object, ...]:
        return _Residues, (self.rows, self.factors, self.delay)

    @cached_property
    def is_real(self) -> bool:
        return all(is_real(c) for _, c in self.rows) and is_real(product(f for f in self.factors if not is_real(f[0])))

    @cached_property
    def _enclosed(self) -> dict[int, dict[int, list[Mode]]]:
        return {}

    def modes(self, step: int) -> list[Mode] | None:
        if ctx.prec not in self._enclosed:
            self._enclosed[ctx.prec] = self._by_step()
        return self._enclosed[ctx.prec].get(step)

    def _by_step(self) -> dict[int, list[Mode]]:
        below, delay = Enclosure(product(self.factors), self.delay), self.delay.ball()
        rows = [(j, Enclosure(row, self.delay)) for j, row in self.rows]
        found: dict[int, list[Mode]] = {j: [] for j, _ in rows}
        for f, order in self.factors:
            if (roots := enclose_roots(f)) is None:
                return {}
            for root in roots:
                cofactor = below.taylor(root, 2 * order)[order:]
                inverse = acb_poly(series_quotient([acb(1), *[acb(0)] * (order - 1)], cofactor))
                total, last = acb_poly(0), rows[0][0]
                for j, row in rows:
                    carried = total * exponential_series(delay * (j - last), root, order)
                    total, last = (carried + row.series(root, order) * inverse).truncate(order), j
                    found[j].append((root, [total[order - 1 - k] / math.factorial(k) for k in range(order)]))
        return found


@dataclass(frozen=True, repr=False)
class KernelPiece:
    """The kernel from ``start`` to ``end``, where it is one exponential polynomial."""

    start: Element
    end: Element
    _numerator: Formula  # of the terms that have started, over the product of the factors
    _factors: tuple[tuple[Formula, int], ...]
    _step: int
    _delay: Formula
    _rows: tuple[tuple[int, Formula], ...]  # the numerator by powers of z
    _residues: _Residues | None = field(default=None, compare=False)  # shared with the other pieces

    def __repr__(self) -> str:
        return f"KernelPiece({self.start}, {self.end})"

    def _enclosed_modes(self) -> list[Mode] | None:
        """The residues at the working precision; None if that is too low to tell the roots apart."""
        return (self._residues or _Residues(self._rows, self._factors, self._delay)).modes(self._step)

    def _exact_modes(self) -> list[Mode] | None:
        above, below, modes = self._numerator / Z**self._step, product(self._factors), []
        for f, order in self._factors:
            roots = exact_roots(f)
            if roots is None:
                return None
            for root in roots:
                cofactor = taylor(divide(below, (S - root) ** order, 0)[0], root, order, self._delay)
                series = series_quotient(taylor(above, root, order, self._delay), cofactor)
                modes.append((root, [c / math.factorial(k) for k, c in enumerate(reversed(series))]))
        return modes

    def to_sympy(self) -> Any:
        """The exact kernel in ``Symbol("t")``, with cosines and sines if the element is real."""
        return exact_kernel(self)


def mode_sum(modes: list[Mode] | None, elapsed: acb) -> acb:
    if modes is None:
        return acb("nan")
    return sum(((rate * elapsed).exp() * acb_poly(cs)(elapsed) for rate, cs in modes), acb(0))


def _may_act(gain: Element) -> bool:
    """A combination of the constants of a defined loop may be a zero that nothing shows. Keeping it changes nothing."""
    return any(symbol.is_opaque for symbol in gain._raw.symbols()) or bool(gain)


class TimeDomain:
    """An operator as y(t) = Σ gain·u^(derivative)(t - delay) + ∫ kernel(τ)·u(t - τ) dτ.

    >>> import bezout as bz
    >>> operator = bz.PseudopolynomialRing(delay=1)("2*z + (1 - z)/s").time_domain()
    >>> operator.points, operator.pieces, operator.to_sympy()
    ((PointDelay(delay=1, gain=2, derivative=0),), (KernelPiece(0, 1),), Piecewise((1, (t >= 0) & (t < 1)), (0, True)))
    >>> operator
    2*u(t - 1) + ∫[0, 1] u(t - τ) dτ
    """

    _factored: Callable[[Formula], list[tuple[Formula, int]]] = staticmethod(coprime_factors)

    def __init__(self, element: Pseudopolynomial) -> None:
        self._ring, self._raw = element._ring, trimmed(element._raw, 1)
        self._delay = self._ring._delay

    def _time(self, steps: int) -> Element:
        return ConstantField(self._delay.parameters()).element(self._delay * steps)

    @cached_property
    def _parts(self) -> tuple[Formula, Formula]:
        """The polynomial part in s, and the numerator of the rest over the monic denominator."""
        below = trimmed(self._raw.denominator(), 0)
        with unheard():
            whole, rest = divide(self._raw.numerator(), below, 0)
        return whole, trimmed(rest / below.top(0), 1)

    @property
    def memory(self) -> Element:
        """How far back the operator reaches."""
        return self._time(max(0, self._raw.degree(1)))

    @cached_property
    def points(self) -> tuple[PointDelay, ...]:
        """The point delays, by delay and then by derivative."""
        constants = self._ring.base_ring()
        terms = ((j, k, c) for j, part in self._parts[0].split(1).items() for k, c in part.split(0).items())
        listed = (PointDelay(self._time(j), constants.element(c.lean()), k) for j, k, c in sorted(terms))
        return tuple(point for point in listed if _may_act(point.gain))

    @cached_property
    def pieces(self) -> tuple[KernelPiece, ...]:
        """The consecutive stretches of the kernel."""
        terms = sorted(self._parts[1].split(1).items())
        with unheard():
            factors = tuple(self._factored(self._raw.denominator().minimal())) if len(terms) > 1 else ()
        pieces, started, residues = [], ZERO, _Residues(tuple(terms[:-1]), factors, self._delay)
        for count, ((j, c), (following, _)) in enumerate(zip(terms, terms[1:]), 1):
            started += c * Z**j
            start, end = self._time(j), self._time(following)
            pieces.append(KernelPiece(start, end, started, factors, j, self._delay, tuple(terms[:count]), residues))
        return tuple(pieces)

    def kernel(self, time: Any, digits: int = 15) -> Any:
        """The kernel's value as an mpmath number, correct to ``digits`` digits. At a jump, the value just after it."""
        require_values(self._raw.parameters() | self._delay.parameters(), "a kernel's numerical value")
        at, bits = ConstantField()(time), bits_for(digits)
        piece = next((piece for piece in self.pieces if piece.start <= at < piece.end), None)
        if piece is None:
            return to_mpmath(acb(arb(0)), bits)
        elapsed = (at - piece.start)._raw
        return to_mpmath(approximate_ball(lambda: mode_sum(piece._enclosed_modes(), elapsed.ball()), bits), bits)

    def to_sympy(self) -> Any:
        """The exact kernel, as a SymPy ``Piecewise`` in ``Symbol("t")``."""
        return piecewise_kernel(self)

    def __repr__(self) -> str:
        return operator_text(self)
