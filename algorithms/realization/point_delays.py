"""Realizations over K[z], on request with states that are available in real time."""

from __future__ import annotations

import functools

from bezout.algorithms.realization.states import Quadruple, controller_form, in_real_time, observable_part
from bezout.modules.construction import diagonal_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.rings.constants.words import field_of_coefficients, is_plainly_rational, is_written_with, squarefree_factors
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.pseudo.words import cleared
from bezout.rings.ring import Ring

_MOST_IN_ONE_PIECE = 8


def with_point_delays(T: Matrix, E: PseudopolynomialRing, real_time: bool) -> Quadruple | None:
    """A minimal realization over K[z] of a proper T, or None if there is none.

    The least one is minimal whenever any is: it is observable over K[z], and on the other side it can hide only modes
    that cancel on the curve z = exp(-delay·s). Parts without a common pole are minimal together if each is.
    """
    below = cleared(entries(T))[1] if entries(T) else E.one()
    if not below.is_monic():
        return None
    ring = field_of_coefficients(entries(T))["z"]
    systems = [_least(part, E, ring, real_time).over(E) for part in (_parts(T, below) if real_time else [T])]
    return functools.reduce(Quadruple.plus, systems) if all(map(Quadruple.is_minimal, systems)) else None


def _parts(T: Matrix, below: Element) -> list[Matrix]:
    """Dead times go pole by pole, which keeps z out of A. Lags in series stay whole where no output shares a pole."""
    if not is_plainly_rational(below) or is_written_with(below, "z"):
        return [T]
    is_split = all(len(squarefree_factors(cleared([x])[1])) <= 1 for x in entries(T))
    is_small = T.shape == (1, 1) or below.degree() <= _MOST_IN_ONE_PIECE
    if not is_split and is_small and sum(cleared(row)[1].degree() for row in T.rows()) == below.degree():
        return [T]
    poles = [T.apply_map(functools.partial(_part_at, f**k)) for f, k in squarefree_factors(below)]
    return [functools.reduce(Matrix.__sub__, poles, T), *poles]


def _part_at(f: Element, x: Element) -> Element:
    """The term of the partial fractions of x whose denominator divides f. Here z counts as a constant."""
    (above,), below = cleared([x])
    ring = field_of_coefficients([x])["z"].fraction_field()["s"]
    own = ring(below).gcd(ring(f))
    rest = ring(below) // own
    return x.parent()(ring(above) * rest.xgcd(own)[1] % own) / x.parent()(own)


def _least(T: Matrix, E: PseudopolynomialRing, ring: Ring, real_time: bool) -> Quadruple:
    """From the smaller of the controller and observer forms. For real time, from the latter as a rule."""
    columns, rows = ([cleared(line)[1] if line else E.one() for line in lines] for lines in (T.columns(), T.rows()))
    controller, observer = (sum(d.degree() for d in line) for line in (columns, rows))
    is_dual = observer <= 4 + controller * 3 // 2 if real_time else observer < controller
    P = diagonal_matrix(E, rows if is_dual else columns)
    R = ((T.transpose() if is_dual else T) * P).change_ring(E)
    system = observable_part(controller_form(R, P).over(ring))
    return system.dual() if is_dual else in_real_time(system) if real_time else system
