"""Making matrices from what users have: nested lists, arrays, text, and other matrices."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence, Set

from bezout.modules.abilities import checked_ring, natural_number
from bezout.modules.matrix import Matrix
from bezout.modules.matrix_text import text_rows
from bezout.modules.services import unpacked
from bezout.proofs.errors import InputError
from bezout.rings.element import Element
from bezout.rings.foreign import Foreign, is_model, is_sage
from bezout.rings.limits import check_memory, check_shape
from bezout.rings.ring import Ring

_PLAIN = (int, float, str)  # equal entries of these types are converted once


def _is_list(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str | bytes) or getattr(value, "ndim", 0) > 0


def _scalar(entry: object) -> object:
    """A transfer function of another library stands for its one entry."""
    if not is_model(entry):
        return entry
    rows = unpacked(entry)[0]
    if len(rows) != 1 or len(rows[0]) != 1:
        raise InputError("a transfer function in a list must have one input and one output")
    return rows[0][0]


def _listed(data: object) -> tuple[Foreign, tuple[int, ...]]:
    """Lists from text and from the matrices of other libraries, and the shape where they tell it."""
    if isinstance(data, str):
        return text_rows(data), ()
    return (data, ()) if isinstance(data, list | tuple) else unpacked(data)


def table(data: Foreign, name: str = "the matrix") -> tuple[list[Sequence[Foreign]], int]:
    """The rows of unconverted entries, and the number of columns. A flat list is a column."""
    if isinstance(data, Matrix):
        return list(data._rows), data._ncols
    try:
        data, shape = _listed(data)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if not _is_list(data):
        if data is None or isinstance(data, Mapping | Iterable) and not is_sage(data):
            raise InputError(f"{name} must be a list of rows, not {'null' if data is None else type(data).__name__}")
        data = [[data]]
    rows = list(data) if any(map(_is_list, data)) else [[entry] for entry in data]
    for i, row in enumerate(rows):
        if not _is_list(row):
            raise InputError(f"{name} is ragged: row {i + 1} is a single entry, and other rows are lists")
        if len(row) != len(rows[0]):
            raise InputError(f"{name} is ragged: row {i + 1} has {len(row)} entries, and row 1 has {len(rows[0])}")
    if rows:
        check_shape((len(rows), len(rows[0])))
    if any(map(is_model, {type(entry): entry for row in rows for entry in row}.values())):
        rows = [list(map(_scalar, row)) for row in rows]
    return rows, len(rows[0]) if rows else shape[1] if len(shape) == 2 else 0


def converted(ring: Ring, data: object, name: str, convert: Callable[[object], Element] | None = None) -> Matrix:
    """A matrix whose errors name it and the entry."""
    rows, ncols = table(data, name)
    convert, zero = convert or ring, ring._zero
    seen: dict[object, Element] = {}

    def entry(value: object, i: int, j: int) -> Element:
        try:
            x = convert(value)
        except InputError as error:
            raise InputError(f"{name}, row {i + 1}, column {j + 1}: {error}") from None
        if type(value) in _PLAIN:
            x = seen[value, type(value)] = zero if x._ring is ring and x._is_plainly_zero() else x
        return x

    entries = (
        [seen[x, type(x)] if type(x) in _PLAIN and (x, type(x)) in seen else entry(x, i, j) for j, x in enumerate(row)]
        for i, row in enumerate(rows)
    )
    return Matrix(ring, entries, ncols)


def matrix(ring: Ring, rows: object) -> Matrix:
    """A matrix from a list of rows, an array, a SymPy or SageMath matrix, or text such as ``"[0 1; -2 z]"``.

    A flat list gives a column. For a shape with no rows, use `zero_matrix`.

    >>> import bezout as bz
    >>> bz.matrix(bz.QQ["z"], "[0 1; -2 z]")
    [ 0  1]
    [-2  z]
    """
    return converted(checked_ring(ring), rows, "the matrix")


def zero_matrix(ring: Ring, nrows: int, ncols: int | None = None) -> Matrix:
    """The zero matrix, square unless ``ncols`` is given."""
    zero, nrows = checked_ring(ring).zero(), natural_number(nrows, "a size")
    ncols = nrows if ncols is None else natural_number(ncols, "a size")
    check_memory(8 * max(nrows * (ncols + 8), ncols), "a matrix of this size")
    return Matrix(ring, [(zero,) * ncols] * nrows, ncols)


def identity_matrix(ring: Ring, size: int) -> Matrix:
    """The identity matrix."""
    return zero_matrix(ring, 0)._identity(natural_number(size, "a size"))


def diagonal_matrix(ring: Ring, entries: Iterable[object]) -> Matrix:
    """The square matrix with this diagonal."""
    if isinstance(entries, str | bytes | Mapping | Set) or not isinstance(entries, Iterable):
        raise InputError(f"the diagonal must be a list of entries, not {type(entries).__name__}")
    diagonal = list(map(checked_ring(ring), entries))
    check_memory(8 * len(diagonal) ** 2, "a matrix of this size")
    rows = ([x if i == j else ring.zero() for j in range(len(diagonal))] for i, x in enumerate(diagonal))
    return Matrix(ring, rows, len(diagonal))


def block_matrix(blocks: Sequence[Sequence[Matrix]]) -> Matrix:
    """The matrix put together from rows of matrices."""
    is_table = _is_list(blocks) and len(blocks) and all(_is_list(row) and len(row) for row in blocks)
    if not is_table or not all(isinstance(block, Matrix) for row in blocks for block in row):
        raise InputError("a block matrix needs rows of matrices, such as [[A, B], [C, D]], and at least one")
    return functools.reduce(Matrix.stack, (functools.reduce(Matrix.augment, row) for row in blocks))
