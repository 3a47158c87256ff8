"""Four notions of controllability, each with its witness (Sename, Lafay and Rabah 1995, section 2)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

from bezout.algorithms.reachability import distributed, fixed_modes, inverses
from bezout.algorithms.reachability.operations import dual_system, saturated_left_kernel
from bezout.algorithms.reachability.submodule import (
    ControllabilitySubmodule,
    Plant,
    checked_plant,
    controllability_submodule,
    polynomial_pair,
)
from bezout.algorithms.reachability.wording import aligned, clipped, vector_text
from bezout.algorithms.systems.adapters import as_first_order
from bezout.algorithms.systems.plants import DelaySystem, are_distributed
from bezout.modules.matrix import Matrix
from bezout.modules.ranks import independent_columns
from bezout.proofs.assumptions import Assumption, collect_assumptions
from bezout.proofs.errors import Undecided
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.proofs.typesetting import assumption_latex, lines_latex, text_latex, value_latex
from bezout.rings.element import Element

NOTIONS = {
    "euclidean": "Euclidean",
    "over_field": "over the field",
    "over_ring": "over the ring",
    "spectral": "spectral",
}


@dataclass(frozen=True, repr=False)
class Controllability(Result):
    """The verdicts on a plant. K(z) is the Kalman matrix ``submodule.matrix``, and M_k its coefficient of z^k.

    ==============  =====================  ==========================================
    Verdict         Witness of yes         Witness of no
    ==============  =====================  ==========================================
    ``euclidean``   ``euclidean_inverse``  ``unreachable_directions``
    ``over_field``  ``field_inverse``      ``relations``
    ``over_ring``   ``ring_inverse``       ``offending_factor``
    ``spectral``    ``spectral_inverse``   ``fixed_factor`` and ``fixed_modes``
    ==============  =====================  ==========================================

    Witnesses are computed when first read. With parameters, ``conditions`` maps the name of each verdict to
    assumptions that suffice for it.
    """

    plant: Plant
    euclidean: bool
    over_field: bool
    over_ring: bool
    submodule: ControllabilitySubmodule
    conditions: Mapping[str, tuple[Assumption, ...]] = field(compare=False)
    _fixed: Element | Undecided

    @property
    def spectral(self) -> bool:
        """Whether [sI - A, -B] has full rank at every s. Raises `Undecided` if the constants leave that open."""
        return self.fixed_factor.is_one()

    @property
    def fixed_factor(self) -> Element:
        """The gcd of the maximal minors of [sI - A, -B], in ℰ or, without a delay, in K[s]."""
        if isinstance(self._fixed, Undecided):
            raise Undecided(str(self._fixed), self._fixed.constant)
        return self._fixed

    @cached_property
    def fixed_modes(self) -> tuple[Element, ...]:
        """The zeros of `fixed_factor` that have an exact description, with multiplicity. With z it has others too."""
        return fixed_modes.describable_modes(self.fixed_factor)

    @cached_property
    def unreachable_directions(self) -> Matrix:
        """Constant rows w with w·K(z) = 0, so that from rest w·x stays zero. There are none if ``euclidean``."""
        return saturated_left_kernel(self.submodule.reachable_subspace())

    @cached_property
    def relations(self) -> Matrix:
        """A basis of the rows w(z) with w·K(z) = 0, so that from rest w(z)·x stays zero. Empty if ``over_field``."""
        return saturated_left_kernel(self.submodule.matrix[:, self.submodule._columns])

    @property
    def offending_factor(self) -> Element | None:
        """The last invariant factor of K(z), which is zero if its rank is short. None if ``over_ring``."""
        if self.over_ring:
            return None
        return self.submodule.invariant_factors[-1] if self.over_field else self.submodule.matrix.base_ring().zero()

    @cached_property
    def euclidean_inverse(self) -> Matrix | None:
        """A constant right inverse of [M_0, ..., M_k] with k = ``submodule.least_delays``, or None."""
        return inverses.of_classes(self.submodule) if self.euclidean else None

    @cached_property
    def field_inverse(self) -> Matrix | None:
        """A right inverse of K(z) whose entries are rational functions, or None."""
        return inverses.over_field(self.submodule) if self.over_field else None

    @cached_property
    def ring_inverse(self) -> Matrix | None:
        """A right inverse of K(z) whose entries are polynomials, or None."""
        return inverses.over_ring(self.submodule) if self.over_ring else None

    @cached_property
    def spectral_inverse(self) -> Matrix | None:
        """A right inverse of ``plant.pencil()`` over its ring, or None."""
        return inverses.of_pencil(self.submodule, self.ring_inverse) if self.spectral else None

    def _table(self, never: str, modes: str) -> str:
        short_rank = f"rank {self.submodule.rank}, not {self.plant.nstates}"
        reasons = {
            "euclidean": lambda: f"{never} {vector_text(self.unreachable_directions.rows()[0])}",
            "over_field": lambda: short_rank,
            "over_ring": lambda: (
                f"invariant factor {clipped(self.offending_factor)}" if self.over_field else short_rank
            ),
            "spectral": lambda: f"{modes} at the zeros of {clipped(self.fixed_factor)}",
        }
        rows = []
        for name, title in NOTIONS.items():
            try:
                verdict = "yes" if getattr(self, name) else f"no: {reasons[name]()}"
            except Undecided as doubt:
                verdict = f"undecided: {doubt}"
            conditions = ", ".join(clipped(condition, 200) for condition in self.conditions[name])
            rows.append((f"  {title}", verdict + (f", if {conditions}" if conditions else "")))
        return aligned(rows)

    def __repr__(self) -> str:
        return "Controllability\n" + self._table("unreachable direction", "fixed modes")

    def latex(self) -> str:
        """A table of the four verdicts, each with its conditions."""
        lines = []
        for name, title in NOTIONS.items():
            is_open = name == "spectral" and isinstance(self._fixed, Undecided)
            verdict = text_latex("undecided") if is_open else value_latex(getattr(self, name))
            conditions = r",\quad ".join(map(assumption_latex, self.conditions[name]))
            lines.append(f"{text_latex(title)} & {verdict} & {text_latex('if ') * bool(conditions)}{conditions}")
        return lines_latex(lines, "lll")


@contextmanager
def _noted(conditions: dict[str, tuple[Assumption, ...]], name: str, after: str | None = None) -> Iterator[None]:
    """Note the assumptions of a block under the name of a verdict, after those of the verdict that it builds on."""
    with collect_assumptions() as assumed:
        yield
    conditions[name] = tuple(dict.fromkeys((*conditions.get(after or "", ()), *assumed)))


def _fixed_factor(plant: Plant, span: Matrix, divisor: Element) -> Element | Undecided:
    if not isinstance(plant, DelaySystem):
        hidden = fixed_modes.uncontrollable_polynomial(polynomial_pair(plant)[0], span)
        return plant.A.base_ring()["s"]([c.coefficient(0) for c in hidden.coefficients()])
    try:
        return fixed_modes.fixed_factor(plant, span, divisor)
    except Undecided as doubt:
        return doubt.with_traceback(None)


@recorded("controllability", "Sename, Lafay and Rabah 1995, Theorem 2.1.2 and Definitions 2.2 and 2.3")
def controllability(plant: object) -> Controllability | distributed.SpectralControllability:
    """Decide whether a plant is controllable in four senses: Euclidean, over K(z), over K[z], and spectral.

    Over the ring implies spectral, which implies over the field, which implies Euclidean. A plant with
    distributed delays in A or B gets the spectral verdict alone.

    >>> import bezout as bz
    >>> bz.controllability(bz.DelaySystem([[0]], ["1 - z"], delay=1))
    Controllability
      Euclidean       yes
      over the field  yes
      over the ring   no: invariant factor z - 1
      spectral        no: fixed modes at the zeros of s
    """
    system = as_first_order(plant)
    if isinstance(system, DelaySystem) and are_distributed(system.A, system.B):
        return distributed.spectral_controllability(system)
    return _with_point_delays(checked_plant(system))


def _with_point_delays(plant: Plant) -> Controllability:
    module = controllability_submodule(plant)
    n, span = plant.nstates, module.matrix[:, module._columns]
    conditions: dict[str, tuple[Assumption, ...]] = {}
    for name, basis in (("euclidean", module.reachable_subspace()), ("over_field", span)):
        with _noted(conditions, name):
            if plant.parameters:
                independent_columns(basis)
    with _noted(conditions, "over_ring", after="over_field"):
        divisor = module._divisor()
    with _noted(conditions, "spectral", after="over_ring"):
        fixed = _fixed_factor(plant, span, divisor)
    euclidean, over_field = len(module._class_columns) == n, module.rank == n
    if over_field:  # which implies the Euclidean verdict, perhaps on fewer conditions
        conditions["euclidean"] = min(conditions["euclidean"], conditions["over_field"], key=len)
    return Controllability(plant, euclidean, over_field, over_field and divisor.is_one(), module, conditions, fixed)


@dataclass(frozen=True, repr=False)
class Observability(Result):
    """The verdicts on (A, C). ``dual`` is the controllability of (Aᵀ, Cᵀ), whose witnesses serve once transposed."""

    plant: Plant
    euclidean: bool
    over_field: bool
    over_ring: bool
    dual: Controllability

    @property
    def spectral(self) -> bool:
        """Whether sI - A above C has full rank at every s. Raises `Undecided` if the constants leave that open."""
        return self.dual.spectral

    @property
    def hidden_modes(self) -> tuple[Element, ...]:
        """The modes that the output does not see, as far as they have an exact description."""
        return self.dual.fixed_modes

    def __repr__(self) -> str:
        return "Observability\n" + self.dual._table("unseen direction", "hidden modes")

    def latex(self) -> str:
        """A table of the four verdicts, each with its conditions."""
        return self.dual.latex()


@recorded("observability", "duality")
def observability(plant: object) -> Observability | distributed.SpectralObservability:
    """Decide the four notions of observability, as those of controllability for (Aᵀ, Cᵀ).

    >>> import bezout as bz
    >>> seen = bz.observability(bz.DelaySystem([[0, 1], [0, 0]], [0, 1], [[0, "z"]], delay=1))
    >>> seen.spectral, seen.hidden_modes
    (False, (0,))
    """
    system = as_first_order(plant)
    if isinstance(system, DelaySystem) and are_distributed(system.A, system.C):
        return distributed.spectral_observability(system)
    dual = controllability(dual_system(system))
    assert isinstance(dual, Controllability)
    return Observability(system, dual.euclidean, dual.over_field, dual.over_ring, dual)
