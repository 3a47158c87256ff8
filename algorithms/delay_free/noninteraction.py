"""The subspaces behind the decoupling of output blocks: what is proved about them, and a search where nothing is.

A decoupling law gives each block a controllability subspace R_i that the other blocks do not see, so R_i lies in the
largest one, R_i*. What fails for the R_i* therefore fails for every law, except their compatibility.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from bezout.algorithms.delay_free import spaces
from bezout.algorithms.delay_free.chains import Chains, block_slices
from bezout.algorithms.delay_free.controllability import chains_of
from bezout.algorithms.delay_free.generators import generators
from bezout.algorithms.delay_free.invariant import common_friend
from bezout.algorithms.delay_free.supremal import supremal_controllability_subspace
from bezout.algorithms.systems.plants import StateSpace
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.proofs.errors import NotAssignable

# The search among smaller subspaces has exponentially many candidates, and stops after this many.
MAX_CANDIDATES = 200


def other_rows(C: Matrix, blocks: Sequence[Sequence[int]], block: Sequence[int]) -> Matrix:
    return C[[row for other in blocks if other != block for row in other], :]


def _components(chains: Chains, C: Matrix, blocks: Sequence[Sequence[int]]) -> list[list[Matrix]]:
    """For each block, the direct decomposition of R_i*, the largest subspace that the other blocks do not see."""
    found = [generators(chains, other_rows(C, blocks, block)) for block in blocks]
    return [[X[:, part] for part in block_slices(lengths)] for _, lengths, X in found]


def _impossible(condition: str) -> NotAssignable:
    return NotAssignable(f"no static state feedback decouples these outputs: {condition}", condition)


def _steering(parts: Sequence[Matrix], C: Matrix, need: int) -> Iterator[Matrix]:
    """The sums of some of the parts, smallest first, on which C still has rank ``need``."""
    subsets = (subset for size in range(1, len(parts) + 1) for subset in itertools.combinations(parts, size))
    sums = map(spaces.beside, itertools.islice(subsets, MAX_CANDIDATES))
    return (spaces.span(R) for R in sums if spaces.dimension(C * R) == need)


def _in_series(pair: StateSpace, chains: Chains, C: Matrix) -> Iterator[Chains]:
    """The pair with integrators of R*, which no output sees, put in front of the input that one output feels first."""
    hidden = supremal_controllability_subspace(pair, inside=spaces.kernel(C))
    if not hidden.components:
        return
    basis = spaces.beside(hidden.components)
    taps = spaces.left_inverse(basis)
    for i in range(C.nrows()):
        row = C[i, :]
        while (row * pair.B).is_zero() and not (row * chains.subspace).is_zero():
            row *= pair.A
        felt = row * pair.B
        if not felt.is_zero():
            direction, others = pair.B * spaces.solution(felt, spaces.identity(felt, 1)), pair.B * spaces.kernel(felt)
            yield from (Chains(pair.A + direction * (taps[l, :] - row * pair.A), others) for l in range(basis.ncols()))


def _smaller_families(
    pair: StateSpace, chains: Chains, C: Matrix, blocks: Sequence[Sequence[int]], needs: Sequence[int]
) -> Iterator[Sequence[Matrix]]:
    """Other candidates than the R_i*: those of pairs with fewer inputs, and sums of their components."""
    sizes = range(len(blocks), len(chains.inputs))
    subsets = (used for size in sizes for used in itertools.combinations(chains.inputs, size))
    fewer = (Chains(pair.A, pair.B[:, used]) for used in itertools.islice(subsets, MAX_CANDIDATES // 10))
    series = itertools.islice(_in_series(pair, chains, other_rows(C, blocks, ())), MAX_CANDIDATES // 10)
    for smaller in itertools.chain(fewer, [chains], series):
        parts = _components(smaller, C, blocks)
        choices = (_steering(part, C[block, :], need) for part, block, need in zip(parts, blocks, needs))
        yield from itertools.islice(itertools.product(*choices), MAX_CANDIDATES // 4)


def compatible_family(pair: StateSpace, C: Matrix, blocks: Sequence[Sequence[int]]) -> tuple[Matrix, Sequence[Matrix]]:
    """A common friend of subspaces R_i that the other blocks do not see, and that lose no value of block i."""
    A, B, chains = pair.A, pair.B, chains_of(pair)
    rank = len(chains.inputs)
    if rank < len(blocks):
        raise _impossible(f"each of the {len(blocks)} blocks needs an input of its own, and B has rank {rank}")
    needs = [spaces.dimension(C[block, :] * chains.subspace) for block in blocks]
    largest = [spaces.span(spaces.beside([B[:, :0], *parts])) for parts in _components(chains, C, blocks)]
    for block, R, need in zip(blocks, largest, needs):
        if not need:
            raise _impossible(f"no input moves the outputs {list(block)}")
        if (have := spaces.dimension(C[block, :] * R)) < need:
            raise _impossible(
                f"while the other blocks rest, the outputs {list(block)} move in {have} of their {need} directions"
            )
    if (F := common_friend(A, B, largest)) is not None:
        return F, largest
    used = spaces.dimension(B * spaces.beside(spaces.preimage(B, R) for R in largest))
    if used < len(blocks):
        raise _impossible(f"the {len(blocks)} blocks need independent inputs, and those that move only one span {used}")
    for family in itertools.islice(_smaller_families(pair, chains, C, blocks, needs), MAX_CANDIDATES):
        with unheard():
            is_compatible = common_friend(A, B, family) is not None
        if is_compatible and (F := common_friend(A, B, family)) is not None:
            return F, family
    condition = "the largest subspaces are not compatible"
    regular = " It is proved that none has an invertible G." * (used < rank)
    raise NotAssignable(
        f"no decoupling feedback was found: {condition}, nor are the smaller ones that were tried.{regular} "
        "One that gives up some inputs may still exist",
        condition,
        proved=False,
    )
