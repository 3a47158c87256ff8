"""The theory over other fields than the numbers: by brute force over the smallest, and against QQ over a user's."""

import itertools
import math
from fractions import Fraction
from random import Random

import pytest
from forms import GF4

import bezout as bz


class Fractions(bz.Field):
    def raw_from_int(self, n):
        return Fraction(n)

    def raw_inverse(self, a):
        return 1 / a


F2, F3, F4 = bz.GF(2), bz.GF(3), GF4()
ROOT2 = bz.NumberField("a^2 - 2")
ELEMENTS = {F2: [0, 1], F3: [0, 1, 2], F4: [0, 1, "w", "w + 1"]}
FIELDS = [F2, F3, F4, Fractions(), ROOT2, bz.NumberField("a^3 - 2", near="-0.6 + i"), bz.GF(2)["t"].fraction_field()]


def every_matrix(K, nrows, ncols):
    rows = itertools.product(map(K, ELEMENTS[K]), repeat=ncols)
    return [bz.matrix(K, chosen) for chosen in itertools.product(rows, repeat=nrows)]


def drawn(rng, K, nrows, ncols):
    values = [0, 0, 1, -1, *K.names().values()]
    return bz.matrix(K, [[rng.choice(values) for _ in range(ncols)] for _ in range(nrows)])


def factors_of(M):
    pencil = M**0 * M.base_ring()["s"].gen() - M
    return tuple(f for f in pencil.invariant_factors() if f.degree())


def every_structure(K, n, below=1):
    """The chains of monic polynomials of total degree n that start with a multiple of ``below``."""
    monic = (K["s"]([*c, 1]) for d in range(1, n + 1) for c in itertools.product(ELEMENTS[K], repeat=d))
    chains = [(f, *rest) for f in monic if not f % below for rest in every_structure(K, n - f.degree(), f)]
    return chains if n else [()]


def reached(A, B):
    """⟨A | im B⟩, as its canonical basis."""
    return bz.block_matrix([[A**k * B for k in range(A.nrows())]]).image_basis()


def check_against_every_feedback(K, A, B, structures):
    """Invariant factors, spectra and controllability subspaces exist exactly when some feedback shows them."""
    pair, (n, m) = bz.StateSpace(A, B), B.shape
    loops = {A + B * F for F in every_matrix(K, m, n)}
    met = {factors_of(M) for M in loops}
    for factors in structures:
        try:
            assert factors_of(A + B * bz.place_invariant_factors(pair, factors).F) == factors
        except (bz.NotAssignable, bz.NotControllable):
            assert factors not in met
    spectra = {math.prod(factors) for factors in met}
    for target in {math.prod(factors) for factors in structures}:
        try:
            assert (A + B * bz.place(pair, target).F).charpoly() == target
        except bz.NotControllable:
            assert target not in spectra
    assert bz.is_controllable(pair) == bool(bz.controllability_tests(pair)) == (len(spectra) == len(ELEMENTS[K]) ** n)
    directions = {(B * g).image_basis() for g in every_matrix(K, m, 1) if B * g}
    subspaces = {reached(M, b) for M in loops for b in directions}
    for d in range(1, n + 1):
        family, count = bz.controllability_subspaces(pair, d), sum(V.ncols() == d for V in subspaces)
        assert family.count == ("none", "unique", "several")[min(count, 2)]
        assert not count or family.basis.image_basis() in subspaces
    for V in subspaces:
        assert bz.cyclic_listing(pair, subspace=V).basis.image_basis() == V


def test_every_pair_with_two_states_and_one_input_over_gf2():
    structures = every_structure(F2, 2)
    for A in every_matrix(F2, 2, 2):
        check_against_every_feedback(F2, A, bz.matrix(F2, [0, 1]), structures)  # any other B, in another basis


@pytest.mark.parametrize("K, n, m, trials", [(F2, 3, 2, 1), (F2, 2, 2, 2), (F3, 2, 1, 3), (F4, 2, 1, 1)])
def test_small_pairs_against_every_feedback(K, n, m, trials):
    rng, structures = Random(n + m), every_structure(K, n)
    for _ in range(trials):
        check_against_every_feedback(K, drawn(rng, K, n, n), drawn(rng, K, n, m), structures)


