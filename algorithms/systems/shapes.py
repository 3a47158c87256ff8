"""Fitting B, C and D to the number of states."""

from __future__ import annotations

from collections.abc import Mapping

from bezout.algorithms.systems.delay_units import Named
from bezout.modules.construction import table, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import shape_text
from bezout.proofs.errors import InputError
from bezout.rings.constants.field import ConstantField


def is_zero_table(data: object, name: str) -> bool:
    """Whether a matrix, as a user gives it, holds only the number 0."""
    if isinstance(data, Mapping):
        return all(is_zero_table(part, name) for part in data.values())
    if isinstance(data, Matrix):
        return data.is_zero()
    K = ConstantField()
    return all(entry in K and not K(entry) for row in table(data, name)[0] for entry in row)


def is_flat(data: object) -> bool:
    """Whether a matrix is given as one list of entries, which may be meant as a row."""
    if isinstance(data, list | tuple):
        return not any(isinstance(x, list | tuple) or getattr(x, "ndim", 0) for x in data)
    return getattr(data, "ndim", 0) == 1


def ports(B: object, C: object, D: object) -> dict[str, object]:
    """Those that are given. A zero of any shape stands for no feedthrough."""
    D = None if D is None or is_zero_table(D, "D") else D
    if D is not None and C is None:
        raise InputError("D is not zero, and there is no C: an output is y = Cx + Du")
    return {name: M for name, M in zip("BCD", (B, C, D)) if M is not None}


def _input_matrix(B: Matrix, n: int, given: object) -> Matrix:
    """A flat list is one input, in text too."""
    parts = given.values() if isinstance(given, Mapping) else [given]
    if B.shape == (1, n) and all(isinstance(part, str) for part in parts):
        return B.transpose()
    if B.nrows() != n:
        hint = ": write one input as a column" if B.shape == (1, n) else ""
        raise InputError(f"B has {B.nrows()} rows, and must have {n}, one for each state{hint}")
    return B


def _output_matrix(C: Matrix, widths: tuple[int, ...], given: object) -> Matrix:
    """A flat list is one output."""
    if C.ncols() in widths and not (is_flat(given) and C.nrows() in widths):
        return C
    if C.ncols() != 1 or C.nrows() not in widths:
        allowed = " or ".join(map(str, dict.fromkeys(widths)))
        raise InputError(f"C has {C.ncols()} columns, and must have {allowed}, one for each state")
    return C.transpose()


def _direct_term(D: Matrix, p: int, m: int) -> Matrix:
    if D.shape == (p, m):
        return D
    if p != 1 or D.shape != (m, 1):
        raise InputError(f"D is {shape_text(D)}, and must be {p}×{m}: a row for each output, a column for each input")
    return D.transpose()


def fitted(read: Mapping[str, Matrix], given: Named, square: Matrix, order: int = 1) -> dict[str, Matrix | None]:
    """B, which has no columns if none was given, and C and D, which are None together."""
    ring, n = square.base_ring(), square.nrows()
    B = _input_matrix(read["B"], n, given["B"]) if "B" in read else zero_matrix(ring, n, 0)
    if "C" not in read:
        return {"B": B, "C": None, "D": None}
    C = _output_matrix(read["C"], (n, n * order), given["C"])
    shape = C.nrows(), B.ncols()
    return {"B": B, "C": C, "D": _direct_term(read["D"], *shape) if "D" in read else zero_matrix(ring, *shape)}
