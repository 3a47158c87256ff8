"""Products and elimination over QQ[s] by Kronecker's substitution: s becomes a power of two, and FLINT does the rest.

The power exceeds twice every coefficient of the answer, by Hadamard's bound, so the answer can be read off its value.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from flint import fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly

from bezout.methods.fast.constant import integer_echelon
from bezout.methods.fast.linear import PRIME, Poly, Table, transposed

IntegerEchelon = tuple[Table, fmpz_poly, Sequence[int], Sequence[int]]  # the fields of `Echelon`

POINT = 0x2545F4914F6CD  # where to evaluate modulo PRIME; any value is sound
_ONE = fmpz(1)


def common_denominator(row: Iterable[fmpq_poly]) -> fmpz:
    total = _ONE
    for entry in row:
        if (denominator := entry.denom()) != total:
            total = total.lcm(denominator)
    return total


def cleared(rows: Table) -> tuple[Table, list[fmpz]]:
    """Each row times its common denominator, as integer polynomials, and those denominators."""
    scales = [common_denominator(row) for row in rows]
    return [
        [x.numer() for x in row] if scale == 1 else [x.numer() * (scale // x.denom()) for x in row]
        for row, scale in zip(rows, scales)
    ], scales


def terms_of(x: fmpz_poly, offset: int = 0) -> Iterator[tuple[int, fmpz]]:
    """The exponents and the nonzero coefficients. Halving skips long runs of zeros."""
    if (half := len(x) // 2) < 8:
        yield from ((k, c) for k, c in enumerate(x.coeffs(), offset) if c)
    else:
        yield from terms_of(x.truncate(half), offset)
        yield from terms_of(x.right_shift(half), offset + half)


def from_terms(terms: Iterable[tuple[int, fmpz]]) -> fmpz_poly:
    polynomial = fmpz_poly()
    for k, c in terms:
        polynomial[k] = c
    return polynomial


def pack(polynomial: fmpz_poly, width: int) -> fmpz:
    """The value at 2^width."""
    length = len(polynomial)
    if length <= 32:
        return polynomial(fmpz(1) << width)
    half = length // 2
    return pack(polynomial.truncate(half), width) + (pack(polynomial.right_shift(half), width) << half * width)


def packed(rows: Table, width: int) -> fmpz_mat:
    point = fmpz(1) << width
    return fmpz_mat([[x(point) if len(x) <= 32 else pack(x, width) for x in row] for row in rows])


def unpack(value: fmpz, width: int) -> fmpz_poly:
    """The polynomial with this value at 2^width and coefficients below 2^(width - 1) in size. 8 divides the width."""
    number, size, half = int(value), width // 8, 1 << width - 1
    if -half < number < half:
        return fmpz_poly([number])
    count = number.bit_length() // width + 1
    offset = int.from_bytes(half.to_bytes(size, "little") * count, "little")
    digits, read = (number + offset).to_bytes(count * size, "little"), int.from_bytes
    return fmpz_poly([read(digits[i : i + size], "little") - half for i in range(0, count * size, size)])


def _width(bits: float) -> int:
    return (int(bits) + 10) // 8 * 8


def _row_bits(rows: Table) -> list[float]:
    """For each row, the logarithm of a bound on its length when |s| = 1."""
    return [math.log2(1 + sum(len(x) ** 2 << 2 * x.height_bits() for x in row)) / 2 for row in rows]


def minor_width(rows: Table) -> int:
    """A width that holds every minor."""
    size = min(len(rows), len(rows[0]))
    return _width(min(sum(sorted(_row_bits(lines))[-size:]) for lines in (rows, transposed(rows))))


def _lengths(rows: Table) -> list[int]:
    return [len(x) for row in rows for x in row]


def product(a: Table, b: Table) -> Table:
    """The product of two nonempty matrices of `fmpq_poly`."""
    (rows, row_scales), (columns, column_scales) = cleared(a), cleared(transposed(b))
    return [
        [fmpq_poly(x, r * c) for x, c in zip(row, column_scales)]
        for row, r in zip(integer_product(rows, transposed(columns)), row_scales)
    ]


def times(A: fmpz_mat, B: fmpz_mat) -> fmpz_mat:
    """From size 33 on, FLINT's product would treat the short entries of one factor as if they were long."""
    if min(A.nrows(), A.ncols()) <= 32:
        return A * B
    rows = A.tolist()
    return fmpz_mat([row for i in range(0, len(rows), 8) for row in (fmpz_mat(rows[i : i + 8]) * B).tolist()])


