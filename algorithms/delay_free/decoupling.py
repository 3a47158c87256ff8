"""Decoupling by static state feedback: of a disturbance from the output, and of output blocks from each other."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import cast

from bezout.algorithms.delay_free import reading, spaces
from bezout.algorithms.delay_free.chains import Chains, block_slices
from bezout.algorithms.delay_free.companion import as_pair
from bezout.algorithms.delay_free.controllability import chains_of
from bezout.algorithms.delay_free.free_values import generically
from bezout.algorithms.delay_free.invariant import supremal_invariant_subspace
from bezout.algorithms.delay_free.noninteraction import compatible_family, other_rows
from bezout.algorithms.delay_free.placement import placed
from bezout.algorithms.systems.plants import StateSpace
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError, NotAssignable
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.rings.element import Element
from bezout.rings.words import parameters_of


@dataclass(frozen=True, repr=False)
class _Decoupling(Result):
    system: StateSpace
    F: Matrix

    @property
    def characteristic(self) -> Element:
        """det(sI - A - BF). Decoupling fixes some of its roots, and they may be unstable."""
        chains = chains_of(self.system)
        return chains.denominator_under(self.F).det() * chains.fixed


@dataclass(frozen=True, repr=False)
class DisturbanceDecoupling(_Decoupling):
    """Under u = Fx + Hd, the disturbance d of x' = Ax + Bu + Ed stays in V*, the span of ``invariant``."""

    E: Matrix
    H: Matrix
    invariant: Matrix

    def __repr__(self) -> str:
        law, more = ("F x", "") if self.H.is_zero() else ("F x + H d", f"\nH =\n{self.H}")
        return f"u = {law} keeps the disturbance out of the output\nF =\n{self.F}{more}"


@dataclass(frozen=True, repr=False)
class OutputDecoupling(_Decoupling):
    """Under u = Fx + Gv, the components ``inputs[i]`` of v steer the rows ``blocks[i]`` of y, and move no others.

    They keep the state in the span of ``subspaces[i]``. The columns of ``G`` are independent.
    """

    G: Matrix
    blocks: tuple[tuple[int, ...], ...]
    inputs: tuple[tuple[int, ...], ...]
    subspaces: tuple[Matrix, ...]

    def __repr__(self) -> str:
        routes = ", ".join(f"v{list(v)} → y{list(y)}" for v, y in zip(self.inputs, self.blocks))
        return f"u = F x + G v decouples {routes}\nF =\n{self.F}\nG =\n{self.G}"


def _settled(pair: StateSpace, F: Matrix, stages: Iterable[tuple[Matrix, Matrix]], pole: object) -> Matrix:
    """For each (G, V), move to ``pole`` the modes that the inputs G control modulo the invariant subspace V."""
    factor = reading.characteristic(pair.A.base_ring(), [pole], 1, reading.is_real(pair.A, pair.B))
    for G, V in stages:
        W = spaces.annihilator(V)
        lift = spaces.solution(W, spaces.identity(W, W.nrows()))
        chains = Chains(W * ((pair.A + pair.B * F) * lift), W * (pair.B * G))
        F += G * placed(chains, factor**chains.dimension) * W
    return F


def _confines(pair: StateSpace, F: Matrix, entry: Matrix, V: Matrix) -> bool:
    """Whether everything that enters along the columns of ``entry`` stays in V."""
    return spaces.contains(V, entry.augment(pair.A * V + pair.B * (F * V)))


