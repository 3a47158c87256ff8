"""Comparing answers. Polynomials are compared, and identities checked, by their values at a point modulo a prime."""

from __future__ import annotations

import hashlib

from cases import MODULUS, PRIME, Case, Rows, gaussian
from libraries import Answer, Fractions, Table

POINT = 0x9E3779B97F4A7C15F39CC0605CEDC834


def _trimmed(x: Fractions) -> Fractions:
    return x[: max((k + 1 for k, (numerator, _) in enumerate(x) if numerator), default=0)]


def _residues(x: Fractions, modulus: int) -> list[int]:
    return [numerator % modulus * pow(denominator % modulus, -1, modulus) % modulus for numerator, denominator in x]


def _normalized(case: Case, row: list[Fractions]) -> list[list[int]]:
    """The row over the unit in its first nonzero entry. Libraries differ in that unit."""
    modulus = PRIME if case.ring == "GF" else MODULUS
    lead = next(x[-1] for x in row if x)
    unit = (1 if lead[0] > 0 else -1) if case.ring == "ZZ" else pow(_residues([lead], modulus)[0], -1, modulus)
    return [[c * unit % modulus for c in _residues(x, modulus)] for x in row]


def fingerprint(case: Case, answer: Answer) -> str:
    rows = [[_trimmed(x) for x in row] for row in answer.value]
    if case.work in ("smith", "invariants"):
        rows = [[x] for x in rows[0]]
    if case.work in ("smith", "invariants", "hermite"):
        canonical = [_normalized(case, row) for row in rows if any(row)]
    else:
        canonical = [[_residues(x, PRIME if case.ring == "GF" else MODULUS) for x in row] for row in rows]
    return hashlib.sha256(repr(canonical).encode()).hexdigest()


def _applied(table: Table, vector: list[int], modulus: int) -> list[int]:
    def value(x: Fractions) -> int:
        total = 0
        for c in reversed(_residues(x, modulus)):
            total = (total * POINT + c) % modulus
        return total

    return [sum(value(x) * y for x, y in zip(row, vector)) % modulus for row in table]


def identity_holds(case: Case, rows: Rows, answer: Answer) -> bool:
    """Whether left·M·right and the form agree on a vector. True for an answer without multipliers."""
    if answer.form is None or answer.left is None:
        return True
    modulus = PRIME if case.ring == "GF" else MODULUS
    image = vector = [pow(3, POINT + j * j, modulus) for j in range(case.ncols)]
    M = [
        [
            [gaussian(x[k : k + 2]) for k in range(0, len(x), 2)] if case.ring == "QI" else [(c, 1) for c in x]
            for x in row
        ]
        for row in rows
    ]
    for factor in (answer.right, M, answer.left):
        image = image if factor is None else _applied(factor, image, modulus)
    return image == _applied(answer.form, vector, modulus)


def multiplier_size(answer: Answer) -> tuple[int, int] | None:
    """The bytes in the multipliers' numerators and denominators, and their degree."""
    entries = [_trimmed(x) for table in (answer.left, answer.right) for row in table or () for x in row]
    bits = sum(numerator.bit_length() + denominator.bit_length() - 1 for x in entries for numerator, denominator in x)
    return ((bits + 7) // 8, max(map(len, entries)) - 1) if entries else None
