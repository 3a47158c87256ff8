import pickle
from random import Random

import pytest

import bezout as bz

E = bz.PseudopolynomialRing(delay=1)
F = E.fraction_field()
s, z = F.gens()


@pytest.mark.parametrize(
    "plant",
    [
        "exp(-s)/(s + 1)",
        "exp(-s)/(s - 1)",
        "(1 - exp(-s))/s^2",
        "(s + 2)/(s^2 - 2)",
        [["exp(-s)/s", "1/(s + 2)"]],
        [["1/s", "exp(-s)"], ["exp(-2*s)/s", "1/(s + 3)"]],
        bz.DelaySystem([["z"]], ["z"], [[1]], delay=1),
    ],
    ids=range(7),
)
def test_the_factorization_is_doubly_coprime(plant):
    f, G = bz.stabilizing_controllers(plant), bz.transfer_matrix(plant).change_ring(F)
    assert G * f.D == f.N and f.D_left * G == f.N_left
    left = bz.block_matrix([[f.X, f.Y], [-f.N_left, f.D_left]])
    assert left * bz.block_matrix([[f.D, -f.Y_right], [f.N, f.X_right]]) == left**0
    for x in (x for M in (left, f.N, f.D) for row in M.rows() for x in row if x):
        assert not x.poles(right_of=0) and x.numerator().degree() <= x.denominator().degree()


@pytest.mark.parametrize("seed", range(1, 4))
def test_each_stable_parameter_gives_a_stable_loop(seed):
    rng = Random(seed)
    p, m = rng.choice([(1, 1), (1, 2), (2, 1), (2, 2)])

    def entry(poles):
        return rng.randint(1, 3) * z ** rng.randint(0, 2) / (s - rng.choice(poles))

    G = bz.matrix(F, [[entry([-2, -1, 0, 0]) for _ in range(m)] for _ in range(p)])
    Q = bz.matrix(F, [[entry([-1, -3]) + rng.randint(-1, 1) for _ in range(p)] for _ in range(m)])
    family = bz.stabilizing_controllers(G)
    c = family.controller(Q)
    assert (family.X - Q * family.N_left) * c.M.inverse() * c.Y == family.Y + Q * family.D_left
    inverse = (c.M + c.Y * G).inverse()
    maps = bz.block_matrix([[inverse * c.M, inverse * c.Y], [G * inverse * c.M, G * inverse * c.Y]])
    assert not any(x.poles(right_of=0) for row in maps.rows() for x in row if x)
    assert bz.verify(c.certificate())


def test_smiths_predictor_is_one_of_them():
    G0, C = 2 / (5 * s + 1), (5 * s + 1) / (2 * s)
    c = bz.stabilizing_controllers(G0 * z).controller(C / (1 + C * G0))
    assert F(c.Y[0, 0]) / c.M[0, 0] == C / (1 + C * G0 * (1 - z))
    assert c.order == 1


def test_a_given_stabilizing_controller_has_its_parameter():
    G, K = bz.matrix(F, [[z / s]]), bz.matrix(F, [["1/2"]])
    f = bz.stabilizing_controllers(G)
    c = f.controller((f.X * K - f.Y) * (f.D_left + f.N_left * K).inverse())
    assert c.M.inverse() * c.Y == K and bz.verify(c.certificate())


def test_the_feedforward_acts_on_the_set_point_alone():
    f = bz.stabilizing_controllers("exp(-s)/(s + 1)")
    c = f.controller(1, feedforward="s/(s + 2)")
    assert (c.M + c.Y * f.N).inverse() * c.R == bz.matrix(F, [[1 + s / (s + 2)]])
    assert c.M.inverse() * c.Y == f.controller(1).M.inverse() * f.controller(1).Y
    assert pickle.loads(pickle.dumps(f)).controller(1) == f.controller(1)


@pytest.mark.parametrize(
    ("Q", "message"),
    [
        ("1/s", "Q must be stable"),
        ("1/(s - exp(-s))", "Q must be stable"),
        ("s", "Q is not proper"),
        ("exp(s)", "Q is not causal"),
        ("1/(2 + z)", "neutral"),
        ("I", "real"),
        ([[1, 2], [3, 4]], "must be 1×1"),
        ("x", "Q, row 1"),
        (1, "no proper controller"),
    ],
)
def test_a_bad_parameter(Q, message):
    with pytest.raises(bz.InputError, match=message):
        bz.stabilizing_controllers("(s + exp(-s))/(s + 1)").controller(Q)
