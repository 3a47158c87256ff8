"""A flat output with any relative degrees, for any spectrally controllable plant (Loiseau, Theorem 7).

ψ_i·y_i = 0 is a feedback law when y_i = T_i·(x, u) has degree -deg ψ_i and leads with an input. So all rows of T but
the last are chosen freely in that shape, from Padé remainders, which are rational and reach back one delay. The last
row completes [P; T] to a unimodular matrix: one Bézout identity, whose constants are the only ones in the law.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from random import Random

from bezout.algorithms.assignment.one_input import OneInput
from bezout.algorithms.assignment.pair import Pair, joined_rows
from bezout.methods.pseudo.completion import completing_row
from bezout.modules.construction import matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.derivation import aside, embed, note
from bezout.rings.pseudo.words import pade_remainder


def _free_rows(pair: Pair, degrees: Sequence[int], V: Matrix, F: Matrix, rng: Random, dense: bool) -> Matrix:
    """Row i has degree -degrees[i], and leads with the input V_i·u."""
    ring, n, m = pair.ring, pair.n, pair.m
    rows = (-F).augment(V[:-1, :]).change_ring(ring)
    built = rows[:0, :]
    for i, degree in enumerate(degrees):
        if degree > 0:
            on_state = pade_remainder(ring, degree)
            on_input = ring.term(1, -degree - 1) if dense else ring.zero()
            lower = [[rng.choice((-2, -1, 1, 2)) * (on_state if j < n else on_input) for j in range(n + m)]]
            built = built.stack(rows[i, :] * ring.term(1, -degree) + matrix(ring, lower))
        else:
            built = built.stack(rows[i, :n].augment(rows[i, n:] * (ring.gens()[0] + i + 1) ** -degree))
    return built


def flat_outputs(pair: Pair, degrees: Sequence[int]) -> Iterator[Matrix | None]:
    """For each choice of the free rows, T whose rows have the negatives of these degrees, or None if it fails."""
    rng = Random(0)
    for trial, (V, F) in enumerate(pair.input_choices()):
        if not any(degrees[:-1]):
            single = pair.with_one_input(V, F)
            with aside() as stages:
                row = partial(OneInput(single).row, pair.ring.one())
                T = joined_rows(V, F, row) if single.is_controllable_over_field else None
            note("a loop without roots", "the definition of a flat output", ψ_1=pair.ring.one())
            embed(stages, "A B P")
            note("flat output", "Loiseau 2001, Theorem 2", "T == R_1", "unimodular([[P], [T]])")
            yield T
        else:
            free = _free_rows(pair, degrees[:-1], V, F, rng, dense=trial >= pair.m)
            last = completing_row(pair.pencil.stack(free))
            note("all outputs but one", "Padé remainders, which have any negative degree", Φ=free)
            note(
                "unimodular completion", "Loiseau 2001, Theorem 2", "T == [[Φ], [t]]", "unimodular([[P], [T]])", t=last
            )
            yield None if last is None else free.stack(last)
