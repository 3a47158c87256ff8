"""Matrices of fractions of ℰ on arrays of s: in floats where their estimated error allows, and in balls elsewhere."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
from flint import acb, acb_mat

from bezout.algorithms.frequency.response import Transform
from bezout.modules.construction import block_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.errors import Undecided
from bezout.rings.element import Element
from bezout.rings.formulas.precision import working_precision
from bezout.rings.pseudo.balls import Enclosed, parameters_in, precisions
from bezout.rings.pseudo.ring import PseudopolynomialRing, TransferField
from bezout.rings.pseudo.words import cleared, ring_of
from bezout.rings.words import parameters_of, require_values

_ACCURACY = 1e-9  # relative
_MOST_ENTRIES = 2**20  # in one batch of matrices
POLE = complex(np.inf, np.nan)

InBalls = Callable[[acb], list[acb]]


def _beside(f: InBalls, s: complex, bits: int) -> list[acb]:
    """The values a step of 2^-bits from s. One that is lost beside the largest may be a ball around 0."""
    for precision in precisions(2**16, 256):
        with working_precision(precision):
            values = f(acb(s) + acb(1, 0.3) * (abs(s) or 1) / acb(2) ** bits)
            if all(value.is_finite() for value in values):
                floor = max(abs(value).lower() for value in values) / 2 ** (precision // 2)
                if all(value.rel_accuracy_bits() >= 50 or abs(value) <= floor for value in values):
                    return [value if value.rel_accuracy_bits() >= 50 else acb(0) for value in values]
    raise Undecided(f"the terms at the frequency {s.imag:g} cancel beyond the precision that is available")


def _rounded(value: acb) -> complex:
    """Without the trace of a step aside."""
    x = complex(value)
    return complex(*(part if abs(part) > 1e-25 * abs(x) else 0.0 for part in (x.real, x.imag)))


def _limits(f: InBalls, s: complex) -> list[complex]:
    """Where the formula is singular, two points that close in on s tell a pole, a zero and a value apart."""
    with working_precision(256):
        values = f(acb(s))
    if all(value.is_finite() and value.rel_accuracy_bits() >= 50 for value in values):
        return list(map(complex, values))
    pairs = ((abs(a).mid(), abs(b).mid(), b) for a, b in zip(_beside(f, s, 100), _beside(f, s, 140)))
    return [POLE if b > a * 2**20 > 0 else 0j if b * 2**20 <= a else _rounded(value) for a, b, value in pairs]


def _with_numbers(M: Matrix) -> Matrix:
    """The matrix over ℰ or its fractions, with the unit 1 if it has no delay."""
    ring = M.base_ring()
    if not isinstance(ring, PseudopolynomialRing | TransferField):
        M = M.change_ring(TransferField(1, parameters_of(ring)))
    names = (parameters_in(x) | parameters_in(ring_of(x).delay()) for x in entries(M))
    require_values(set().union(*names), "floating-point work")
    return M


def _allowed(transform: Transform, s: np.ndarray) -> np.ndarray:
    """The last bit of a high frequency already turns a delay's phase."""
    return _ACCURACY + 1e-14 * np.abs(s) * transform.memory


class _Entry:
    def __init__(self, x: Element) -> None:
        ring, self.enclosed, self.parts = ring_of(x), Enclosed(x), None
        if x.is_real():
            (above,), below = ([x], ring.one()) if x.parent() == ring else cleared([x])
            self.parts = Transform(Matrix(ring, [[above, below]], 2))

    def __call__(self, s: np.ndarray) -> np.ndarray:
        values, is_good = np.zeros(len(s), complex), np.zeros(len(s), bool)
        if self.parts:
            both = self.parts(s)[:, 0]
            values = both[:, 0] / both[:, 1]
            is_good = (self.parts.error(s)[:, 0] / np.abs(both)).sum(axis=1) < _allowed(self.parts, s)
        values[~is_good] = [_limits(lambda point: [self.enclosed(point)], complex(x))[0] for x in s[~is_good]]
        return values


class MatrixValues:
    """Calls give arrays len(s) × rows × columns. A removable singularity has its limit, and a pole is infinite."""

    def __init__(self, M: Matrix) -> None:
        self.shape, self._entries = M.shape, [_Entry(x) if x else np.zeros_like for x in entries(_with_numbers(M))]

    def __call__(self, s: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.array([entry(s) for entry in self._entries], complex).T.reshape(len(s), *self.shape)


class Quotient:
    """Likewise for D + C·P⁻¹·B over ℰ, which is never written out. Errors are relative to the largest entry."""

    def __init__(self, P: Matrix, B: Matrix, C: Matrix, D: Matrix) -> None:
        self.n, self.shape, self._whole = P.nrows(), D.shape, _with_numbers(block_matrix([[P, B], [C, D]]))
        self._transform = Transform(self._whole) if all(x.is_real() for x in entries(self._whole)) else None

    @cached_property
    def _enclosed(self) -> list[Enclosed | None]:
        return [Enclosed(x) if x else None for x in entries(self._whole)]

    def _in_balls(self, s: acb) -> list[acb]:
        n, rows = self.n, acb_mat(*self._whole.shape, [f(s) if f else 0 for f in self._enclosed]).tolist()
        sides = (slice(n), slice(n, None))
        (P, B), (C, D) = ([acb_mat([row[j] for row in rows[i]]) for j in sides] for i in sides)
        return (D + C * P.solve(B, nonstop=True) if n else D).entries()

    def _in_floats(self, s: np.ndarray) -> np.ndarray:
        """NaN marks where they do not suffice."""
        if self._transform is None:
            return np.full((len(s), *self.shape), np.nan, complex)
        n, M, errors = self.n, self._transform(s), self._transform.error(s)
        is_singular = ~np.isfinite(np.linalg.slogdet(M[:, :n, :n])[1])
        M[is_singular, :n, :n] = np.eye(n)
        inverse = np.linalg.inv(M[:, :n, :n])
        left, right = M[:, n:, :n] @ inverse, inverse @ M[:, :n, n:]
        values = M[:, n:, n:] + left @ M[:, :n, n:]
        moved = (np.abs(left) @ errors[:, :n, :n] + errors[:, n:, :n]) @ np.abs(right)
        moved += np.abs(left) @ errors[:, :n, n:] + errors[:, n:, n:]
        is_good = moved.max(axis=(1, 2)) <= _allowed(self._transform, s) * np.abs(values).max(axis=(1, 2))
        is_singular |= (np.abs(inverse) * errors[:, :n, :n].transpose(0, 2, 1)).sum(axis=(1, 2)) > 1e-3
        return np.where((is_good & ~is_singular)[:, None, None], values, np.nan)

    def __call__(self, s: np.ndarray) -> np.ndarray:
        if not len(s) or 0 in self.shape:
            return np.zeros((len(s), *self.shape), complex)
        batches = np.array_split(s, 1 + len(s) * self._whole.nrows() * self._whole.ncols() // _MOST_ENTRIES)
        with np.errstate(all="ignore"):
            values = np.concatenate(list(map(self._in_floats, batches)))
        for k in np.flatnonzero(np.isnan(values).any(axis=(1, 2))):
            values[k] = np.reshape(_limits(self._in_balls, complex(s[k])), self.shape)
        return values