@recorded("disturbance decoupling", "the Wonham-Morse condition im E ⊂ V*")
def decouple_disturbance(
    pair: object, E: object, *, measured: bool = False, pole: object = None
) -> DisturbanceDecoupling:
    """A feedback that keeps the disturbance d of x' = Ax + Bu + Ed out of y = Cx, or a proof that there is none.

    If d is ``measured``, the law may also use it. ``pole`` is where to put the modes that keeping V* invariant leaves
    free. `NotAssignable` names a column of E that lies outside V* (or V* + im B).

    >>> import bezout as bz
    >>> bz.decouple_disturbance(bz.StateSpace([[-1, 0], [3, 0]], [0, 1], [[0, 1]]), [1, 0], pole=-2).F
    [-3  -2]
    """
    system = as_pair(pair)
    B, C, E = system.B, reading.output(system, "decoupling"), reading.columns(system, E, "E")
    found = supremal_invariant_subspace(system)
    V, F = found.basis, found.F
    room = V.augment(B) if measured else V
    solved = spaces.solve(room, -E)
    if solved is None:
        column = next(j for j in range(E.ncols()) if not spaces.contains(room, E[:, j]))
        condition = f"column {column + 1} of E is not in V*{' + im B' * measured}, and V* has dimension {V.ncols()}"
        hint = "; a law that measures it can (measured=True)" * spaces.contains(V.augment(B), E)
        message = f"no state feedback keeps the disturbance out of the output: {condition}{hint}"
        with generically(parameters_of(E.base_ring())):
            raise NotAssignable(message, condition)
    H = solved[V.ncols() :, :] if measured else spaces.zeros(E, system.ninputs, E.ncols())
    if pole is not None:
        F = _settled(system, F, [(spaces.preimage(B, V), V[:, :0]), (spaces.identity(B, system.ninputs), V)], pole)
    spaces.require((C * V).is_zero() and _confines(system, F, E + B * H, V), "the disturbance leaves V*")
    return DisturbanceDecoupling(system, F, E, H, V)


def _read_blocks(blocks: object, outputs: int) -> tuple[tuple[int, ...], ...]:
    try:
        found = tuple(tuple(row.__index__() for row in block) for block in cast(Iterable[Iterable[int]], blocks))
    except (TypeError, AttributeError):
        raise InputError(f"the blocks are lists of rows of C, such as [[0], [1, 2]], not {blocks!r}") from None
    rows = [row for block in found for row in block]
    if not found or not all(found) or len(set(rows)) < len(rows) or not set(rows) <= set(range(outputs)):
        raise InputError(f"the blocks must be nonempty and disjoint lists of rows of C, from 0 to {outputs - 1}")
    return found


@recorded("decoupling of output blocks", "the Wonham-Morse method; Stoyle and Vardulakis 1979, Theorems 6 to 8")
def decouple_outputs(pair: object, blocks: object = None, *, pole: object = None) -> OutputDecoupling:
    """A law u = Fx + Gv under which each block of outputs has inputs of its own, and keeps all its reachable values.

    ``blocks`` lists rows of C, counted from 0; by default each output is a block. ``pole`` is where to put the modes
    that the chosen subspaces leave free. `NotAssignable` has ``proved`` true if no such law exists, and false if the
    search merely found none.

    >>> import bezout as bz
    >>> bz.decouple_outputs(bz.StateSpace([[0, 1], [1, 0]], [[1, 1], [0, 1]], [[1, 0], [0, 1]]), pole=-1).F
    [ 0   0]
    [-1  -1]
    """
    system = as_pair(pair)
    B, C = system.B, reading.output(system, "decoupling")
    rows = _read_blocks([[row] for row in range(C.nrows())] if blocks is None else blocks, C.nrows())
    with generically(system.parameters):
        F, family = compatible_family(system, C, rows)
    others = [spaces.beside([B[:, :0], *family[:i], *family[i + 1 :]]) for i in range(len(family))]
    radical = spaces.kernel(spaces.above(map(spaces.annihilator, others)))
    directions = [spaces.extension(spaces.preimage(B, V), spaces.preimage(B, R)) for R, V in zip(family, others)]
    family = [spaces.span(R.augment(radical)) for R in family]
    if pole is not None:
        inner, outer = (spaces.preimage(B, radical), B[:, :0]), (spaces.identity(B, B.ncols()), spaces.beside(family))
        F = _settled(system, F, [inner, *zip(directions, others), outer], pole)
    for block, R, G in zip(rows, family, directions):
        unseen = other_rows(C, rows, block)
        spaces.require((unseen * R).is_zero() and _confines(system, F, B * G, R), "an input moves another block")
    inputs = tuple(tuple(range(part.start, part.stop)) for part in block_slices([G.ncols() for G in directions]))
    return OutputDecoupling(system, F, spaces.beside(directions), rows, inputs, tuple(family))