@pytest.mark.parametrize("K", FIELDS, ids=str)
def test_results_stay_over_the_field(K):
    rng = Random(FIELDS.index(K))
    A, B, C = (drawn(rng, K, *shape) for shape in ((4, 4), (4, 2), (1, 4)))
    pair, s = bz.StateSpace(A, B, C), K["s"].gen()
    for form in (bz.kalman_decomposition(pair), bz.luenberger_form(pair)):
        assert form.T.base_ring() is K and form.A * form.T == form.T * A
    form = bz.brunovsky_form(pair)
    assert form.A * form.T == form.T * (A + B * form.F)
    assert bz.fundamental_series(pair).column_degrees() == sorted(pair.pencil().right_kernel_basis().column_degrees())
    fixed = bz.kalman_decomposition(pair).fixed_factor
    target = fixed * (s + 1) ** (4 - fixed.degree())
    law = bz.place(pair, str(target))
    assert law.F.base_ring() is K and (A + B * law.F).charpoly() == target and str(law.F) in str(law) and law.latex()
    V, R = bz.supremal_invariant_subspace(pair), bz.supremal_controllability_subspace(pair)
    assert not C * V.basis and R.dimension == V.dimension - V.zeros.degree()
    quiet = bz.decouple_disturbance(pair, V.basis, pole=1)
    assert not C * reached(A + B * quiet.F, V.basis)
    T = bz.transfer_matrix(pair)
    least = bz.minimal_realization(T)
    assert least.A.base_ring() is K and bz.transfer_matrix(least) == T
    assert least.nstates == bz.minimal_realization(pair).nstates == bz.kalman_decomposition(pair).sizes[1]


@pytest.mark.parametrize("K", FIELDS, ids=str)
def test_listings_families_and_decoupling(K):
    A, B = bz.matrix(K, "[0 1 0 0; 0 0 1 0; 1 0 0 1; 0 1 0 0]"), "[0 0; 0 0; 1 1; 0 1]"
    pair, s = bz.StateSpace(A, B, "[1 0 0 0; 0 0 0 1]"), K["s"].gen()
    family = bz.controllability_subspaces(pair, 3)
    assert family.general.rank() == 3 and bz.is_controllability_subspace(pair, family.member([1, 0, 1, 1]))
    listing = bz.cyclic_listing(pair, decoupling_vector=[1, "s + 1"])
    feedbacks = bz.attaining_feedbacks(listing, [1, 1, 1])
    ((pole, chain),) = feedbacks.jordan_chains
    for F in (feedbacks.member([1, 1]), feedbacks.general):
        assert (A + pair.B * F - A**0 * pole) * chain == (chain[:, :1] * 0).augment(chain[:, :2]) and chain.rank() == 3
    assert bz.attaining_feedbacks(listing, (s - 1) ** 3).F == feedbacks.F
    assert bz.compatible_listings([listing]) and bz.compatible_subspaces(pair, [listing])
    law = bz.decouple_outputs(pair, pole=1)
    T = bz.transfer_matrix(bz.StateSpace(A + pair.B * law.F, pair.B * law.G, pair.C))
    assert T.base_ring() is K["s"].fraction_field() and T[0, 0] and T[1, 1] and not T[0, 1] and not T[1, 0]


@pytest.mark.parametrize("K", [F2, F3, F4], ids=str)
def test_the_plucker_rank_decides_in_small_characteristic(K):
    rng, verdicts = Random(1), set()
    for _ in range(6):
        model = bz.HigherOrderSystem([drawn(rng, K, 2, 2), drawn(rng, K, 2, 2), "[1 1; 0 1]"], drawn(rng, K, 2, 1))
        verdicts.add(verdict := bz.controllability_matrix(model).rank() == 4)
        assert (bz.plucker_matrix(model).rank() == 5) == bool(bz.controllability_tests(model)) == verdict
    assert verdicts == {True, False}


