"""What algorithms may say about matrices, beyond their public methods."""

from __future__ import annotations

from bezout.modules.matrix import Matrix
from bezout.rings.element import Element


def entries(*matrices: Matrix) -> list[Element]:
    """All their entries, row by row."""
    return [x for M in matrices for row in M.rows() for x in row]


def shape_text(M: Matrix) -> str:
    return M._shape_text()


def with_history_of(given: object, M: Matrix) -> Matrix:
    """M, which restates ``given`` over another ring, and so continues its history if it has one."""
    return M._with_origin(given._origin) if isinstance(given, Matrix) and given._origin else M