def from_layers(layers: Sequence[fmpz_mat]) -> Table:
    """The matrix with these coefficients, from the constant up."""
    width, entries = layers[0].ncols(), [fmpz_poly(list(x)) for x in zip(*(layer.entries() for layer in layers))]
    return [entries[i : i + width] for i in range(0, len(entries), width)]


def _by_layers(a: Table, b: Table, left: int, right: int) -> Table:
    totals = [fmpz_mat(len(a), len(b[0]))] * (left + right - 1)
    A, B = ([fmpz_mat([[x[k] for x in row] for row in rows]) for k in range(n)] for rows, n in ((a, left), (b, right)))
    for i, j in itertools.product(range(left), range(right)):
        totals[i + j] = totals[i + j] + times(A[i], B[j])
    return from_layers(totals)


def integer_product(a: Table, b: Table) -> Table:
    """Dense factors of low degree are packed, or if only one has long coefficients, multiplied power by power.

    Others are multiplied entry by entry, skipping the zeros.
    """
    if len(b) < 6:
        return sparse_product(a, b, fmpz_poly())
    filled = [sum(map(bool, row)) for row in b]
    count = sum(terms for row in a for x, terms in zip(row, filled) if x)
    left, right = max(_lengths(a)), max(_lengths(b))
    if count > len(a) * len(b[0]) * (left + right + 1) // 2:
        heights = [max(x.height_bits() for row in rows for x in row) for rows in (a, b)]
        width = _width(sum(heights) + (len(b) * min(left, right)).bit_length())
        if width * min(left, right) < 2000:
            return [[unpack(x, width) for x in row] for row in (packed(a, width) * packed(b, width)).tolist()]
        if min(left, right) <= 4 and min(heights) < 62:
            return _by_layers(a, b, left, right)
    return sparse_product(a, b, fmpz_poly())


def sparse_product(a: Table, b: Table, zero: Poly) -> Table:
    terms = [[(j, y) for j, y in enumerate(row) if not y.is_zero()] for row in b]
    rows = []
    for row in a:
        totals = [zero] * len(b[0])
        for x, line in zip(row, terms):
            if not x.is_zero():
                for j, y in line:
                    totals[j] += x * y
        rows.append(totals)
    return rows


class Scaled(NamedTuple):
    """The integer matrix diag(row_scales)·M·diag(column_scales)."""

    rows: Table
    row_scales: list[fmpz]
    column_scales: list[fmpz]


def scaled(rows: Table) -> Scaled:
    """Clear denominators by rows or by columns, whichever makes smaller numbers."""
    integral, scales = cleared(rows)
    bits = sum(scale.bit_length() - 1 for scale in scales) * len(rows[0])
    if bits:
        columns, others = cleared(transposed(rows))
        if sum(scale.bit_length() - 1 for scale in others) * len(rows) < bits:
            return Scaled(transposed(columns), [1] * len(rows), others)
    return Scaled(integral, scales, [1] * len(rows[0]))


def is_dense(rows: Table) -> bool:
    """Whether packing pays: it does not when a few entries have a degree far above the rest."""
    lengths = _lengths(rows)
    return max(lengths) <= 32 or max(lengths) * len(lengths) <= 3 * sum(lengths)


def at_a_point(rows: Table) -> nmod_mat:
    """An integer matrix at a point modulo a prime. Its rank is a lower bound, and nearly always exact."""
    return nmod_mat([[nmod_poly(x, PRIME)(POINT) for x in row] for row in rows], PRIME)


def determinant(rows: Table) -> fmpq_poly:
    integral, row_scales, column_scales = scaled(rows)
    width = minor_width(integral)
    return fmpq_poly(unpack(packed(integral, width).det(), width), math.prod(row_scales + column_scales))


def rank(rows: Table) -> int:
    integral = scaled(rows).rows
    return int(packed(integral, minor_width(integral)).rank())


def echelon(rows: Table, width: int) -> IntegerEchelon:
    form, minor, pivots, pivot_rows = integer_echelon(packed(rows, width))
    return [[unpack(x, width) for x in row] for row in form], unpack(minor, width), pivots, pivot_rows


def characteristic_coefficients(rows: Table) -> list[fmpq_poly]:
    """Each coefficient is a sum of at most 2^n minors."""
    size, scale = len(rows), common_denominator(x for row in rows for x in row)
    integral = [[(x * scale).numer() for x in row] for row in rows]
    width = _width(minor_width(integral) + size)
    coefficients = packed(integral, width).charpoly().coeffs()
    return [fmpq_poly(unpack(c, width), scale ** (size - k)) for k, c in enumerate(coefficients)]