def test_a_users_rationals_agree_with_ours():
    data = "[1 2 0; 0 1 3; 1 0 1]", ["1/2", 0, 1]
    ours, theirs = bz.StateSpace(*data), bz.StateSpace(bz.matrix(Fractions(), data[0]), data[1])
    assert str(bz.place(theirs, "-1, -2, -1/3").F) == str(bz.place(ours, "-1, -2, -1/3").F)
    assert str(bz.luenberger_form(theirs)) == str(bz.luenberger_form(ours))


def test_a_number_field_widens_only_when_it_must():
    pair = bz.StateSpace(bz.matrix(ROOT2, "[0 1; a 0]"), [0, 1])
    assert bz.place(pair, ["-1+i", "-1-i"]).F.rows() == bz.matrix(ROOT2, [["-a - 2", -2]]).rows()
    assert bz.place(pair, ["-1+i", "-1-i"]).F.base_ring() is bz.place(pair, ["a", "sqrt(8)"]).F.base_ring() is ROOT2
    assert bz.matrix(bz.ConstantField(), [["-sqrt(2)", "-pi"]]) == bz.place(pair, ["-pi", 0]).F
    assert bz.StateSpace(pair.A, [0, "pi"]).A.base_ring() is bz.ConstantField()
    with pytest.raises(bz.InputError, match="conjugate"):
        bz.place(pair, ["i", 0])
    gaussian = bz.NumberField("i^2 + 1", "i")
    assert bz.matrix(gaussian, [["i"]]) == bz.place((bz.matrix(gaussian, [[0]]), [1]), ["i"]).F
    assert bz.controllability_subspaces((pair.A, pair.A), 1).count == "infinite"


def test_modes_are_named_when_the_field_holds_them():
    stuck = bz.StateSpace(bz.matrix(F3, "[2 0 0; 0 2 0; 0 0 0]"), [0, 0, 1])
    assert bz.uncontrollable_modes(stuck) == (F3(2), F3(2)) and bz.controllability_tests(stuck).witness(2).nrows() == 2
    assert bz.matrix(F3, [[0, 0, 1]]) == bz.place(stuck, [2, 1, -1]).F
    with pytest.raises(bz.NotControllable, match="s = 2, 2 cannot"):
        bz.place(stuck, [0, 0, 2])
    with pytest.raises(bz.InputError, match=r"roots of s\^2 \+ s \+ 1"):
        bz.uncontrollable_modes((bz.matrix(F2, "[0 1; 1 1]"), [0, 0]))


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda A: bz.StateSpace(A, bz.matrix(F3, [1])), "no common ring"),
        (lambda A: bz.StateSpace(A, ["1/2"]), "B, row 1, column 1"),
        (lambda A: bz.StateSpace(A, [1], parameters="k"), "no parameter k"),
        (lambda A: bz.DelaySystem(A, ["z"], delay=1), "real coefficients"),
        (lambda A: bz.minimal_realization(1 / F2["D"].gen()), "variable must be s"),
        (lambda A: bz.place((A, [1]), ["pi"]), "pole 1"),
        (lambda A: bz.place((A, [1]), "s^2"), "monic and of degree 1"),
        (lambda A: bz.place(([[0]], [1]), "s + i"), "not real"),
        (lambda A: bz.StateSpace(bz.transfer_matrix(bz.StateSpace(A, [1])), [1]), "minimal_realization"),
    ],
)
def test_refusals_name_their_cause(call, message):
    with pytest.raises(bz.InputError, match=message):
        call(bz.matrix(F2, [[1]]))


def test_feedback_and_change_of_basis_keep_the_field():
    pair = bz.StateSpace(bz.matrix(F3, "[0 1; 2 0]"), [0, 1])
    assert bz.matrix(F3, "[0 1; 0 1]") == bz.apply_feedback(pair, [1, 1]).A
    assert bz.matrix(F3, "[0 2; 1 0]") == bz.change_basis(pair, "[2 0; 0 1]").A
    assert not bz.controllability(bz.StateSpace(bz.matrix(F3, "[1 1; 0 2]"), [1, 1])).over_field
