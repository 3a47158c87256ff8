"""Exact pole placement by static state feedback, through the structure theorem of Wolovich and Falb."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import overload

from bezout.algorithms.delay_free import reading, spaces
from bezout.algorithms.delay_free.chains import Chains
from bezout.algorithms.delay_free.companion import first_order, without_delay
from bezout.algorithms.delay_free.controllability import chains_of
from bezout.algorithms.delay_free.free_values import generically
from bezout.algorithms.delay_free.gains import small_feedback
from bezout.algorithms.delay_free.over_rings import RingPlacement, place_over_ring
from bezout.algorithms.delay_free.robust import Preference, more_robust, wants_robust
from bezout.algorithms.systems.over_rings import RingSystem, as_ring_system
from bezout.algorithms.systems.plants import HigherOrderSystem, StateSpace
from bezout.algorithms.systems.poles import exact_modes
from bezout.methods.fast.ackermann import is_seen_to_miss
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import NotControllable
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import assume_nonzero


@dataclass(frozen=True, repr=False)
class Placement(Result):
    """The law u = Fx, under which det(sI - A - BF) is ``characteristic``.

    For a higher-order system x is (q, q', …, q^(l-1)). ``invariant_factors`` are those above 1, if they were assigned.
    """

    system: StateSpace | HigherOrderSystem
    F: Matrix
    characteristic: Element
    invariant_factors: tuple[Element, ...] | None = None

    @property
    def K(self) -> Matrix:
        """-F, for the convention u = -Kx."""
        return -self.F

    @property
    def gains(self) -> tuple[Matrix, ...]:
        """F₀ … F_(l-1) of u = -F₀q - F₁q' - …, which are the blocks of K. The closed loop has A_j + B·F_j."""
        n, K = self.system.B.nrows(), self.K
        return tuple(K[:, j * n : (j + 1) * n] for j in range(getattr(self.system, "order", 1)))

    @property
    def H(self) -> Matrix:
        """Zero. With it the law reads u = F x + H u, as those for plants with delays do."""
        return spaces.zeros(self.F, self.F.nrows(), self.F.nrows())

    @property
    def memory(self) -> Element:
        """How far back in time the law reaches: zero."""
        return QQ.zero()

    def text(self, *, digits: int = 6) -> str:
        """The law, with long numbers rounded to ``digits`` digits and labelled so."""
        from bezout.algorithms.delay_free.writing import law_text

        return law_text(self, digits)

    def latex(self, *, digits: int = 6) -> str:
        """The law of `text` in LaTeX."""
        from bezout.algorithms.delay_free.writing import law_latex

        return law_latex(self, digits)

    def __repr__(self) -> str:
        return self.text()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


def movable_part(chains: Chains, target: Element) -> Element:
    """The target without the modes that stay, or `NotControllable` if it leaves one out."""
    quotient, remainder = target.quo_rem(chains.fixed)
    if remainder.is_zero():
        return quotient
    assume_nonzero(remainder)
    modes, n = exact_modes(chains.fixed), chains.A.nrows()
    if len(modes) == chains.fixed.degree() <= 8:
        named = f"the mode{'s' * (len(modes) > 1)} s = {', '.join(map(str, modes))}"
    else:
        named = f"the roots of {chains.fixed}"
    raise NotControllable(
        f"{named} cannot be moved, and must be kept in the closed loop: the inputs reach {chains.dimension} of the "
        f"{n} dimensions",
        modes,
        chains.fixed,
    )


def _target(plant: StateSpace, chains: Chains, poles: object) -> Element:
    """The polynomial of the poles. Modes that stay count as their own polynomial, which their product may not show."""
    field, real = chains.field, reading.is_real(plant.A, plant.B)
    if field is not QQ and not (plant.parameters or chains.is_controllable or reading.is_polynomial(poles)):
        poles = reading.roots(field, poles)
        rest = Counter(poles) - Counter(exact_modes(chains.fixed))
        if len(poles) == plant.nstates and rest.total() == chains.dimension:
            return reading.characteristic(field, rest.elements(), chains.dimension, real) * chains.fixed
    return reading.characteristic(field, poles, plant.nstates, real)


def placed(chains: Chains, target: Element, robust: bool = False) -> Matrix:
    """A checked feedback with this characteristic polynomial on the controllable subspace."""
    target = target * chains.field["s"].one()
    F = small_feedback(chains, target)
    F = more_robust(chains, F, target) if robust else F
    spaces.require(_has_poles(chains, F, target), "the closed loop misses its poles")
    return F


def _has_poles(chains: Chains, F: Matrix, target: Element) -> bool:
    """A long gain is proved by the exact rows that Ackermann's formula takes. A prime guards it against mistakes."""
    if chains.is_long and target.parent() is QQ["s"]:
        return not is_seen_to_miss(chains.A, chains.B, F, target)
    return chains.denominator_under(F).det() == target


@overload
def place(pair: RingSystem, poles: object, *, prefer: Preference = "robust") -> RingPlacement: ...  # type: ignore[overload-overlap]
@overload
def place(pair: object, poles: object, *, prefer: Preference = "robust") -> Placement: ...
def place(pair: object, poles: object, *, prefer: Preference = "robust") -> Placement | RingPlacement:
    """A feedback u = Fx that gives a pair, or a higher-order system, exactly these poles.

    Poles may repeat any number of times, and their monic polynomial in s may stand for them. Those of a real plant come
    in conjugate pairs. Over GF(p) or a field of your own they lie in that field. If the plant is not controllable
    they include the modes that cannot move, or `NotControllable` names them.

    With several inputs F is not unique. ``prefer="small"`` asks for short and small gains. By default these yield to a
    gain with a clearly lower sensitivity peak, if a seeded floating-point search proposes one. The F that is returned
    is exact, and proved.

    A reachable `RingSystem` over a principal ideal domain gets a gain over that ring, by Morse's algorithm.

    >>> import bezout as bz
    >>> bz.place(bz.StateSpace([[0, 1], [100, 0]], [0, 1]), ["-20+10j", "-20-10j"]).K
    [600  40]
    """
    over_ring = as_ring_system(pair)
    return place_over_ring(over_ring, poles) if over_ring else _place(pair, poles, prefer=prefer)


@recorded("pole placement", "the structure theorem of Wolovich and Falb")
def _place(pair: object, poles: object, *, prefer: Preference = "robust") -> Placement:
    system, robust = without_delay(pair), wants_robust(prefer)
    plant = first_order(system)
    chains = chains_of(plant)
    target = _target(plant, chains, poles)
    with generically(plant.parameters):
        return Placement(system, placed(chains, movable_part(chains, target), robust), target)
