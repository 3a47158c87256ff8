"""Each public function and method of a matrix has a certificate, or is listed here with the reason why not."""

import inspect
import pickle
from functools import partial

import pytest
from certified import CHAIN, DELAYED, MODEL, PART, SQUARE, STRUCTURE, TWO, WHOLE, Call, E, M, R, refusal

import bezout as bz
from bezout.certificates.writers import document_of
from bezout.proofs.result import Derived

LAG = bz.DelaySystem([[1]], ["z"], [[1]], delay=1)
CALLS = STRUCTURE | {
    "assign_spectrum": lambda: bz.assign_spectrum(LAG, [-1]),
    "assign_invariant_factors": lambda: bz.assign_invariant_factors(LAG, ["s + 1"]),
    "assign_coefficients": lambda: bz.assign_coefficients(LAG, "s - 1 + z"),
    "check_law": lambda: bz.check_law(LAG, [[-2]]),
    "stabilize": lambda: bz.stabilize(LAG, poles=[-1]),
    "observer": lambda: bz.observer(LAG, [-1]),
    "output_feedback": lambda: bz.output_feedback("1/(s + 1)"),
    "stability": lambda: bz.stability(LAG),
    "stable_delays": lambda: bz.stable_delays(bz.DelaySystem([["-2 + z"]], [1], delay=1)),
    "place": lambda: bz.place(TWO, [-1, -2]),
    "place_invariant_factors": lambda: bz.place_invariant_factors(TWO, ["s", "s"]),
    "controllability": lambda: bz.controllability(LAG).spectral_inverse,
    "is_controllability_subspace": lambda: Call(bz.is_controllability_subspace, CHAIN, [1, 0, 0]),
    "is_controllable": lambda: Call(bz.is_controllable, MODEL),
    "rank of a submodule": lambda: Call(WHOLE.column_module().rank),
    "rank of a quotient": lambda: Call(WHOLE.cokernel().rank),
    "roots in a ring": lambda: R("2*s^2 - s").roots(bz.ZZ),
    **{name: partial(Call, getattr(SQUARE, name)) for name in ("inverse", "is_unimodular", "minimal_indices")},
    **{name: partial(Call, getattr(SQUARE, name), SQUARE.T) for name in ("is_left_coprime", "is_right_coprime")},
    **{name: partial(Call, getattr(R("s^2"), name), "s + 1") for name in ("gcd", "lcm", "divides", "inverse_mod")},
    **{name: partial(Call, getattr(R("s^2"), name)) for name in ("is_irreducible", "squarefree_decomposition")},
    "right_xgcd": lambda: M.T.right_xgcd(SQUARE),
    "left_xgcd": lambda: M.left_xgcd(SQUARE),
    "xgcd": lambda: R("s").xgcd("s + 1"),
    **{f"{kind}_form": getattr(M, f"{kind}_form") for kind in ("smith", "hermite", "popov", "weak_popov")},
    **{f"{kind}_reduced_form": getattr(M, f"{kind}_reduced_form") for kind in ("row", "column")},
    **{name: getattr(M, name) for name in ("left_kernel_basis", "right_kernel_basis", "minimal_basis", "saturation")},
}
WITHOUT = {
    "it is floating point": """simulate characteristic_roots delay_margin margins frequency_response implement
        quadrature_safety response_plot roots_plot kernel_plot bode_plot nyquist_plot n""",
    "it builds, converts, stores or checks, and claims nothing": """check_ring matrix zero_matrix identity_matrix
        diagonal_matrix block_matrix load load_law verify certify collect_assumptions numerical_evidence from_sage
        for_sage to_control to_numpy to_sage to_sympy save certificate history base_ring parent raw change_ring""",
    "it is a formula in its arguments, which a checker could only compute again": """series parallel feedback
        apply_feedback change_basis adjugate apply_map augment stack transpose coefficient_matrix column
        columns row rows nrows ncols compound minors degree column_degrees row_degrees derivative diagonal trace
        inverse_series_trunc leading_matrix polynomial_part reverse shift truncate subs coefficient coefficients
        conjugate numerator denominator discriminant resultant exact_div quo_rem leading_coefficient normalized
        is_zero is_one is_unit is_monic is_real is_square is_frobenius is_hermite is_jordan is_popov
        unit_part is_weak_popov is_reduced is_smith valuation""",
}


def test_every_public_name_is_certified_or_has_a_reason():
    members = [(bz, name) for name in bz.__all__]
    members += [(kind, name) for kind in (bz.Matrix, bz.Element) for name in dir(kind) if name[0] != "_"]
    public = {name for owner, name in members if inspect.isroutine(getattr(owner, name))}
    certified, excused = {name.split()[0] for name in CALLS}, set(" ".join(WITHOUT.values()).split())
    assert public - certified - excused == set()
    assert not certified & excused


