import pickle
from random import Random

import pytest
from controllability_cases import EXAMPLE_3_1, R, plant, random_plant, sparse_matrix

import bezout as bz
from bezout.algorithms.coefficients import small_gains

Rs = R["s"]


def closed_loop(system, law):
    """det(sI - A - BF), by Laplace's expansion over the fractions of ℰ."""
    field = law.characteristic.parent().fraction_field()
    A = system.A.change_ring(field) + system.B.change_ring(field) * law.F.change_ring(field)
    return (bz.identity_matrix(field, system.nstates) * field("s") - A).det()


def outcome(system, target, **options):
    try:
        law = bz.assign_coefficients(system, target, **options)
    except bz.NotAssignable as failure:
        return False if failure.proved else None
    assert closed_loop(system, law) == law.characteristic == law.characteristic.parent()(target)
    if options.get("rational"):
        assert all(entry.denominator()(0) != 0 for row in law.F.rows() for entry in row)
    else:
        assert law.H.is_zero() and all(entry in R for row in law.F.rows() for entry in row) or system.parameters
    return True


@pytest.mark.parametrize("seed", range(40))
def test_one_input_is_decided_exactly(seed):
    system, rng = random_plant(seed, inputs=1)
    n, reachable = system.nstates, bz.assignable_polynomials(system)
    target = (system.A + system.B * sparse_matrix(rng, 1, n)).charpoly()
    assert outcome(system, target) and outcome(system, target, rational=True) and target in reachable
    assert reachable.exact and reachable.counts == bz.assignable_counts(system)

    units = bz.identity_matrix(R, n)
    changes = [system.A.charpoly() - (system.A + system.B * units[i, :]).charpoly() for i in range(n)]
    assert tuple(changes) == reachable.generators
    S = bz.matrix(R, [[change.coefficient(k) for k in range(n)] for change in changes])
    for _ in range(3):
        shift = sparse_matrix(rng, 1, n)
        other = target + Rs(list(shift.rows()[0]))
        before, after = S.invariant_factors(), S.stack(shift).invariant_factors()
        assert outcome(system, other) == (other in reachable) == (before == after)
        at_zero = [[factor.gcd(R("z^50")) for factor in factors] for factors in (before, after)]
        assert outcome(system, other, rational=True) == (at_zero[0] == at_zero[1])


@pytest.mark.parametrize("seed", range(20))
def test_the_free_coefficients_can_all_be_chosen(seed):
    system, _ = random_plant(seed, inputs=1)
    reachable, powers = bz.assignable_polynomials(system), range(5)
    changes = [generator * R("z") ** k for generator in reachable.generators for k in powers]
    every = [(i, k) for k in powers for i in range(system.nstates)]
    effect = bz.matrix(bz.QQ, [[change.coefficient(i).coefficient(k) for i, k in every] for change in changes])
    free = [place for place, (i, k) in enumerate(every) if i in reachable.free_coefficients(k)]
    assert effect[:, free].rank() == len(free) == effect.rank()


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.slow
def test_several_inputs_never_call_a_reachable_target_impossible(seed):
    system, rng = random_plant(seed, inputs=2 + seed % 2)
    target = (system.A + system.B * sparse_matrix(rng, system.ninputs, system.nstates)).charpoly()
    for rational in (False, True):
        found = outcome(system, target, rational=rational)
        assert found or found is None and not bz.assignable_polynomials(system, rational=rational).exact
    if bz.controllability(system).over_ring:
        assert system.nstates > 3 or outcome(system, f"(s + 1 + z)*(s + 2)^{system.nstates - 1}")
        assert outcome(system, f"s^{system.nstates} + z + 3", rational=True)


def test_the_broken_constraint_is_named():
    with pytest.raises(bz.NotAssignable, match="leaves the remainder 2") as failure:
        bz.assign_coefficients(plant([[0, "z"], [0, 0]], [0, 1]), "s^2 + (1+z)*s + 2")
    assert failure.value.condition == "c0 is a multiple of z" and failure.value.proved
    with pytest.raises(bz.NotAssignable, match="c0 \\+ 3\\*c1 \\+ 9 = 0"):
        bz.assign_coefficients(plant([[0, 0], [0, 3]], [1, 0]), "(s + 1)^2")


def test_a_recursion_reaches_more():
    system = plant([[0]], ["2 + z"], delay="0.5")
    with pytest.raises(bz.NotAssignable, match="rational=True"):
        bz.assign_coefficients(system, "s + 1")
    law = pickle.loads(pickle.dumps(bz.assign_coefficients(system, "s + 1", rational=True)))
    assert law.F[0, 0] == R.fraction_field()("-1/(2 + z)") and law.denominators == (R("1 + z/2"),)
    assert str(law).startswith("u(t) = -1/2*x1(t) - 1/2*u(t - 0.5)\n")


def test_several_inputs():
    assert outcome(plant([[0, 0], [0, 0]], [["z", 0], [0, "z"]]), "s^2 + z*s + z^2")
    assert outcome(plant([[0, 0], [0, 0]], [["z", 0], [0, "z"]]), "s^2 + z") is False
    assert outcome(plant([[0]], [["z", "1 - z"]]), "s + 5")
    assert outcome(plant([["z", 1], [2, "z^2"]], [[1, "z"], [0, 1]]), "s^2 + z^3*s + 7")
    assert outcome(EXAMPLE_3_1, "(s^2 + 3*s + z^2)*(s^2 + s + z)")
    assert outcome(EXAMPLE_3_1, "(s + 1)^4") is False


