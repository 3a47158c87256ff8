"""The stages that several constructions share.

In every derivation A, B and P = [sI - A, -B] are the pair, and ψ is the determinant that is wanted. A construction
ends with rows R that give it, and K = [-F, I - H] is their form as a law. A smaller problem has the next index.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from bezout.algorithms.systems.plants import DelaySystem
from bezout.modules.construction import diagonal_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.derivation import conclude, embed, note
from bezout.proofs.history import Stage
from bezout.rings.element import Element

INNER_PENCIL = "P_1 == [s*I - A_1, -B_1]"
CLOSES = "det([[P], [R]]) == ψ"


def note_problem(A: Matrix, B: Matrix, target: Element, factors: Sequence[Element] | None = None) -> None:
    if factors is None:
        note("the problem", "", "P == [s*I - A, -B]", A=A, B=B, ψ=target)
    else:
        diagonal = diagonal_matrix(target.parent(), factors)
        note("the problem", "", "P == [s*I - A, -B]", "ψ == det(Ψ)", A=A, B=B, ψ=target, Ψ=diagonal)


def note_duality(plant: DelaySystem, stages: Iterable[Stage]) -> None:
    """An observer's derivation, from that of the dual law."""
    (_, _, identities, objects), *others = stages
    note("the problem", "", A=plant.A, C=plant.C)
    note("the dual pair", "duality", "A_1 == A.T", "B_1 == C.T")
    own = {name: x for name, x in objects.items() if name not in ("A", "B")}
    embed([("the dual problem", "", identities, own), *others], "ψ")
    conclude("[-L.T, I - H.T] == K_1")
