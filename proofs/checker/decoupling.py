"""Claims that a static feedback decouples a disturbance or blocks of outputs, or that none does (Wonham and Morse)."""

from __future__ import annotations

import functools

from . import facts
from .errors import require
from .facts import Parts, contains, holds, rows
from .feedback import _require_characteristic, plant_matrix
from .linear import Matrix
from .reader import Reader
from .subspaces import is_largest_invariant, largest_invariant, largest_reached, with_output


def _require_spectrum(given: Parts, A: Matrix, B: Matrix, F: Matrix) -> None:
    target = given.R.element(given["characteristic"], "the characteristic polynomial")
    given.R.statement += f"; det(sI - A - BF) = {target.text()}"
    _require_characteristic(given.R, A, B, F, target)


def disturbance_decoupling(R: Reader) -> None:
    given = Parts(R, "A B C E measured", "F H invariant characteristic")
    (A, B, C, plant), (E, F, H, V) = with_output(given), given.gains("E F H invariant")
    R.statement = f"{plant}, u = F x + H d with F = {F} and H = {H} keeps the d of x' = A x + B u + E d with E = {E} "
    R.statement += f"out of y = C x, and inside the largest (A, B)-invariant subspace in ker C, which has the basis {V}"
    _require_spectrum(given, A, B, F)
    require(given.flag("measured") or facts.is_zero(H), "the law uses a disturbance that is not measured")
    is_largest_invariant(R, A, B, C, V, F)
    holds(R, contains(V, E + B @ H), "E + BH lies in V*")


def no_disturbance_decoupling(R: Reader) -> None:
    given = Parts(R, "A B C E measured", "dimension")
    (A, B, C, plant), (E,), measured = with_output(given), given.gains("E"), given.flag("measured")
    R.statement = (
        f"{plant}, no law u = F x{' + H d' * measured} keeps the d of x' = A x + B u + E d with E = {E} out of "
    )
    R.statement += f"y = C x; the largest (A, B)-invariant subspace in ker C has dimension {given.whole('dimension')}"
    V = largest_invariant(A, B, C)
    holds(R, V.width == given["dimension"], "V* has that dimension")
    holds(R, not contains(V.beside(B) if measured else V, E), f"E does not lie in V*{' + im B' * measured}")


def _partition(given: Parts, key: str, size: int) -> list[list[int]]:
    lists = [facts.wholes(item, key, 0, size - 1) for item in given.listed(key)]
    every = [i for item in lists for i in item]
    require(lists and all(lists) and len(set(every)) == len(every), f"the {key} must be disjoint, and not empty")
    return lists


def _others(C: Matrix, blocks: list[list[int]], block: list[int]) -> Matrix:
    return rows(C, (i for other in blocks if other != block for i in other))


def output_decoupling(R: Reader) -> None:
    given = Parts(R, "A B C blocks", "F G inputs subspaces characteristic")
    (A, B, C, plant), (F, G) = with_output(given), given.gains("F G")
    blocks, inputs = _partition(given, "blocks", C.height), _partition(given, "inputs", G.width)
    spans = [plant_matrix(R, V, "a subspace") for V in given.listed("subspaces")]
    R.statement = f"{plant}, under u = F x + G v with F = {F} and G = {G}, the entries {inputs} of v steer the entries "
    R.statement += f"{blocks} of y = C x to all the values that u can, move no other block, and keep x in the spans of "
    R.statement += f"({', '.join(map(str, spans))}), each in turn and counted from 0"
    _require_spectrum(given, A, B, F)
    require(len(blocks) == len(inputs) == len(spans), "each block needs its inputs and its subspace")
    holds(R, G.rank() == G.width == sum(map(len, inputs)), "the columns of G are independent, and each has a block")
    closed, whole = A + B @ F, facts.reached(A, B)
    for block, own, V in zip(blocks, inputs, spans):
        moved, seen = facts.reached(closed, B @ G.columns(own)), rows(C, block)
        holds(R, contains(V, moved) and facts.is_zero(_others(C, blocks, block) @ V), "no other block sees a subspace")
        holds(R, 0 < (seen @ moved).rank() == (seen @ whole).rank(), "no block loses a direction")


def no_output_decoupling(R: Reader) -> None:
    """The inputs of a block keep the state in a controllability subspace that the others do not see, so in R_i*."""
    given = Parts(R, "A B C blocks", "dimensions")
    (A, B, C, plant), stated = with_output(given), given.wholes("dimensions")
    blocks = _partition(given, "blocks", C.height)
    R.statement = f"{plant}, no law u = F x + G v gives each of the blocks {blocks} of y = C x, counted from 0, inputs "
    R.statement += "that do move it, to all the values that u can, and no other block; the largest controllability "
    R.statement += f"subspaces that the other blocks do not see have the dimensions {stated}"
    whole, largest = facts.reached(A, B), [largest_reached(A, B, _others(C, blocks, block)) for block in blocks]
    holds(R, stated == [V.width for V in largest], "the subspaces have those dimensions")
    for block, V in zip(blocks, largest):
        have, need = ((rows(C, block) @ X).rank() for X in (V, whole))
        if have < max(need, 1):
            return R.proved(f"while the others rest, the outputs {block} move in {have} of their {need} directions")
    used = functools.reduce(Matrix.beside, (facts.meet(V, B) for V in largest)).rank()
    holds(R, used < len(blocks), "the inputs that move only one block span fewer dimensions than there are blocks")


CLAIMS = {
    "disturbance decoupling": disturbance_decoupling,
    "no disturbance decoupling": no_disturbance_decoupling,
    "output decoupling": output_decoupling,
    "no output decoupling": no_output_decoupling,
}