@pytest.mark.parametrize("name", [name for name in CALLS if name not in STRUCTURE])
def test_the_result_is_proved(name):
    """Those of STRUCTURE are proved before they are changed, in test_certificates_mutated.py."""
    assert bz.verify(CALLS[name]().certificate())


WITH_PARAMETERS = bz.StateSpace([["a", 1, 0], [0, 0, 1], [0, 0, "b"]], "[0 0; 1 0; 0 1]", "[1 0 0]", parameters="a b")
DEAD, REDUNDANT = bz.StateSpace("[1 0; 0 2]", [0, 0], "[0 0]"), bz.StateSpace("[0 1; 0 0]", "[0 0 0; 1 2 0]")


@pytest.mark.parametrize("plant", [WITH_PARAMETERS, DEAD, REDUNDANT, MODEL])
@pytest.mark.parametrize("call", [bz.luenberger_form, bz.brunovsky_form, bz.order_indices, bz.minimal_realization])
def test_unusual_plants(call, plant):
    assert bz.verify(call(plant).certificate())


def test_a_refusal_states_the_question_and_survives_a_pickle():
    error = pickle.loads(pickle.dumps(refusal(bz.place, PART, [-1, -1, -1])))
    assert "no feedback gives the determinant s^3 + 3*s^2 + 3*s + 1" in bz.verify(error.certificate()).statement


def test_factors_that_a_fixed_mode_allows_are_not_called_impossible():
    plant = bz.DelaySystem("[0 0; z 0]", [0, 1], delay=1)
    assert bz.check_law(plant, [["-z", 0]]).closed_loop().invariant_factors()[1:] == [E("s"), E("s")]
    assert not refusal(bz.assign_invariant_factors, plant, ["s", "s"]).proved


def test_every_kind_of_result_has_a_writer():
    def kinds(base):
        return {leaf for kind in base.__subclasses__() for leaf in kinds(kind)} or {base}

    assert bz.verify(CALLS["xgcd"]().certificate()) and all(getattr(bz, name) for name in bz.__all__)
    ours = {kind for kind in kinds(Derived) if kind.__module__.startswith("bezout.")}
    without = {kind.__name__ for kind in ours if document_of.dispatch(kind) is document_of.dispatch(object)}
    assert len(ours) > 30 and without == {"RingSystem", "HigherOrderSystem", "RingPlacement"}  # the last is in CALLS


def test_a_mode_that_is_hidden_from_a_controller_is_blamed_on_the_right_side():
    for B, C, side in ([1, 1], [[0, 1]], "C"), ([0, 1], [[1, 1]], "B"):
        certificate = refusal(bz.stabilizing_controllers, bz.StateSpace("[1 0; 0 -1]", B, C)).certificate()
        assert bz.verify(certificate) and set(certificate.to_dict()["inputs"]) == {"A", side, "decay"}


@pytest.mark.parametrize(
    ("result", "reason"),
    [
        (lambda: refusal(bz.check_law, DELAYED, [[0, 0]], poles=[-1, -1]), "nothing is proved impossible"),
        (lambda: E("1 - z").roots(box=iter([-1, 1, -1, 1])), "iterator"),
        (lambda: Call(M.nrows), "arithmetic alone"),
        (lambda: Call(len, []), "one of bezout's functions"),
        (lambda: bz.luenberger_form((bz.matrix(bz.GF(4, "a"), [[1]]), [1])), "pole placement alone"),
        (lambda: bz.compatible_subspaces(CHAIN, iter([[0, 0, 1]])), "iterator"),
        (lambda: M.minimal_interpolant_basis(iter([1, 2])), "iterator"),
        (lambda: bz.transfer_matrix("1/s"), "was read"),
        (lambda: WHOLE * 2, "no certificate"),
    ],
)
def test_what_has_none_says_why(result, reason):
    with pytest.raises(bz.InputError, match=reason):
        result().certificate()


def test_the_certificate_of_a_bare_value_holds_that_value():
    assert bz.certify(bz.ZZ(-4).lcm, 6).to_dict()["result"] == {"generators": [["12"]]}
    assert bz.certify(R("2*s").lcm, "s^2 - s").to_dict()["result"] == {"generators": [["s^2 - s"]]}
    found = bz.verify(bz.certify(bz.matrix(bz.QQ["x"], [["x"]]).charpoly, "t"))
    assert found.statement.startswith("the characteristic polynomial of [x] has the coefficients (-x, 1)")
