from random import Random

import pytest
from controllability_cases import R, plant, sparse_matrix, unimodular

import bezout as bz
from bezout.algorithms.coefficients import changes
from bezout.algorithms.coefficients.single_input import coefficient_rows
from bezout.algorithms.reachability import minors
from bezout.algorithms.systems.kalman import kalman_matrix
from bezout.methods.fast import staircase
from bezout.methods.fast.kronecker import POINT
from bezout.modules import ranks
from bezout.modules.elimination import echelon


def pair(seed):
    """Entries that share several primes, some of them twice."""
    rng = Random(seed)
    entries = ["0"] * rng.choice((2, 9)) + ["1", "z/3", "z - 1", "(z - 1)^2", "2*z + 1", "z^2 + 1", "z^2 - z"]
    n, m = rng.randint(1, 4), rng.randint(1, 3)
    return (bz.matrix(R, [[rng.choice(entries) for _ in range(width)] for _ in range(n)]) for width in (n, m))


@pytest.mark.parametrize("seed", range(40))
def test_against_the_smith_form_and_the_echelon_form(seed):
    A, B = pair(seed)
    K = kalman_matrix(A, B)
    assert list(bz.controllability_submodule(plant(A, B)).invariant_factors) == list(K.invariant_factors())
    assert (
        staircase._first_columns(A, B)
        == ranks.krylov_columns(K, A, B)
        == ranks.independent_columns(K)
        == echelon(K).pivots
    )


@pytest.mark.parametrize("seed", range(25))
def test_the_changes_span_what_the_minors_do(seed):
    A, B = pair(seed)
    rows = coefficient_rows(R, list(minors.minors_with_inputs(A, B, minors.characteristic(A))), A.nrows())
    assert changes.possible_changes(A, B).transpose().image_basis() == rows.transpose().image_basis()


def test_a_rank_that_drops_at_the_sample_point_is_not_believed():
    root = f"z - {POINT}"
    assert ranks.independent_columns(bz.matrix(R, [[1, 1, 0], [0, root, 1]])) == (0, 1)
    assert ranks.independent_columns(bz.matrix(R, [[root, 0], [0, root]])) == (0, 1)
    module = bz.controllability_submodule(plant([[0, root], [0, 0]], [0, 1]))
    assert module.rank == 2 and list(module.invariant_factors) == [1, R(root)]


def test_twenty_states_with_known_factors():
    """Two chains whose links multiply up to the diagonal of a Smith form, behind a feedback and a change of basis."""
    rng, links = Random(0), [R(x) for x in ("1", "z", "1", "z - 1", "1", "1", "z^2 + 1", "1", "z", "1")]
    A = bz.matrix(R, [[links[i // 2] if i == j + 2 else 0 for j in range(20)] for i in range(20)])
    system = bz.apply_feedback(plant(A, bz.identity_matrix(R, 20)[:, :2]), sparse_matrix(rng, 2, 20))
    verdicts = bz.controllability(bz.change_basis(system, unimodular(rng, 20, [0] * 15 + [1, -1])))
    expected = [R.one()]
    for link in links[1:]:
        expected.append(expected[-1] * link)
    assert list(verdicts.submodule.invariant_factors) == [factor for factor in expected for _ in range(2)]
    assert not verdicts.over_ring and verdicts.over_field
