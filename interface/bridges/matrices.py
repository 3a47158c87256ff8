"""The matrices of other libraries as lists of rows, and ours as theirs. A library loads only when it is asked for."""

from __future__ import annotations

from bezout.modules.arithmetic import MatrixArithmetic
from bezout.proofs.errors import InputError
from bezout.rings.foreign import Foreign, is_exact_matrix, is_model, is_sage
from bezout.rings.limits import check_shape


def unpacked(data: Foreign) -> tuple[object, tuple[int, ...]]:
    """Lists of entries, and the shape where the data tell it. Anything that is no matrix comes back as it is."""
    if is_model(data):
        from bezout.bridges.models import transfer_rows

        return transfer_rows(data), ()
    if is_sage(data) and is_exact_matrix(data):
        check_shape(data.dimensions())
        return [list(row) for row in data.rows()], data.dimensions()
    if is_sage(data) and hasattr(data, "dot_product"):
        return list(data), ()
    shape = tuple(getattr(data, "shape", ()))
    check_shape(shape)
    for dense in ("toarray", "to_Matrix", "as_explicit"):
        if hasattr(data, dense):
            data = getattr(data, dense)()
    if hasattr(data, "dtype"):
        import numpy

        if numpy.ma.is_masked(data):
            raise InputError("the array has masked entries, which have no value: give them one with .filled(value)")
        array = numpy.asarray(data)  # NumPy's own scalars keep a float32 as its own shortest decimal
        return [list(row) if len(shape) > 1 else row for row in array] if shape else array[()], shape
    return data.tolist() if hasattr(data, "tolist") else data, shape


def matrix_to_sympy(M: MatrixArithmetic) -> Foreign:
    import sympy

    return sympy.ImmutableMatrix(*M.shape, [entry.to_sympy() for row in M.rows() for entry in row])


def matrix_to_sage(M: MatrixArithmetic) -> Foreign:
    ring = M.base_ring().to_sage()
    from sage.matrix.constructor import matrix

    return matrix(ring, *M.shape, [entry.to_sage() for row in M.rows() for entry in row])
