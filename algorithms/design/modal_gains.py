"""Choosing where the modes go, and how the inputs share the work. Floating point proposes short rational blocks.

Under the gain K on a `ModalPair`, the sensitivity at the plant's input is I + K·(sI - A - BK)⁻¹·driven(s).
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from random import Random

import numpy as np
from numpy.linalg import eig, eigvals, inv, norm, solve
from scipy.linalg import orth, solve_continuous_lyapunov, solve_sylvester

from bezout.algorithms.delay_free.robust import proposing
from bezout.algorithms.delay_free.tuning import Model, proposed
from bezout.algorithms.design.modal_pair import ModalPair
from bezout.algorithms.design.modes import Block
from bezout.algorithms.frequency.peaks import frequency_grid
from bezout.algorithms.frequency.softening import adjoint, descended, soft_peak
from bezout.proofs.errors import Undecided
from bezout.rings.constants.words import rounded
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.standard.numbers import QQ

# A lower peak than this is not worth slower poles.
_GOOD_PEAK = 1.2
# The exponent of the norm over frequency, the weight of the barrier, and the most iterations.
_STAGES = ((8, 0.1, 40), (30, 0.03, 60), (100, 0.01, 100))
# What the square of the gain costs, in units of the mirroring gain. Without it the peak would buy very fast poles.
_EFFORT = 0.01
_FREQUENCIES_PER_DECADE, _RIPPLES = 12, 60
_LOSS, _MAX_CONDITION = 1.01, 1e13  # rounding may raise the peak by the first
_NUDGE = 1e-12
_DIGITS = (2, 3, 4, 5, 6, 8, 11, 15)


class _Model(Model):
    """A modal pair as the tuning of placements sees it. Its coordinates are good already."""

    def __init__(self, pair: ModalPair, poles: Sequence[complex]) -> None:
        self.pair, self.poles, self.A, self.B, self.span = pair, poles, pair.A, pair.B, pair.inputs.memory
        self.states = self.coordinates = np.eye(len(pair.A))
        self.inputs, self.readout = orth(pair.B.T), None

    def driven(self, frequencies: np.ndarray) -> np.ndarray:
        return self.pair.driven(frequencies)


def peak_of(pair: ModalPair, K: np.ndarray) -> float:
    return _Model(pair, list(eigvals(pair.A + pair.B @ K))).peak(K)


class _Cost:
    """A p-norm of the sensitivity over frequency, a barrier that keeps the poles left of -rate, and the effort."""

    def __init__(self, pair: ModalPair, rate: float, K: np.ndarray) -> None:
        self.pair, self.rate, self.unit = pair, rate, norm(pair.B)
        poles = list(eigvals(pair.A + pair.B @ K))
        self.frequencies = frequency_grid(poles, pair.inputs.memory, _FREQUENCIES_PER_DECADE, _RIPPLES)
        self.driven = pair.driven(self.frequencies)

    def __call__(self, x: np.ndarray, p: int, weight: float) -> tuple[float, np.ndarray]:
        B, K = self.pair.B, x.reshape(self.pair.B.T.shape) * self.unit
        closed, identity = self.pair.A + B @ K, np.eye(len(B))
        if not eigvals(closed).real.max() < -self.rate:
            return 1e3, 0 * x
        R = inv(1j * self.frequencies[:, None, None] * identity - closed)
        before, after = np.eye(len(K)) + K @ R @ B, R @ self.driven
        soft, slope = soft_peak(np.eye(len(K)) + K @ after, p)
        value = np.logaddexp(p * soft, p * math.log(_GOOD_PEAK) + math.log(len(R))) / p
        by_K = (adjoint(before) @ slope @ adjoint(after)).real.sum(axis=0) * math.exp(p * (soft - value))
        X, Y = (solve_continuous_lyapunov(M + self.rate * identity, -identity) for M in (closed, closed.T))
        if not np.trace(X) > 0:
            return 1e3, 0 * x
        by_K += 2 * weight * B.T @ Y @ X / np.trace(X)
        return value + weight * math.log(np.trace(X)) + _EFFORT * (x @ x), by_K.ravel() * self.unit + 2 * _EFFORT * x


def tuned_gain(pair: ModalPair, rate: float) -> np.ndarray:
    """The mirroring gain, or one with a lower peak whose poles lie left of -rate."""
    K = best = -pair.B.T
    lowest = peak_of(pair, best)
    for p, weight, iterations in _STAGES:
        if lowest <= _GOOD_PEAK:
            break
        cost = _Cost(pair, rate, K)
        _, x = descended(partial(cost, p=p, weight=weight), K.ravel() / cost.unit, iterations)
        K = x.reshape(K.shape) * cost.unit
        if (value := peak_of(pair, K)) * _LOSS < lowest:
            best, lowest = K, value
    return best


def _floats(x: Element, count: int) -> list[float]:
    return [float(x.coefficient(power).coefficient(0)) for power in range(count)]


def companion(f: Element) -> np.ndarray:
    """Multiplication by s modulo f, on rows of coefficients."""
    J = np.eye(f.degree(), k=1)
    J[-1] = -np.array(_floats(f, f.degree()))
    return J


def gain_of(pair: ModalPair, blocks: Sequence[Block]) -> np.ndarray | None:
    """K = U·V⁻¹, where A·V + B·U = V·J. None if V is singular in floating point."""
    directions = [np.array([_floats(x, f.degree()) for x in direction]) for f, direction in blocks]
    V = np.hstack([solve_sylvester(-pair.A, companion(f), pair.B @ U) for (f, _), U in zip(blocks, directions)])
    sizes = norm(V, axis=0)
    if not (sizes.all() and np.linalg.cond(V / sizes) < _MAX_CONDITION):
        return None
    return solve((V / sizes).T, (np.hstack(directions) / sizes).T).T


def short(value: float, digits: int) -> Element:
    return rounded(QQ(float(value)), digits)


def _rounded_blocks(ring: PseudopolynomialRing, closed: np.ndarray, K: np.ndarray, digits: int) -> list[Block]:
    """A block for each real pole and each conjugate pair. With one input, poles that round alike share one."""
    s, blocks = ring.gens()[0], []
    poles, vectors = eig(closed)
    for pole, g in zip(poles.astype(complex), (K @ vectors).T):
        real, g = s - short(pole.real, digits), g / g[np.abs(g).argmax()]
        if abs(pole.imag) <= (len(K) == 1) * abs(pole.real) * 10.0**-digits:
            blocks.append(Block(real, tuple(ring(short(x.real, digits)) for x in g)))
        elif pole.imag > 0:
            imaginary = short(pole.imag, digits)
            direction = (short(x.real, digits) + real * short(x.imag / float(imaginary), digits) for x in g)
            blocks.append(Block(real**2 + imaginary**2, tuple(direction)))
    if len(K) == 1:
        return [Block(f**count, (ring.one(),)) for f, count in Counter(block.factor for block in blocks).items()]
    return blocks


def _noise(shape: tuple[int, ...]) -> np.ndarray:
    rng = Random(0)
    return np.array([rng.gauss(0, 1) for _ in range(math.prod(shape))]).reshape(shape)


def _nearby(K: np.ndarray) -> Iterator[np.ndarray]:
    """With several inputs, a small change parts multiple poles and gives every input a share in every motion."""
    noise = _noise(K.shape) * np.abs(K).max()
    yield from (K + size * noise for size in ((0,) if len(K) == 1 else (1e-4, 1e-7, 1e-10)))


def blocks_near(ring: PseudopolynomialRing, pair: ModalPair, K: np.ndarray, rate: float) -> list[Block]:
    """The shortest blocks that are found with nearly the peak of K, and with poles left of -rate."""
    bound, last = _LOSS * peak_of(pair, K), None
    for digits in _DIGITS:
        for gain in _nearby(K):
            closed = pair.A + pair.B @ gain
            if not all(float(short(pole.real, digits)) < -rate for pole in eigvals(closed)):
                continue
            last = _rounded_blocks(ring, closed, gain, digits)
            if (found := gain_of(pair, last)) is not None and peak_of(pair, found) <= bound:
                return last
    if last is None:
        raise Undecided("the roots that must move are too sensitive for floating point to choose their new places")
    return last


def _polynomial(ring: PseudopolynomialRing, coefficients: Sequence[Element]) -> Element:
    return sum((ring.gens()[0] ** power * c for power, c in enumerate(coefficients)), ring.zero())


def _structures(
    ring: PseudopolynomialRing, pair: ModalPair, factors: Sequence[tuple[Element, int]]
) -> Iterator[list[Block]]:
    """Blocks with seeded directions. Multiple poles are spread over as many as will do, and last over one each."""
    rng, m = Random(0), pair.B.shape[1]
    for count in range(min(m, max(k for _, k in factors)), 0, -1):
        powers = [f ** ((k - i - 1) // count + 1) for f, k in factors for i in range(min(k, count))]
        yield [
            Block(f, tuple(_polynomial(ring, [QQ(rng.randint(1, 99)) for _ in range(f.degree())]) for _ in range(m)))
            for f in powers
        ]


def blocks_with(ring: PseudopolynomialRing, pair: ModalPair, factors: Sequence[tuple[Element, int]]) -> list[Block]:
    """Blocks for given poles, with the directions that give the lowest peak that is found."""
    if pair.B.shape[1] == 1:
        return [Block(f**k, (ring.one(),)) for f, k in factors]
    choices = list(_structures(ring, pair, factors))
    last = choices[-1]
    with proposing():
        choices = [blocks for blocks in choices if gain_of(pair, blocks) is not None][:2] or [last]
        poles = {f: eigvals(companion(f)) for blocks in choices for f, _ in blocks}
        scales = {f: (np.abs(found).max() or 1) ** np.arange(len(found)) for f, found in poles.items()}
        balanced = [[companion(f) * scales[f] / scales[f][:, None] for f, _ in blocks] for blocks in choices]
        best = proposed(_Model(pair, list(np.concatenate(list(poles.values())))), balanced)
        directions = []
        for (f, _), J, V in zip(choices[best.structure], balanced[best.structure], best.subspaces):
            U = np.linalg.lstsq(pair.B, V @ J - pair.A @ V, rcond=None)[0]
            directions.append((f, (U / np.abs(U).max() + _NUDGE * _noise(U.shape)) / scales[f]))
        for digits in _DIGITS:
            last = [
                Block(f, tuple(_polynomial(ring, [short(c, digits) for c in row]) for row in U)) for f, U in directions
            ]
            if (K := gain_of(pair, last)) is not None and peak_of(pair, K) <= _LOSS * best.peak:
                break
    return last
