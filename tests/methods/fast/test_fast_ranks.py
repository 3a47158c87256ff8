"""Ranks, gcds of minors and row modules over K[z]: each method against the generic algorithm."""

from random import Random

import pytest

import bezout as bz
from bezout.algorithms.systems.kalman import kalman_matrix
from bezout.modules import ranks
from bezout.modules.dispatch import generic_only
from bezout.modules.kernels import compressed_rows
from bezout.modules.local import local_pivots
from bezout.rings.words import valuation

FIELDS = {"1/3": bz.QQ, "3": bz.GF(7), "a": bz.ParameterField("a"), "sqrt(2)": bz.ConstantField()}
cases = pytest.mark.parametrize(("constant", "seed"), [(c, seed) for c in FIELDS for seed in range(8)])


def sparse(constant, rng, *shape):
    entries = ["0"] * 4 + ["1", "z", "z^2", f"z - {constant}", f"{constant}*z", f"z^2 - {constant}*z"]
    return bz.matrix(FIELDS[constant]["z"], [[rng.choice(entries) for _ in range(shape[1])] for _ in range(shape[0])])


@cases
def test_the_invariants_of_a_krylov_matrix(constant, seed):
    rng = Random(seed)
    n, m = rng.randint(1, 3), rng.randint(1, 2)
    A, B = sparse(constant, rng, n, n), sparse(constant, rng, n, m)
    K = kalman_matrix(A, B)

    def invariants():
        columns = ranks.krylov_columns(K, A, B)
        factors, orders = ranks.krylov_factors(K, A, B, columns), ranks.krylov_orders(K, A, B)
        return columns, ranks.independent_columns(K), ranks.minors_divisor(K, columns), factors, orders

    with generic_only():
        expected = *_, factors, orders = invariants()
    assert invariants() == expected and orders == list(map(valuation, factors))


@cases
def test_many_rows_are_compressed_to_the_same_basis(constant, seed):
    rng = Random(seed)
    M = sparse(constant, rng, 4, 2) * sparse(constant, rng, 2, 2)
    with generic_only():
        expected = compressed_rows(M)
    assert compressed_rows(M) == expected


def test_an_order_is_not_read_from_too_short_a_truncation():
    M = bz.matrix(bz.QQ["z"], [[1, "z^2"], ["z^2", "z^4 + z^9"]])
    assert [pivot.order for pivot in local_pivots(M)] == [0, 9]


@pytest.mark.parametrize("shape", [(3, 3), (4, 2), (2, 0)])
def test_scaled_minors(shape):
    R, rng = bz.QQ["z"], Random(0)
    d = R("z + 2")
    M = bz.matrix(R, [[R.random_element(rng) * d for _ in range(shape[1])] for _ in range(shape[0])])
    found = [minor * d ** (len(rows) - 1) for rows, _, minor in ranks.scaled_minors(M, d)]
    assert found == [minor for order in range(1, min(shape) + 1) for minor in M.minors(order)]
