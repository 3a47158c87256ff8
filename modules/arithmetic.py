"""The matrix as a value: shape, entries, blocks, arithmetic and printing."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Self, cast, overload

from bezout.modules import services
from bezout.modules.abilities import checked_ring, is_whole_number
from bezout.modules.dispatch import Algorithm
from bezout.modules.patterns import lines_of
from bezout.proofs.errors import InputError
from bezout.proofs.history import Origin, by_arithmetic
from bezout.proofs.result import Derived
from bezout.proofs.showing import shown
from bezout.rings.element import Element
from bezout.rings.foreign import Foreign, is_exact_matrix, is_number, is_sympy
from bezout.rings.limits import check_memory
from bezout.rings.ring import Raw, Ring, common_ring
from bezout.rings.services import latex

Row = tuple[Element, ...]
Selection = slice | Sequence[int]


def _is_exact_matrix(value: object) -> bool:
    return isinstance(value, MatrixArithmetic) or is_exact_matrix(value)


def _selected(key: Any, size: int) -> Sequence[int]:
    """The indices that one side of ``M[…, …]`` stands for. A mask of truth values must not pass for 0s and 1s."""
    places = range(size)
    if isinstance(key, slice):
        return places[key]
    keys = list(key) if isinstance(key, Iterable) and not is_whole_number(key) else [key]
    if not all(map(is_whole_number, keys)):
        raise InputError(f"an index is a whole number, a list of them or a slice, not {shown(key)}")
    return [places[index] for index in keys]


def _one_index(index: object) -> int:
    if not is_whole_number(index):
        raise InputError(f"the index of a row or column is a whole number, not {shown(index)}")
    return index


class MatrixArithmetic(Derived):
    """The part of `Matrix` that needs no algorithm."""

    __slots__ = ("_ncols", "_origin", "_ring", "_rows")
    _op_priority = 100  # SymPy's matrices then leave mixed arithmetic to us

    def __init__(self, ring: Ring, rows: Iterable[Iterable[Element]], ncols: int) -> None:
        """Unchecked: the entries already belong to the ring. Users call `bezout.matrix`."""
        self._ring, self._ncols, self._origin = ring, ncols, None
        self._rows: tuple[Row, ...] = tuple(map(tuple, rows))

    def _like(self, rows: Iterable[Iterable[Element]], ncols: int | None = None) -> Self:
        return type(self)(self._ring, rows, self._ncols if ncols is None else ncols)

    def _with_origin(self, origin: Origin) -> Self:
        twin = object.__new__(type(self))
        twin._ring, twin._ncols, twin._rows, twin._origin = self._ring, self._ncols, self._rows, origin
        return twin

    def _after(self, a: MatrixArithmetic, b: MatrixArithmetic | Element) -> Self:
        """This matrix as the outcome of arithmetic on a and b, whose histories it continues."""
        return self if a._origin is None and b._origin is None else by_arithmetic(self, a, b)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._ring, self._rows, self._ncols), (None, {"_origin": self._origin})

    # Shape and entries

    def base_ring(self) -> Ring:
        """The ring of the entries."""
        return self._ring

    def nrows(self) -> int:
        return len(self._rows)

    def ncols(self) -> int:
        return self._ncols

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._rows), self._ncols

    def rows(self) -> tuple[Row, ...]:
        """The rows, as tuples of entries."""
        return self._rows

    def columns(self) -> tuple[Row, ...]:
        """The columns, as tuples of entries."""
        return tuple(zip(*self._rows)) if self._rows else ((),) * self._ncols

    def row(self, i: int) -> Row:
        """One row, as a tuple of entries. ``M[i, :]`` is the same as a matrix."""
        return self[_one_index(i), :]._rows[0]

    def column(self, j: int) -> Row:
        """One column, as a tuple of entries. ``M[:, j]`` is the same as a matrix."""
        return self[:, _one_index(j)].columns()[0]

    def diagonal(self) -> list[Element]:
        return [self._rows[i][i] for i in range(min(self.shape))]

    def trace(self) -> Element:
        """The sum of the diagonal."""
        self._require_square("the trace")
        return sum(self.diagonal(), self._ring.zero())

    @overload
    def __getitem__(self, place: tuple[int, int]) -> Element: ...
    @overload
    def __getitem__(
        self, place: tuple[Selection, Selection] | tuple[int, Selection] | tuple[Selection, int]
    ) -> Self: ...
    def __getitem__(self, place: Any) -> Any:
        """``M[i, j]`` is an entry. With a slice or a list of indices on either side, the result is a matrix."""
        if not isinstance(place, tuple) or len(place) != 2:
            raise InputError("a matrix takes two indices: M[i, j], M[i, :] or M[:, j]")
        try:
            if type(place[0]) is int and type(place[1]) is int:
                return self._rows[place[0]][place[1]]
            rows, columns = map(_selected, place, self.shape)
            if all(map(is_whole_number, place)):
                return self._rows[rows[0]][columns[0]]
        except IndexError:
            raise IndexError(
                f"{shown(list(place))} is outside a {self._shape_text()} matrix; indices start at 0"
            ) from None
        return self._like(([self._rows[i][j] for j in columns] for i in rows), len(columns))._after(self, self)

    __iter__ = None

    def is_square(self) -> bool:
        return len(self._rows) == self._ncols

    def is_zero(self) -> bool:
        return not any(map(any, self._rows))

    def __bool__(self) -> bool:
        return not self.is_zero()

    def _require_square(self, purpose: str) -> None:
        if not self.is_square():
            raise InputError(f"{purpose} needs a square matrix, not a {self._shape_text()} one")

    def _shape_text(self) -> str:
        return f"{len(self._rows)}×{self._ncols}"

    # New matrices from old

    def transpose(self) -> Self:
        return self._like(self.columns(), len(self._rows))._after(self, self)

    @property
    def T(self) -> Self:
        """The transpose."""
        return self.transpose()

    def apply_map(self, function: Callable[[Element], object], ring: Ring | None = None) -> Self:
        """Apply a function to each entry, and convert the results to ``ring``, by default the present one."""
        ring = self._ring if ring is None else checked_ring(ring, "ring")
        return type(self)(ring, ([ring(function(entry)) for entry in row] for row in self._rows), self._ncols)

    def change_ring(self, ring: Ring) -> Self:
        """The same entries in another ring."""
        if ring is self._ring:
            return self
        old, new = self._ring._zero, checked_ring(ring, "the argument")._zero
        converted = type(self)(ring, ([new if x is old else ring(x) for x in row] for row in self._rows), self._ncols)
        converted._origin = self._origin
        return converted

    def _adopted(self, other: Foreign) -> Self:
        """A matrix of SymPy or SageMath as one of ours, over this ring if that holds it."""
        from bezout.modules.construction import table

        if not _is_exact_matrix(other):
            raise InputError(f"expected a matrix, not {type(other).__name__}")
        rows, ncols = table(other)
        entries = [[self._ring.one()._pair(entry)[1] for entry in row] for row in rows]
        ring = functools.reduce(common_ring, {entry._ring for row in entries for entry in row}, self._ring)
        return type(self)(ring, (map(ring, row) for row in entries), ncols)

    def _beside(self, other: Foreign) -> tuple[Self, Self]:
        """Both matrices over their common ring."""
        partner = cast(Self, other) if isinstance(other, MatrixArithmetic) else self._adopted(other)
        ring = self._ring if partner._ring is self._ring else common_ring(self._ring, partner._ring)
        return self.change_ring(ring), partner.change_ring(ring)

    def stack(self, other: MatrixArithmetic) -> Self:
        """This matrix above the other."""
        a, b = self._beside(other)
        if a._ncols != b._ncols:
            raise InputError(f"cannot put a {a._shape_text()} matrix above a {b._shape_text()} one")
        return a._like(a._rows + b._rows)._after(a, b)

    def augment(self, other: MatrixArithmetic) -> Self:
        """This matrix to the left of the other."""
        a, b = self._beside(other)
        if a.nrows() != b.nrows():
            raise InputError(f"cannot put a {a._shape_text()} matrix beside a {b._shape_text()} one")
        return a._like(map(operator.add, a._rows, b._rows), a._ncols + b._ncols)._after(a, b)

    def _identity(self, size: int) -> Self:
        check_memory(8 * size**2, "a matrix of this size")
        zeros = (self._ring._zero,) * size
        line = (*zeros, self._ring._one, *zeros)
        return type(self)(self._ring, [line[size - i : 2 * size - i] for i in range(size)], size)

    # Arithmetic

    def _entrywise(self, other: Foreign, operation: Callable[[Element, Element], Element], verb: str) -> Self:
        if not _is_exact_matrix(other):
            return NotImplemented
        a, b = self._beside(other)
        if a.shape != b.shape:
            raise InputError(f"cannot {verb} matrices of shapes {a._shape_text()} and {b._shape_text()}")
        zero = a._ring._zero
        rows = ([x if y is zero else operation(x, y) for x, y in zip(*pair)] for pair in zip(a._rows, b._rows))
        return a._like(rows)._after(a, b)

    def __add__(self, other: MatrixArithmetic) -> Self:
        return self._entrywise(other, operator.add, "add")

    def __sub__(self, other: MatrixArithmetic) -> Self:
        return self._entrywise(other, operator.sub, "subtract")

    def __radd__(self, other: Foreign) -> Self:
        return self + other if _is_exact_matrix(other) else NotImplemented

    def __rsub__(self, other: Foreign) -> Self:
        return -self + other if _is_exact_matrix(other) else NotImplemented

    def __neg__(self) -> Self:
        zero = self._ring._zero
        return self._like([x if x is zero else -x for x in row] for row in self._rows)._after(self, self)

    def __matmul__(self, other: MatrixArithmetic) -> Self:
        if not _is_exact_matrix(other):
            return NotImplemented
        a, b = self._beside(other)
        if a._ncols != b.nrows():
            raise InputError(f"cannot multiply a {a._shape_text()} matrix by a {b._shape_text()} one")
        return a._like(product(a, b), b._ncols)._after(a, b)

    def __rmatmul__(self, other: Foreign) -> Self:
        return self._adopted(other) @ self if _is_exact_matrix(other) else NotImplemented

    def __mul__(self, other: Foreign) -> Self:
        if _is_exact_matrix(other):
            return self @ other
        if isinstance(other, Element) and other._ring is self._ring and self._ring._is_users:  # it may not commute
            return self._like([entry * other for entry in row] for row in self._rows)._after(self, other)
        return self.__rmul__(other)

    def __rmul__(self, scalar: object) -> Self:
        if _is_exact_matrix(scalar):
            return self.__rmatmul__(scalar)
        if not isinstance(scalar, Element) and not is_number(scalar) and not is_sympy(scalar):
            return NotImplemented
        factor = self._ring.one()._pair(scalar)[1]
        scaled, zero = self.change_ring(factor._ring), factor._ring._zero
        return scaled._like([x if x is zero else factor * x for x in row] for row in scaled._rows)._after(self, factor)

    def __truediv__(self, scalar: object) -> Self:
        """Stays over the ring when the scalar divides every entry, and goes to the fraction field otherwise."""
        divisor = self._ring.one()._pair(scalar)[1]
        divisor._nonzero()
        rows = [[entry / divisor for entry in row] for row in self._rows]
        is_exact = all(entry._ring is divisor._ring for row in rows for entry in row)
        ring = divisor._ring if is_exact else divisor._ring.fraction_field()
        return type(self)(ring, (map(ring, row) for row in rows), self._ncols)._after(self, divisor)

    def __eq__(self, other: object) -> bool:
        if type(other) is int and other == 0:
            return self.is_zero()
        if not isinstance(other, MatrixArithmetic):
            return NotImplemented
        return self.shape == other.shape and self._rows == other._rows

    def __hash__(self) -> int:
        hashes = tuple(hash(entry) for row in self._rows for entry in row)
        return hash((hashes, self._ncols)) if any(hashes) else 0

    # Output

    def __repr__(self) -> str:
        if 0 in self.shape:
            return f"[] ({self._shape_text()})"
        texts = [[str(entry) for entry in row] for row in self._rows]
        widths = [max(map(len, column)) for column in zip(*texts)]
        widths = widths if sum(widths) <= 200 else [0] * len(widths)
        return "\n".join("[" + "  ".join(map(str.rjust, row, widths)) + "]" for row in texts)

    def to_sympy(self) -> Foreign:
        """The SymPy matrix of the entries' expressions."""
        return services.matrix_to_sympy(self)

    _sympy_ = to_sympy

    def to_sage(self) -> Foreign:
        """The SageMath matrix, over the ring that `Ring.to_sage` gives."""
        return services.matrix_to_sage(self)

    def to_numpy(self) -> Foreign:
        """The entries rounded to floating point, as an array of floats, or of complex numbers if one is not real.

        ``numpy.asarray`` gives the same, and arithmetic with an array, as in ``A - B @ K``, is in floating point too.
        With an integer ``dtype``, or ``dtype=object``, ``numpy.array`` gets the exact entries.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ, [["1/4", 2]]).to_numpy()
        array([[0.25, 2.  ]])
        """
        return services.to_array(self)

    def __array__(self, dtype: Foreign = None, copy: bool | None = None) -> Foreign:
        return services.requested_array(self, dtype)

    def __array_ufunc__(self, ufunc: Foreign, method: str, *inputs: Foreign, **options: Foreign) -> Foreign:
        return services.apply_ufunc(self, ufunc, method, inputs, options)

    def _repr_latex_(self) -> str:
        long = [[self._ring._long_latex(x._raw) for x in row] for row in self._rows]
        if not any(map(any, long)):
            return f"${latex(self.to_sympy())}$"
        rows = (" & ".join(text or latex(x.to_sympy()) for x, text in zip(*pair)) for pair in zip(self._rows, long))
        body = r"\\".join(rows)
        return rf"$\left[\begin{{array}}{{{'c' * self._ncols}}}{body}\end{{array}}\right]$"


@Algorithm
def product(a: MatrixArithmetic, b: MatrixArithmetic) -> Sequence[Sequence[Element]]:
    """The rows of the product of two matrices over one ring."""
    ring = a._ring
    add, mul, is_zero, zero = ring.raw_add, ring.raw_mul, ring._is_plainly_zero, ring._zero
    sparse = [line.items() for line in lines_of(b)]
    rows = []
    for row in a._rows:
        totals: dict[int, Raw] = {}
        for entry, terms in zip(row, sparse):
            if entry is not zero and not is_zero(x := entry._raw):
                for j, y in terms:
                    totals[j] = add(totals[j], mul(x, y)) if j in totals else mul(x, y)
        rows.append([ring.element(totals[j]) if j in totals else zero for j in range(b._ncols)])
    return rows


product.needs = None
