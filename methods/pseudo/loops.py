"""Closed loops that are defined by their equations, as matrices over ℰ. `rings/formulas/loops.py` has the theory."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from bezout.methods.pseudo.rows import matrix_of, rows_of
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.formulas.division import trimmed
from bezout.rings.formulas.loops import DefinedLoop as DefinedLoop  # noqa: PLC0414
from bezout.rings.formulas.loops import loop_with
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.pseudo.words import ring_of


class Definition(NamedTuple):
    """The parts of a `DefinedLoop`, written over ℰ, though ``row`` has poles."""

    pencil: Matrix
    inputs: Matrix
    row: Sequence[Element]
    mixing: Sequence[Element]
    points: Sequence[Element]
    factors: Sequence[Element]

    @staticmethod
    def of(loop: DefinedLoop, ring: PseudopolynomialRing) -> Definition:
        pencil, inputs = (matrix_of(ring, list(map(list, M)), len(M[0])) for M in (loop.pencil, loop.inputs))
        lists = (tuple(map(ring.element, x)) for x in (loop.row, loop.mixing, loop.points, loop.factors))
        return Definition(pencil, inputs, *lists)

    def is_well_formed(self) -> bool:
        """What is read from a file has not passed the ring's own tests."""
        raws = (*(x for M in self[:2] for row in rows_of(M) for x in row), *(x._raw for xs in self[2:] for x in xs))
        return not any(x.divides_by(1) or x.parameters() for x in raws)

    def loop(self) -> DefinedLoop | None:
        """None unless it is shown to exist. The caller answers for the determinant of the rational row."""
        pencil, inputs = (tuple(map(tuple, rows_of(M))) for M in self[:2])
        row, mixing, points, factors = (tuple(x._raw.lean() for x in line) for line in self[2:])
        factors = tuple(trimmed(trimmed(x, 1), 0) for x in factors)
        loop = DefinedLoop(pencil, inputs, row, mixing, points, factors, ring_of(self.row[0])._delay)
        return loop if loop.is_regular() else None


def rows_in(loop: DefinedLoop, ring: PseudopolynomialRing) -> Matrix:
    """[-F, I - H]."""
    return matrix_of(ring, list(map(list, loop.rows)), len(loop.rows[0]))


def definition_of(M: Matrix) -> Definition | None:
    """That of a matrix over ℰ that is written as a defined loop."""
    ring = ring_of(M.base_ring().one())
    loop = loop_with(rows_of(M))
    return Definition.of(loop, ring) if loop and loop.delay == ring._delay else None