DENSE = plant([["1 + 2*z", "3 - z"], ["2 + z", "5*z"]], [["1 + z", 2], ["3*z", "z - 4"]])


def dense_matrix(rng, nrows, ncols, degree):
    return bz.matrix(
        R, [[R([rng.randint(-3, 3) for _ in range(degree + 1)]) for _ in range(ncols)] for _ in range(nrows)]
    )


def dense_plant(seed, n, m):
    rng = Random(seed)
    return plant(dense_matrix(rng, n, n, 1), dense_matrix(rng, n, m, 1)), rng


@pytest.mark.parametrize("gain", ["[7 z; 5*z+1 11]", "[1/2 -z/7; 0.3*z 1]", "[0 0; 0 0]"])
def test_gains_with_fractions_are_found(gain):
    assert outcome(DENSE, (DENSE.A + DENSE.B * bz.matrix(R, gain)).charpoly())


@pytest.mark.parametrize(("n", "m", "degree"), [(2, 2, 1), (3, 2, 1), (4, 2, 1), (3, 3, 0), (4, 3, 0), (6, 2, 0)])
@pytest.mark.parametrize("seed", range(2))
def test_a_target_made_from_a_small_gain_gets_a_small_gain(n, m, degree, seed):
    system, rng = dense_plant(seed, n, m)
    target = (system.A + system.B * dense_matrix(rng, m, n, degree)).charpoly()
    F = bz.assign_coefficients(system, target).F.change_ring(R)
    assert (system.A + system.B * F).charpoly() == target and len(str(F)) < 1000


@pytest.mark.parametrize(("n", "seed"), [(3, 0), (3, 1), (4, 0)])
def test_three_inputs_reach_an_irreducible_target(n, seed):
    system, _ = dense_plant(seed, n, 3)
    target = Rs(f"s^{n} + z^2*s + 3 - z")
    assert (system.A + system.B * bz.assign_coefficients(system, target).F.change_ring(R)).charpoly() == target
    reachable = bz.assignable_polynomials(system)
    assert reachable.exact and not reachable.constraints


def test_a_failed_search_says_that_it_proves_nothing():
    target = (DENSE.A + DENSE.B * bz.matrix(R, "[7*z^9+1 z; 5*z+1 11*z^8]")).charpoly()
    with pytest.raises(bz.NotAssignable, match="does not prove") as failure:
        bz.assign_coefficients(DENSE, target)
    assert not failure.value.proved
    with pytest.raises(bz.Undecided):
        _ = target in bz.assignable_polynomials(DENSE)


@pytest.mark.slow
def test_huge_gains_print_short_or_are_given_up():
    law = bz.assign_coefficients(dense_plant(0, 4, 2)[0], "(s + 1)*(s + 2)*(s + 3)*(s + 4)")
    assert len(str(law)) < 10_000
    system, _ = dense_plant(0, 7, 2)
    with pytest.raises(bz.NotAssignable, match="a feedback exists") as failure:
        bz.assign_coefficients(system, "(s + 1)^7")
    assert not failure.value.proved


def test_parameters_and_constants():
    system = plant([["-a", "k*z"], [0, 0]], [0, 1], parameters="a, k")
    assert outcome(system, "(s + a)*(s + 1) + z")
    assert [str(c) for c in bz.assign_coefficients(system, "(s + a)*(s + 1) + z").assumptions] == ["k != 0"]
    assert bz.assign_coefficients(plant([[0]], ["z"]), "s + pi/2*z").F[0, 0] == bz.ConstantField()("-pi/2")


@pytest.mark.parametrize(
    ("target", "words"),
    [
        ("s + 1", "must be s\\^2"),
        ("z*s^2 + 1", "must be s\\^2"),
        ("s^2 + 1/z", "not a polynomial"),
        ("s^2 + (1 - z)/s", "not a polynomial"),
        ("s^2 + i", "not real"),
        ("s^2 + 2x", "unknown name"),
        ([-1, -2], "assign_spectrum"),
    ],
)
def test_bad_targets(target, words):
    with pytest.raises(bz.InputError, match=words):
        bz.assign_coefficients(plant([[0, 1], [0, 0]], [0, 1]), target)


@pytest.mark.parametrize(("n", "m", "degree"), [(2, 2, 1), (3, 3, 0), (4, 3, 1), (4, 4, 0)])
def test_a_gain_solves_the_equations_of_its_own_closed_loop(n, m, degree):
    rng = Random(n + m)
    A, B = sparse_matrix(rng, n, n), sparse_matrix(rng, n, m) + bz.identity_matrix(R, n)[:, :m]
    x = [rng.randint(1, 9) for _ in range(m * n * (degree + 1))]
    gains = [R(x[k : k + degree + 1]) for k in range(0, len(x), degree + 1)]
    F = bz.matrix(R, [gains[i * n : (i + 1) * n] for i in range(m)])
    equations = small_gains._equations(A, B, (A + B * F).charpoly(), degree)
    assert not any(equations.at(x)) and any(equations.at([value + 1 for value in x]))
