"""Invariant factors over QQ[s] without multipliers: from a few minors, or else from ranks of constant matrices."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq_mat, fmpq_poly

from bezout.methods.fast.quotient import quotient_by
from bezout.methods.fast.reduction import reduce_rows
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element


def _corner_minors(M: Matrix, order: int) -> Iterator[Element]:
    yield M[:order, :order].det()
    yield M[M.nrows() - order :, M._ncols - order :].det()


def _from_few_minors(M: Matrix) -> list[Element] | None:
    """All factors but the last are 1 if the determinant is squarefree, or prime to some smaller minors."""
    size, one = min(M.shape), M._ring.one()
    if not M.is_square():
        first, second = _corner_minors(M, size)
        return [one] * size if first.gcd(second).is_one() else None
    determinant = M.det()
    if not determinant:
        return None
    repeated = determinant._raw.gcd(determinant._raw.derivative())
    minors = _corner_minors(M, size - 1)
    while repeated.degree() > 0:
        if (minor := next(minors, None)) is None:
            return None
        repeated = repeated.gcd(minor._raw)
    return [one] * (size - 1) + [determinant.normalized()]


def _exponents(action: fmpq_mat, prime: fmpq_poly, total: int) -> list[int]:
    """The exponents of a prime in the invariant factors, largest first, from the ranks of powers of prime(action)."""
    size = action.nrows()
    identity = fmpq_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])
    value = identity * prime.leading_coefficient()
    for coefficient in prime.coeffs()[-2::-1]:
        value = value * action + identity * coefficient
    power = identity
    counts: list[int] = []  # counts[k] exponents exceed k
    while (rest := total - sum(counts)) > 0:
        if rest == 1 or counts[-1:] == [1]:
            counts.append(1)
        else:
            power *= value
            counts.append((size - power.numer_denom()[0].rank()) // prime.degree() - sum(counts))
    return [sum(count > i for count in counts) for i in range(counts[0])]


def invariant_factors(M: Matrix) -> list[Element] | None:
    if (factors := _from_few_minors(M)) is not None:
        return factors
    A = M if M.nrows() >= M._ncols else M.transpose()
    A = reduce_rows(A, multiplier=False).basis
    if A._rows and not A.is_square():
        A = reduce_rows(A.transpose(), multiplier=False).basis
    if (quotient := quotient_by(A)) is None:
        return None
    factors = [M._ring.one()] * A._ncols
    for prime, total in quotient.determinant.factor()[1]:
        for i, exponent in enumerate(_exponents(quotient.action, prime, total) if total > 1 else [1]):
            factors[i] *= M._ring.element(prime).normalized() ** exponent
    return factors[::-1]
