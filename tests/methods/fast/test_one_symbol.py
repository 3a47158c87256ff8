from random import Random

import pytest

import bezout as bz
from bezout.algorithms.delay_free import spaces
from bezout.methods.fast.extensions import field_of
from bezout.modules.dispatch import generic_only

K = bz.ConstantField("k")


def drawn(rng, ring, nrows, ncols, *terms):
    entries = [sum(ring(term) * rng.choice((0, 0, 1, -1, 2)) for term in terms) / 2 for _ in range(nrows * ncols)]
    return bz.matrix(ring, [entries[i * ncols : (i + 1) * ncols] for i in range(nrows)])


@pytest.mark.parametrize("symbol", ["i", "sqrt(2)", "2^(1/3)", "pi", "k", "1/k", "i + pi", "1"])
def test_minors_are_those_of_the_matrix(symbol):
    M = drawn(Random(0), K["s"], 3, 5, 1, symbol, f"({symbol})^2*s", "s^2")
    assert list(M.compound(3).rows()[0]) == M.minors(3)


@pytest.mark.parametrize("symbol", ["i", "sqrt(2)", "2^(1/3)"])
@pytest.mark.parametrize("inner", [1, 3, 5])
def test_rank_and_kernel_over_a_number_field(symbol, inner):
    rng = Random(inner)
    M = drawn(rng, K, 6, inner, 1, symbol) * drawn(rng, K, inner, 7, 1, symbol)
    with generic_only():
        expected = M.rank()
    kernel = spaces.kernel(M)
    assert field_of(M) is not None and M.rank() == expected == 7 - kernel.ncols()
    assert (M * kernel).is_zero() and kernel.rank() == kernel.ncols()
