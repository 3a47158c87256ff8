"""No offset: the signals that a loop is to follow and reject, and the parameter Q that builds their model into it.

The error is (X̃ - N·Q)·(D̃·r - Ñ·d). Since D̃ and Ñ are coprime, it tends to zero for all r and d with given modes
exactly if X̃ - N·Q vanishes at those modes (the internal model principle of Francis and Wonham).
"""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from bezout.algorithms.design.controller import OutputFeedback
from bezout.algorithms.design.factorization import Factorization
from bezout.algorithms.design.family import fault
from bezout.algorithms.design.process import Process
from bezout.algorithms.design.stable_fractions import StableRows
from bezout.algorithms.reachability.wording import counted
from bezout.algorithms.systems.poles import split_list
from bezout.modules.abilities import is_whole_number
from bezout.modules.construction import identity_matrix, matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.derivation import conclude, note
from bezout.proofs.errors import InputError, NotAssignable
from bezout.proofs.showing import shown
from bezout.rings.constants.field import ConstantField
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.pseudo.words import is_polynomial, tidied

_NAMED = {"none": "1", "step": "s", "ramp": "s^2", "parabola": "s^3"}
_SINUSOID = re.compile(r"(?:sin|cos)\((.*?)\*?\s*t\s*(/.*)?\)")
_CHOICES = '"step", "ramp", a sinusoid such as "sin(2*t)", a polynomial such as "s^2 + 4", a list of these, or None'


def _signal(ring: PseudopolynomialRing, given: object) -> Element:
    """A number stands for the sinusoid of that frequency, and 0 for the step."""
    s = ring.gens()[0]
    if isinstance(given, str) and (word := given.strip().lower().removesuffix("s")) in _NAMED:
        return ring(_NAMED[word])
    if isinstance(given, str) and (found := _SINUSOID.fullmatch(given.strip())):
        given = f"({found[1].strip() or 1}){found[2] or ''}"
    try:
        x = None if isinstance(given, bool) else ring(given)
    except InputError:
        x = None
    if x is None or not is_polynomial(x) or not x.is_real():
        raise InputError(f"track is {_CHOICES}, and not {shown(given)}")
    if not x or x.degree() == 0:
        return s**2 + x**2 if x else s
    if any(root + root.conjugate() for root, _ in x.roots()):
        raise InputError(f"the signals' modes, the roots of {x}, must lie on the imaginary axis")
    return x.normalized()


def read_signals(ring: PseudopolynomialRing, track: object) -> Element:
    """The monic polynomial that annihilates the signals."""
    if track is None or track is False:
        return ring.one()
    listed = split_list(track) if isinstance(track, str) else track if isinstance(track, list | tuple) else [track]
    signals = ring.one()
    for given in listed:
        signals = signals.lcm(_signal(ring, given))
    return signals


def read_outputs(process: Process, outputs: object) -> tuple[int, ...]:
    if outputs is None:
        return tuple(range(process.noutputs))
    listed = list(outputs) if isinstance(outputs, Iterable) else [outputs]
    places = {int(i) for i in listed if is_whole_number(i)}
    if not listed or len(places & set(range(process.noutputs))) < len(listed):
        raise InputError(f"outputs lists distinct places from 0 to {process.noutputs - 1}, and not {shown(outputs)}")
    return tuple(sorted(places))


def require_enough_inputs(process: Process, outputs: tuple[int, ...]) -> None:
    if len(outputs) > process.ninputs:
        state = " (its whole state, since it has no C)" * (getattr(process.plant, "C", 0) is None)
        raise NotAssignable(
            f"{counted(process.ninputs, 'input')} cannot hold {len(outputs)} outputs{state} at "
            "independent set points. Name those to track, as in outputs=[0], or ask for stability alone by track=None",
            "there must be an input for each tracked output",
        )


