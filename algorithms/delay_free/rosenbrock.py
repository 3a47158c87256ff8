"""Static assignment of invariant factors: Rosenbrock's theorem, and Zaballa's form of it for any pair.

Chains of factors are listed here from the largest down, and continue with ones.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence

from bezout.algorithms.delay_free import reading, spaces
from bezout.algorithms.delay_free.chains import Chains
from bezout.algorithms.delay_free.companion import first_order, without_delay
from bezout.algorithms.delay_free.controllability import chains_of
from bezout.algorithms.delay_free.denominators import centre, with_column_degrees
from bezout.algorithms.delay_free.eigenstructure import elementary_divisors
from bezout.algorithms.delay_free.free_values import generically
from bezout.algorithms.delay_free.gains import feedback_for, shared_out, smallest
from bezout.algorithms.delay_free.placement import Placement, movable_part
from bezout.algorithms.delay_free.robust import Preference, more_robust, wants_robust
from bezout.algorithms.systems.plants import StateSpace
from bezout.algorithms.systems.poles import split_list
from bezout.modules.construction import diagonal_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.proofs.errors import InputError, NotAssignable
from bezout.proofs.history import recorded
from bezout.rings.constants.words import is_closed_field
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import coefficient_ring, parameters_of


def _read_factors(pair: StateSpace, factors: object) -> list[Element]:
    """The monic factors of positive degree, from the largest down."""
    factors = split_list(factors) if isinstance(factors, str) else factors
    if isinstance(factors, Mapping) or not isinstance(factors, Iterable):
        raise InputError(f"the invariant factors must be a list of polynomials in s, not {factors!r}")
    given = reading.polynomials(pair.A.base_ring(), [[factor] for factor in factors], "the list of invariant factors")
    chain = [row[0].normalized() for row in given.rows()]
    if not all(chain):
        raise InputError("an invariant factor cannot be zero")
    for small, large in itertools.pairwise(chain):
        if not small.divides(large):
            raise _refusal(f"each factor must divide the next, and {small} does not divide {large}")
    total = sum(factor.degree() for factor in chain)
    if total != pair.nstates:
        raise _refusal(f"the degrees must add up to the number of states, {pair.nstates}, and add up to {total}")
    if (
        not is_closed_field(coefficient_ring(given.base_ring()))
        and reading.is_real(pair.A, pair.B)
        and not reading.is_real(*chain)
    ):
        raise _refusal("the plant is real, so each factor must be real")
    return [factor for factor in reversed(chain) if factor.degree()]


def _refusal(condition: str) -> NotAssignable:
    return NotAssignable(f"no static feedback gives these invariant factors: {condition}", condition)


def _descending(M: Matrix) -> list[Element]:
    return [factor for factor in reversed(M.invariant_factors()) if factor.degree()] if M.nrows() else []


def _require_interlacing(wanted: Sequence[Element], fixed: Sequence[Element], rank: int, one: Element) -> None:
    if len(wanted) > rank + len(fixed):
        reason = f" and the uncontrollable part has {len(fixed)}" if fixed else ""
        raise _refusal(f"{len(wanted)} factors differ from 1, but B has rank {rank}{reason}")
    padded = [*wanted, *[one] * (rank + len(fixed))]
    for i, factor in enumerate(fixed):
        which = f"counting from the largest, the uncontrollable part has the invariant factor {factor} in place {i + 1}"
        if not factor.divides(padded[i]):
            raise _refusal(f"{which}, and it does not divide {padded[i]}, wanted in that place (interlacing)")
        if not padded[i + rank].divides(factor):
            raise _refusal(
                f"{which}, and it is no multiple of {padded[i + rank]}, wanted rank B = {rank} further on (interlacing)"
            )


def _path(wanted: Sequence[Element], fixed: Sequence[Element], rank: int, one: Element) -> list[list[Element]]:
    """The invariant factors as the chains join the fixed part one by one, each step as small as interlacing allows."""
    wanted, padded = ([*chain, *[one] * (2 * rank + len(fixed))] for chain in (wanted, fixed))
    return [[padded[i].lcm(wanted[i + rank - j]) for i in range(len(fixed) + j)] for j in range(rank + 1)]


def _require_majorization(degrees: Sequence[int], chains: Chains) -> None:
    sums = zip(itertools.accumulate(degrees), itertools.accumulate(chains.lengths))
    for count, (have, need) in enumerate(sums, 1):
        if have < need:
            what = "factor has degree" if count == 1 else f"{count} factors have total degree"
            bound = "controllability index" if count == 1 else f"{count} controllability indices together"
            aside = "" if chains.is_controllable else " beside the modes that stay"
            raise _refusal(
                f"the largest {what} {have}{aside}, below {need}, the largest {bound} (Rosenbrock's condition)"
            )


def _bordered(M: Matrix, before: Sequence[Element], after: Sequence[Element]) -> Matrix:
    """M with a row and a column in front, so that its invariant factors go from ``before`` to ``after`` (Thompson)."""
    ring, size = M.base_ring(), M.nrows()
    old, new = (
        [*[ring.one()] * (n - len(chain)), *reversed(chain)] for chain, n in ((before, size), (after, size + 1))
    )
    ratios = [new[0]]
    for below, factor in zip(old, new[1:]):
        ratios.append((ratios[-1] * factor).exact_div(below))
    row = Matrix(ring, [ratios[:-1]], size) * M.smith_form().right.inverse()
    return Matrix(ring, [[ratios[-1], *row.rows()[0]], *([ring.zero(), *rest] for rest in M.rows())], size + 1)


def _coupled_feedback(chains: Chains, pencil: Matrix, path: Sequence[Sequence[Element]], shift: Element) -> Matrix:
    """The closed loop is [[Ψ, X], [0, sI - A_u]], and both Ψ and the coupling X to the fixed part are free."""
    M, rank = pencil, len(chains.lengths)
    for before, after in itertools.pairwise(path):
        M = _bordered(M, before, after)
    smith, backwards = M[:rank, :rank].smith_form(), list(range(rank))[::-1]
    rows = smith.form[backwards, backwards].augment((smith.left * M[:rank, rank:])[backwards, :])
    rows = with_column_degrees(rows, chains.lengths, shift)
    X, coupling = rows[:, rank:], spaces.zeros(chains.A, rank, pencil.nrows())
    for power in range(X.degree(), -1, -1):
        coupling = coupling * chains.fixed_part + X.coefficient_matrix(power)
    Q, W = chains.splitting
    values = chains.inputs_for(rows[:, :rank]).augment(W - chains.lead * coupling)
    return shared_out(chains, values) * spaces.inverse(chains.basis.augment(Q))


def _closed_loop_factors(chains: Chains, pencil: Matrix, F: Matrix) -> list[Element]:
    Q, W = chains.splitting
    top = chains.denominator_under(F).augment(chains.B_m * (W - F * Q))
    with unheard():
        return _descending(top.stack(spaces.zeros(pencil, pencil.nrows(), top.nrows()).augment(pencil)))


@recorded("static assignment of invariant factors", "Rosenbrock's control structure theorem")
def place_invariant_factors(pair: object, factors: object, *, prefer: Preference = "robust") -> Placement:
    """A feedback u = Fx under which sI - A - BF has these invariant factors, each dividing the next.

    Factors equal to 1 may be left out. For a controllable pair it exists exactly when there are at most rank B others
    and, for each k, the k largest degrees add up to at least the k largest controllability indices. For any other pair
    the factors must also interlace those of the uncontrollable part. `NotAssignable` names the condition that fails.
    ``prefer`` is as for `place`.

    >>> import bezout as bz
    >>> bz.place_invariant_factors(bz.StateSpace([[0, 1], [1, 0]], [[1, 0], [0, 1]]), ["s+1", "s+1"]).F
    [-1  -1]
    [-1  -1]
    """
    system, robust = without_delay(pair), wants_robust(prefer)
    plant = first_order(system)
    wanted, chains = _read_factors(plant, factors), chains_of(plant)
    target = math.prod(wanted, start=chains.field["s"].one())
    ring, rank = target.parent(), len(chains.lengths)
    pencil = spaces.identity(chains.fixed_part, chains.fixed.degree()) * ring("s") - chains.fixed_part
    fixed = _descending(pencil)
    with generically(parameters_of(ring)):
        movable = movable_part(chains, target)
        shift = centre(movable)
        _require_interlacing(wanted, fixed, rank, ring.one())
        path = _path(wanted, fixed, rank, ring.one())
        totals = [math.prod(chain, start=ring.one()) for chain in path]
        steps = [after.exact_div(before) for before, after in itertools.pairwise(totals)][::-1]
        _require_majorization([step.degree() for step in steps], chains)
    shifts = dict.fromkeys((shift, 0 * shift))
    if chains.is_controllable:
        start = diagonal_matrix(ring, steps)
        F = smallest(feedback_for(chains, with_column_degrees(start, chains.lengths, a)) for a in shifts)
    else:
        F = smallest(_coupled_feedback(chains, pencil, path, a) for a in shifts)
    if robust and ring is QQ["s"] and movable.gcd(chains.fixed).is_one():  # then the modes that stay keep their chains
        F = more_robust(chains, F, movable, elementary_divisors([factor.gcd(movable) for factor in wanted]))
    spaces.require(_closed_loop_factors(chains, pencil, F) == wanted, "the closed loop misses its invariant factors")
    return Placement(system, F, target, tuple(reversed(wanted)))
