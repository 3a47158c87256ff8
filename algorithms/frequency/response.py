"""The values of a matrix over ℰ at many points at once."""

from __future__ import annotations

import numpy as np

from bezout.algorithms.frequency.kernels import Kernel
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError, Undecided
from bezout.rings.element import Element
from bezout.rings.pseudo.balls import parameters_in, rounded_terms
from bezout.rings.pseudo.ring import Pseudopolynomial
from bezout.rings.pseudo.words import has_integrals, polynomial_terms, ring_of
from bezout.rings.words import require_values

# The relative errors of a float, and of a kernel's table.
_ROUNDING, _TABULATION = 4e-16, 2e-14


class Transform:
    """A real matrix over ℰ, K[s] or K, as a function on arrays of s. Each call gives an array len(s) × rows × columns.

    Point delays and derivatives are summed as they stand. An integral is taken from a table of its kernel, so its
    exponentials never cancel in floating point, and the roots of its denominator are points like any other.
    """

    def __init__(self, M: Matrix) -> None:
        self.shape, self.memory = M.shape, 0.0
        self.kernels: dict[tuple[int, int], Kernel] = {}
        gains: dict[tuple[int, float], np.ndarray] = {}
        for i, row in enumerate(M.rows()):
            for j, x in enumerate(row):
                for term, gain in self._points(x, (i, j)).items():
                    gains.setdefault(term, np.zeros(M.shape))[i, j] = gain
        self._powers, self._delays = np.array(list(gains), float).reshape(-1, 2).T
        self._gains = np.array(list(gains.values())).reshape(len(gains), *M.shape)
        if not (np.abs(self._gains) < 1e150).all():
            raise Undecided("a gain is too large for floating point")

    def _points(self, x: Element, place: tuple[int, int]) -> dict[tuple[int, float], float]:
        """The gains by derivative and delay. The kernel, if there is one, is set aside."""
        require_values(parameters_in(x), "floating-point work")
        if not x.is_real():
            raise InputError(f"floating-point work needs real plants and laws, and {x} is not real")
        if not isinstance(x, Pseudopolynomial):
            return {(k, 0.0): gain for (k, _), gain in rounded_terms(x).items()}
        if has_integrals(x) and (pieces := x.time_domain().pieces):
            self.kernels[place] = Kernel(pieces)
        parts = polynomial_terms(x) if has_integrals(x) else {0: x}
        terms = {(k + l, j): gain for k, part in parts.items() for (l, j), gain in rounded_terms(part).items()}
        steps = max(0, x.degree("z")) if has_integrals(x) else max([0, *(j for (_, j), gain in terms.items() if gain)])
        unit = float(ring_of(x).delay()) if steps or any(j for _, j in terms) else 0.0
        self.memory = max(self.memory, unit * steps)
        return {(k, unit * j): gain for (k, j), gain in terms.items()}

    def _terms(self, s: np.ndarray) -> np.ndarray:
        return s[:, None] ** self._powers.astype(int) * np.exp(-np.outer(s, self._delays))

    def __call__(self, s: np.ndarray) -> np.ndarray:
        s = np.asarray(s, complex)
        values = np.tensordot(self._terms(s), self._gains, 1)
        for (i, j), kernel in self.kernels.items():
            values[:, i, j] += kernel.transform(s) if kernel.panels else 0
        return values

    def error(self, s: np.ndarray) -> np.ndarray:
        """An estimate from above of the absolute error of each value."""
        s = np.asarray(s, complex)
        sizes = np.abs(self._terms(s)) * (1 + np.outer(np.abs(s), self._delays))
        errors = _ROUNDING * np.tensordot(sizes, np.abs(self._gains), 1)
        abscissas, places = np.unique(s.real, return_inverse=True)
        for (i, j), kernel in self.kernels.items():
            if kernel.panels:
                errors[:, i, j] += kernel.norm(abscissas)[places] * (_TABULATION + _ROUNDING * np.abs(s) * self.memory)
        return errors
