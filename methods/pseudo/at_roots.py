"""What balls show of a matrix over ℰ at some exact points."""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb, acb_mat

from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.rings.element import Element
from bezout.rings.formulas.curve import Enclosure
from bezout.rings.formulas.precision import working_precision
from bezout.rings.pseudo.balls import Enclosed, ball, precisions
from bezout.rings.pseudo.words import has_integrals, ring_of

_CHECKED_BITS = 64


def are_rows_seen_independent(M: Matrix, points: Sequence[Element]) -> bool:
    """True only if that is proved at each point."""
    rows, waiting = [list(map(Enclosed, row)) for row in M.rows()], points
    for precision in precisions(2048, 128):
        with working_precision(precision):
            values = (acb_mat([[x(at) for x in row] for row in rows]) for at in map(ball, waiting))
            waiting = [at for at, P in zip(waiting, values) if (P * P.conjugate().transpose()).det().contains(0)]
    return not waiting


def may_vanish(x: Element, zeros: Sequence[tuple[Element, int]]) -> bool:
    """False only if x is shown not to have these zeros with these orders."""
    with working_precision(512):
        above = Enclosure(x._raw.numerator(), ring_of(x)._delay)
        return all(c.contains(0) for root, order in zeros for c in above.taylor(ball(root), order))


def seen_flaw(M: Matrix, determinant: Element, poles: Sequence[tuple[Element, int]]) -> str | None:
    """Whether M is seen to have another determinant, or a pole where all its fractions have these.

    It proves nothing when it sees no flaw. It guards formulas that a theorem answers for against mistakes.
    """
    delay, rows = ring_of(determinant)._delay, [list(map(Enclosed, row)) for row in M.rows()]
    fractions = [x._raw for x in entries(M) if has_integrals(x)]
    for precision in precisions(first=512):
        with working_precision(precision):
            point = (acb(0.37, 0.59) / delay.ball()).mid()
            found = acb_mat([[x(point) for x in row] for row in rows]).det()
            if not found.overlaps(Enclosed(determinant)(point)):
                return "the determinant of the loop is not the stated one"
            if found.rel_accuracy_bits() < _CHECKED_BITS:
                continue
            for x in fractions:
                above, below = Enclosure(x.numerator(), delay), Enclosure(x.denominator(), delay)
                for root, order in poles:
                    for a, b in zip(above.taylor(ball(root), order), below.taylor(ball(root), order)):
                        if not b.contains(0):
                            break
                        if not a.contains(0):
                            return f"a gain has a pole at s = {root}"
            return None
    return "the determinant of the loop could not be enclosed"
