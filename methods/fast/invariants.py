"""Invariant factors over QQ[s] without multipliers: from a few minors, or else from ranks of constant matrices."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq_mat, fmpq_poly

from bezout.methods.fast.quotient import Quotient, quotient_by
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
    identity = fmpq_mat(size, size)
    for i in range(size):
        identity[i, i] = 1
    value = action * prime.leading_coefficient() + identity * prime[prime.degree() - 1]
    for coefficient in prime.coeffs()[-3::-1]:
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


def _of_quotient(quotient: Quotient) -> list[Element]:
    factors = [quotient.ring.one()] * quotient.size
    for part, total in quotient.determinant.factor_squarefree()[1]:
        for prime in [part] if total == 1 else [prime for prime, _ in part.factor()[1]]:
            for i, exponent in enumerate(_exponents(quotient.action, prime, total) if total > 1 else [1]):
                factors[i] *= quotient.ring.element(prime).normalized() ** exponent
    return factors[::-1]


def invariant_factors(M: Matrix) -> list[Element] | None:
    if (factors := _from_few_minors(M)) is not None:
        return factors
    if (quotient := quotient_by(M) or quotient_by(M.transpose())) is None:
        A = reduce_rows(M if M.nrows() >= M._ncols else M.transpose(), multiplier=False).basis
        if A._rows and not A.is_square():
            A = reduce_rows(A.transpose(), multiplier=False).basis
        quotient = quotient_by(A)
    return None if quotient is None else _of_quotient(quotient)
