"""Coefficient assignment by realizable feedback (Sename, Lafay and Rabah 1995, section 5 and Appendix 2)."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

from bezout.algorithms.assignment.law import FeedbackLaw
from bezout.algorithms.coefficients.changes import possible_changes
from bezout.algorithms.coefficients.constraints import Constraint, breach, constraints_on
from bezout.algorithms.coefficients.recursive_law import RecursiveLaw, recursion
from bezout.algorithms.coefficients.reductions import (
    closed_chains,
    find_gain,
    in_inputs,
    independent_inputs,
    likely_reductions,
    morse_applies,
)
from bezout.algorithms.coefficients.single_input import SingleInput
from bezout.algorithms.reachability import minors
from bezout.algorithms.reachability.indices import counts_from
from bezout.algorithms.reachability.listing import Settling
from bezout.algorithms.reachability.minors import has_few_minors
from bezout.algorithms.reachability.wording import aligned, clipped, stretches
from bezout.algorithms.systems.adapters import with_point_delays
from bezout.algorithms.systems.entries import declared_parameters
from bezout.algorithms.systems.kalman import kalman_matrix
from bezout.algorithms.systems.plants import DelaySystem
from bezout.methods.fast.scalars import shadow
from bezout.modules.abilities import natural_number
from bezout.modules.construction import zero_matrix
from bezout.modules.elimination import echelon
from bezout.modules.local import local_pivots
from bezout.modules.matrix import Matrix
from bezout.modules.ranks import independent_columns
from bezout.modules.words import entries
from bezout.proofs.assumptions import unheard
from bezout.proofs.derivation import conclude, note
from bezout.proofs.errors import InputError, NotAssignable, Undecided
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.rings.constants.words import by_value, field_of_coefficients
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing, TransferField
from bezout.rings.standard.numbers import QQ
from bezout.rings.text.unknowns import new_names
from bezout.rings.words import (
    assume_defined,
    assume_nonzero,
    coefficient_ring,
    known_quotient,
    parameters_of,
    valuation,
)

_THEOREM = "Sename, Lafay and Rabah 1995, Theorem 5.1 and Appendix 2"


def _checked(given: object, rational: object) -> DelaySystem:
    plant = with_point_delays(given, "coefficient assignment")
    if not isinstance(plant, DelaySystem):
        raise InputError(f"expected a DelaySystem, not {type(plant).__name__}; without a delay, use place")
    if not plant.nstates:
        raise InputError("the plant has no states, and so no coefficients to assign")
    if not isinstance(rational, bool):
        raise InputError(f"rational must be True or False, not {rational!r}")
    return plant


def _read_target(plant: DelaySystem, target: object) -> Element:
    """The target over K[z][s], where K holds its constants and those of the plant."""
    if target is None or isinstance(target, list | tuple | set | dict | Matrix):
        raise InputError("the target is one polynomial, such as 's^2 + (1+z)*s + 2'; for poles, use assign_spectrum")
    names = declared_parameters((*plant.parameters, *new_names(target, plant.parameters)), {"the target": [[target]]})
    source = TransferField(plant.delay, names)
    given = source(target)
    field = field_of_coefficients([given, *entries(plant.A, plant.B), *map(source, names)])
    polynomial, n = by_value(given, field["z"]["s"]), plant.nstates
    if polynomial is None:
        raise InputError(f"the target {clipped(given)} is not a polynomial in s and z")
    if not given.is_real():
        raise InputError(f"the target {clipped(given)} is not real")
    if polynomial.degree() != n or not polynomial.is_monic():
        raise InputError(f"the target must be s^{n} plus lower powers of s, one for each state, not {clipped(given)}")
    return polynomial


def _feedback_name(rational: bool) -> str:
    return "causal rational feedback" if rational else "polynomial feedback"


def _require_constraints(A: Matrix, B: Matrix, target: Element, rational: bool) -> None:
    broken = breach(constraints_on(minors.characteristic(A), possible_changes(A, B), rational), target)
    if broken is None:
        return
    generic = ", for generic parameters" if parameters_of(A.base_ring()) else ""
    message = (
        f"no {_feedback_name(rational)} gives this target{generic}: with ci the coefficient of s^i, "
        f"in every closed loop {broken[1]}"
    )
    if not rational and B.ncols() == 1 and SingleInput(A, B).feedback(target, rational=True) is not None:
        message += ". Causal rational feedback does give it: pass rational=True"
    raise NotAssignable(message, str(broken[0]))


def _gain(A: Matrix, B: Matrix, target: Element, rational: bool) -> Matrix:
    V = independent_inputs(B)
    constraints_first = V.ncols() != 1 and has_few_minors(*(B * V).shape)
    if constraints_first:
        _require_constraints(A, B * V, target, rational)
    note("the problem", "", A=A, B=B, ψ=target)
    if (F := in_inputs(V, lambda: find_gain(A, B * V, target, rational))) is not None:
        conclude("F == G")
        return F
    if not constraints_first:
        _require_constraints(A, B * V, target, rational)
    if morse_applies(A, B, target):
        hope = "a feedback exists, as the plant is controllable over the ring, but its gains outgrew the search"
    else:
        hope = "it meets the linear constraints that every closed loop meets"
    raise NotAssignable(
        f"neither the reductions to one input nor the small gains that were tried give this target by "
        f"{_feedback_name(rational)}. This does not prove the target impossible: {hope}"
        + ("" if rational else ". A recursion (rational=True) or distributed delays (assign_spectrum) may give it"),
        "the target is within reach of a reduction to one input",
        proved=False,
    )


@recorded("coefficient assignment", _THEOREM)
def assign_coefficients(plant: DelaySystem, target: object, *, rational: bool = False) -> FeedbackLaw | RecursiveLaw:
    """A feedback u = F(z)·x for which det(sI - A - BF) is ``target``, a monic polynomial in s over K[z].

    F is polynomial: finitely many point delays. With ``rational=True`` it may be a causal recursion. `NotAssignable`
    names the constraint that the target breaks. With several inputs its ``proved`` may be False: then only the search
    has failed.

    >>> import bezout as bz
    >>> plant = bz.DelaySystem([[0, "z"], [0, 0]], [0, 1], delay=1)
    >>> bz.assign_coefficients(plant, "s^2 + (1+z)*s + 2*z").F
    [-2  -z - 1]
    """
    plant = _checked(plant, rational)
    polynomial = _read_target(plant, target)
    ring = polynomial.leading_coefficient().parent()
    with unheard():
        F = _gain(plant.A.change_ring(ring), plant.B.change_ring(ring), polynomial, rational)
    E = PseudopolynomialRing(plant.delay, parameters_of(ring))
    # The closed loop is an identity in the parameters, which holds wherever the gains are defined.
    if rational:
        F = F.change_ring(ring.fraction_field())
        assume_defined(x for numerators, common in map(recursion, F.rows()) for x in (*numerators, common))
        return RecursiveLaw(plant, F, E(polynomial))
    assume_defined(entries(F))
    H = zero_matrix(E, plant.ninputs)
    return FeedbackLaw(plant, F.change_ring(E), H, E(polynomial), method="coefficient assignment")


@dataclass(frozen=True, repr=False)
class AssignablePolynomials(Result):
    """The characteristic polynomials that feedback can give, described from within and from without.

    Every ``base`` - Σ f_i(z)·``generators[i]`` can be reached, for f_i polynomial or, if ``rational``, causal. Whatever
    can be reached meets the ``constraints``. If ``exact``, as always with one input, the two sets are the same.
    ``counts[k]`` is the number of `free_coefficients` at z^k. ``target in result`` tests one target.
    """

    plant: DelaySystem
    rational: bool
    base: Element
    generators: tuple[Element, ...]
    constraints: tuple[Constraint, ...]
    exact: bool
    counts: Settling[int]
    _free_from: tuple[tuple[int, int], ...]

    def free_coefficients(self, k: int) -> tuple[int, ...]:
        """Powers i such that the coefficients of s^i·z^k are arbitrary, whatever was chosen at lower powers of z.

        The other coefficients of z^k follow from these choices. Polynomial feedback can honour finitely many k.
        """
        k = natural_number(k, "the power of z")
        return tuple(sorted(power for order, power in self._free_from if order <= k))

    def __contains__(self, target: object) -> bool:
        if breach(self.constraints, _read_target(self.plant, target)):
            return False
        if not self.exact:
            try:
                assign_coefficients(self.plant, target, rational=self.rational)
            except NotAssignable as failure:
                raise Undecided(str(failure)) from None
        return True

    def __repr__(self) -> str:
        table = [("  power of z", "free coefficients" if self.exact else "free coefficients, at least")]
        for span, free in stretches([self.free_coefficients(k) for k in range(len(self.counts))]):
            table.append((f"  {span}", ", ".join(f"c{i}" for i in free) or "none"))
        if self.constraints:
            heading = "exactly when" if self.exact else "only if"
        else:
            heading = "always" if self.exact else "under no linear constraint, though not always by a known method"
        lines = [f"With ci the coefficient of s^i, {_feedback_name(self.rational)} reaches a target {heading}"]
        lines += [f"  {clipped(constraint)}" for constraint in self.constraints]
        return "\n".join([*lines, aligned(table)])


def _shortfall(A: Matrix, b: Matrix, rational: bool) -> tuple[int, int, int]:
    """The missing rank of a pair, then the size of its index. This only ranks candidates, so residues will do."""
    K = kalman_matrix(A, b)
    found = echelon(shadow(K) if coefficient_ring(K.base_ring()) is QQ else K, reduced=False)
    minor = found.denominator
    return A.nrows() - len(found.pivots), valuation(minor), 0 if rational else minor.degree()


def _best_reduction(A: Matrix, B: Matrix, rational: bool) -> tuple[Matrix, Matrix]:
    """The pair with one input whose set of polynomials has the highest rank, and then the least index."""
    if B.ncols() <= 1:
        return A, B if B.ncols() else zero_matrix(B.base_ring(), B.nrows(), 1)
    scored = []
    for F0, g in itertools.chain(likely_reductions(A, B), closed_chains(A, B)):
        pair = A + B * F0, B * g
        score = _shortfall(*pair, rational)
        if not any(score):
            return pair
        scored.append((score, pair))
    return min(scored, key=lambda entry: entry[0])[1]


def _span_alike(inner: Matrix, outer: Matrix, rational: bool) -> bool:
    """Whether two bases span one module, when the first lies in the span of the second."""
    if inner.nrows() < outer.nrows():
        return False
    columns = independent_columns(outer)
    index = known_quotient(inner[:, columns].det(), outer[:, columns].det())
    if not index.coefficient(0) or not rational and index.degree() > 0:
        return False
    assume_nonzero(index.coefficient(0))
    return True


@recorded("assignable polynomials", _THEOREM)
def assignable_polynomials(plant: DelaySystem, *, rational: bool = False) -> AssignablePolynomials:
    """Describe the characteristic polynomials that `assign_coefficients` can give.

    >>> import bezout as bz
    >>> bz.assignable_polynomials(bz.DelaySystem([[0, "z"], [0, 0]], [0, 1], delay=1))
    With ci the coefficient of s^i, polynomial feedback reaches a target exactly when
      c0 is a multiple of z
      power of z  free coefficients
      0           c1
      1 on        c0, c1
    """
    plant = _checked(plant, rational)
    A, B = plant.A, plant.B * independent_inputs(plant.B)
    with unheard():
        reduced = _best_reduction(A, B, rational)
    pair = SingleInput(*reduced)
    pivots = local_pivots(pair.S)
    changes = possible_changes(A, B)
    constraints = constraints_on(minors.characteristic(A), changes, rational)
    exact = B.ncols() <= 1 or _span_alike(pair.basis, changes, rational)
    counts, free = counts_from([pivot.order for pivot in pivots]), tuple((order, power) for order, power in pivots)
    return AssignablePolynomials(
        plant, rational, pair.characteristic, pair.generators, constraints, exact, counts, free
    )
