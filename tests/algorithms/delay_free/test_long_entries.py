"""Pairs with long entries, whose gains come from Ackermann's formula on integers."""

from __future__ import annotations

import math
from random import Random

import pytest
from flint import fmpq_mat, fmpz, fmpz_mat

import bezout as bz
from bezout.algorithms.delay_free import chains as chains_module
from bezout.algorithms.delay_free.chains import Chains, polynomial_columns
from bezout.algorithms.delay_free.gains import feedback_for
from bezout.methods.fast import long_solutions
from bezout.methods.fast.ackermann import is_seen_to_miss


def floats(rng, nrows, ncols):
    return bz.matrix(bz.QQ, [[rng.gauss(0, 1) for _ in range(ncols)] for _ in range(nrows)])


@pytest.mark.parametrize("seed", range(6))
def test_long_solutions_agree_with_flint(seed):
    rng, n = Random(seed), 6
    rows = [[rng.randint(-(2**400), 2**400) * (seed % 2 or (i < 3) == (j < 3)) for j in range(n)] for i in range(n)]
    if seed == 3:  # singular modulo the first prime
        unlucky = next(p for p in range(2**long_solutions._PRIME_BITS - 1, 2, -2) if fmpz(p).is_prime())
        rows[0] = [x * unlucky for x in rows[0]]
    K = fmpz_mat(rows)
    right = [fmpz_mat(n, 1, [int(i == j) for i in range(n)]) for j in (0, 5)] + [K * fmpz_mat(n, 1, list(range(n)))]
    found, d = long_solutions.long_solution(K, right)
    assert [fmpq_mat(x) / d for x in found] == [K.solve(r) for r in right]


@pytest.mark.parametrize("shape", ["one input", "unequal", "redundant", "short chain"])
def test_ackermann_agrees_with_the_structure_theorem(shape, monkeypatch):
    rng, n = Random(shape), 7
    A, B = floats(rng, n, n), floats(rng, n, 1 if shape == "one input" else 3)
    if shape == "redundant":
        B = B[:, :1].augment(B[:, :1] * 3).augment(B[:, 1:2])
    if shape == "short chain":
        B = B[:, :2].augment(A * B[:, :1])
    chains = Chains(A, B)
    M = chains.powers + polynomial_columns(floats(rng, len(chains.lengths), n), chains.lengths)
    expected = feedback_for(chains, M)
    monkeypatch.setattr(chains_module, "_FEW_STATES", 0)
    monkeypatch.setattr(chains_module, "_LONG_BITS", 0)
    assert Chains(A, B).is_long and not chains.is_long
    assert feedback_for(Chains(A, B), M) == expected
    assert not is_seen_to_miss(A, B, expected, M.det()) and is_seen_to_miss(A, B, expected, M.det() + 1)


def test_a_pair_of_floats_gets_its_poles():
    rng, n, s = Random(0), 15, bz.QQ["s"].gen()
    A, B = floats(rng, n, n), floats(rng, n, 2)
    assert Chains(A, B).is_long
    F = bz.place((A, B), range(-n, 0), prefer="small").F
    assert (A + B * F).charpoly() == math.prod(s + k for k in range(1, n + 1))
    assert bz.place((A, B), A.charpoly()).F.is_zero()
