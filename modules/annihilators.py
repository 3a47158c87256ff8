"""The least polynomial that annihilates a row of K[z]ⁿ modulo p, under the action of a matrix."""

from __future__ import annotations

from bezout.modules.construction import matrix
from bezout.modules.dispatch import Algorithm
from bezout.modules.elimination import null_space
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element


def _first_dependence(M: Matrix) -> list[Element] | None:
    """The weights, ending in 1, under which the fewest leading columns of a constant matrix sum to zero."""
    kernel = null_space(M)
    return M.base_ring()["s"](kernel.columns()[0]).normalized().coefficients() if kernel.ncols() else None


@Algorithm
def annihilator(g: Matrix, p: Element, A: Matrix) -> list[Element]:
    """The coefficients of the monic r of least degree for which g·r(A)/p is a polynomial.

    The remainders of g·A^k modulo p lie in a space of finite dimension over K, so they become dependent.
    """
    field, count = p.leading_coefficient().parent(), A.nrows() + 1
    remainders = [g.apply_map(lambda entry: entry % p)]
    while True:
        while len(remainders) < count:
            remainders.append((remainders[-1] * A).apply_map(lambda entry: entry % p))
        table = [[entry.coefficients() for entry in row.rows()[0]] for row in remainders]
        places = sorted({(j, k) for row in table for j, entry in enumerate(row) for k in range(len(entry))})
        rows = [[row[j][k] if k < len(row[j]) else field.zero() for row in table] for j, k in places]
        equations = Matrix(field, (row for row in rows if not all(x._is_plainly_zero() for x in row)), count)
        for some in (equations[:count, :], equations):  # the first few usually imply the others
            r = _first_dependence(some)
            if r is None:
                break
            if some is equations or (equations[:, : len(r)] * matrix(field, r)).is_zero():
                return r
        count = max(count + 1, min(2 * count, p.degree() + 1)) if count <= p.degree() else 2 * count