@dataclass(frozen=True)
class Tracking:
    """The ``outputs`` are to have no offset for the modes that are roots of ``signals``."""

    found: Factorization
    signals: Element
    outputs: tuple[int, ...]

    @cached_property
    def modes(self) -> list[tuple[Element, int]]:
        return self.signals.roots()

    @property
    def is_square(self) -> bool:
        return self.found.process.G.shape == (len(self.outputs),) * 2

    def reduced(self, M: Matrix) -> Matrix:
        """The polynomials of least degree that agree with M at the modes."""
        return M.apply_map(lambda x: tidied(x.interpolant(self.signals)), self.found.process.ring)

    @cached_property
    def _sides(self) -> tuple[Matrix, Matrix]:
        """The tracked rows of N and X̃, or fractions that agree with them at the modes."""
        rows, p = self.found.rows.fractions(), self.found.process.noutputs
        is_polynomial_in_time = len(self.modes) == 1
        inverse = (self.reduced(rows).change_ring(rows.base_ring()) if is_polynomial_in_time else rows).inverse()
        return inverse[list(self.outputs), p:], inverse[list(self.outputs), :p]

    def require_no_zero(self) -> None:
        for mode, _ in self.modes:
            if (rank := self._sides[0](mode).rank()) < len(self.outputs):
                kind = "sinusoid of that frequency" if mode else "constant"
                raise NotAssignable(
                    f"no controller removes the offset: the plant has a zero at s = {mode}, where its rank is {rank} "
                    f"and not {len(self.outputs)}, so no bounded input holds the outputs at an arbitrary {kind}. Ask "
                    "for stability alone by track=None" + ", or track fewer outputs" * bool(rank),
                    "the plant must have no zero at a mode of the signals",
                )

    def _mixtures(self) -> Iterator[Matrix]:
        """Constant matrices that choose an input for each tracked output, the strongest first, and then mix them."""
        N, count = self._sides[0], len(self.outputs)
        identity, values = identity_matrix(ConstantField(), N.ncols()), [N(mode) for mode, _ in self.modes]
        choices = [identity[:, list(places)] for places in itertools.combinations(range(N.ncols()), count)]
        yield from sorted(choices, key=lambda V: -math.prod(abs(complex((X * V).det())) for X in values))[:1]
        for base in itertools.count(2):
            yield matrix(ConstantField(), [[base ** (i * j) for j in range(count)] for i in range(1, N.ncols() + 1)])

    @cached_property
    def inputs(self) -> Matrix:
        """V, for which N·V is invertible at the modes."""
        N = self._sides[0]
        return next(V for V in self._mixtures() if all((N(mode) * V).det() for mode, _ in self.modes))

    def corrected(self, parameters: StableRows) -> StableRows:
        """[Q, F], with the lowest terms of Q changed so that there is no offset, and F vanishing at the modes."""
        if self.signals.is_one():
            return parameters
        p, (N, X), below = self.found.process.noutputs, self._sides, parameters.denominator()
        free = parameters.above - self.reduced(parameters.above)
        if self.is_square:
            wanted = N.inverse() * X
        else:
            Q = parameters.fractions()[:, :p]
            wanted = Q + self.inputs * (N * self.inputs).inverse() * (X - N * Q)
        return StableRows((free[:, :p] + self.reduced(below * wanted)).augment(free[:, p:]), parameters.below)

    def promised(self, controller: OutputFeedback) -> OutputFeedback:
        """The controller with its claim of no offset, which is checked. The tracked rows of N·M⁻¹ show the model."""
        if self.signals.is_one():
            return controller
        p, W = self.found.process.noutputs, None
        vanishing = controller.M.augment(controller.R - controller.Y)
        if not self.is_square:
            field = self.found.process.G.base_ring()
            loop = self.found.residual.above.stack(controller.Y.augment(controller.M)).change_ring(field)
            W = self.reduced(loop.inverse()[list(self.outputs), p:])
            missed = W * controller.Y - identity_matrix(W.base_ring(), p)[list(self.outputs), :]
            vanishing = (W * vanishing).augment(missed)
        if not all(self.signals.divides(x) for x in entries(vanishing)):
            raise fault()
        theorem = "the internal model principle of Francis and Wonham"
        note("the signals without offset", theorem, σ=self.signals, **({} if W is None else {"W": W}))
        conclude("divides(σ, [M, R - Y])" if W is None else "divides(σ, W*[M, R - Y])")
        return replace(controller, signals=self.signals, tracked=self.outputs, _model=W)
