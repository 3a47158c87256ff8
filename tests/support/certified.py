"""Small results of each kind that has a certificate, named by the public name that gives them."""

import bezout as bz

R, E, ZZ, QQ = bz.QQ["s"], bz.PseudopolynomialRing(delay=1), bz.ZZ, bz.QQ
M, SQUARE = bz.matrix(R, "[s^2 s^2+s s; s 2*s s^3]"), bz.matrix(R, "[s 1; 0 s+1]")
WHOLE, T = bz.matrix(ZZ, "[4 6 10; 2 8 10]"), bz.matrix(R.fraction_field(), "[1/s 1; 0 (s+1)/s^2]")
REPEATED = bz.matrix(QQ, "[2 1 1; 0 2 0; 0 0 2]")
DELAYED = bz.DelaySystem([[0, "z"], [0, 1]], [0, "z"], [[1, 0]], delay=1)
SPLIT = bz.DelaySystem([["z", 0], [0, "z"]], [1, "z"], [[1, 1]], delay=1)
STUCK, SPREAD = bz.DelaySystem([[0]], ["1 - z"], delay=1), bz.DelaySystem([[1]], ["(1 - z)/s"], [["z"]], delay=1)
PAIR = bz.StateSpace("[0 1 0; 0 1 0; 1 0 2]", "[0 0; 1 0; 1 1]", "[0 1 -1]")
PART = bz.StateSpace("[0 1 1; 2 0 0; 0 0 3]", "[0; 1; 0]", "[1 1 0]")
TWO = bz.StateSpace("[0 1; 1 0]", "[1 1; 0 1]", "[1 0; 0 1]")
CHAIN = bz.StateSpace("[0 1 0; 0 0 0; 0 0 0]", "[0 0; 1 0; 0 1]")
MODEL = bz.HigherOrderSystem(["[1 -1; -1 -1]", "[0 1; 1 0]", "[1 0; 0 1]"], [1, 0])
LATE = bz.HigherOrderSystem([[["z"]], [[1]], [[2]]], [["z"]], [[1]], delay=1)
FINITE, OVER_ZZ = bz.StateSpace(bz.matrix(bz.GF(3), "[0 1; 2 2]"), [1, 1]), bz.RingSystem("[0 2; 0 0]", [0, 1], ring=ZZ)


def refusal(call, *arguments, **options):
    try:
        call(*arguments, **options)
    except (bz.NotControllable, bz.NotAssignable, bz.NotRealizable) as error:
        return error
    raise AssertionError("there was no refusal")


class Call:
    """Stands for a bare value."""

    def __init__(self, function, *arguments):
        self.certificate = lambda: bz.certify(function, *arguments)


def listing(*vector, pair=PAIR):
    return bz.cyclic_listing(pair, decoupling_vector=vector)


def crossing():
    return [listing(x, 1, pair=bz.StateSpace([[0, 0], [0, 0]], [[1, 0], [0, 1]])) for x in ("s", "s + 1")]


STRUCTURE = {
    "invariant_factors": M.invariant_factors,
    "invariant_factors over E": bz.matrix(E, "[s 1-z; 0 s^2]").invariant_factors,
    "determinantal_divisors": WHOLE.determinantal_divisors,
    "elementary_divisors": WHOLE.elementary_divisors,
    "elementary_divisors in a half plane": lambda: bz.matrix(E, "[s 0; 0 s*(s+z)]").elementary_divisors(right_of=0),
    "factor": R("2*(s^2 + 1)*(s - 1)^2").factor,
    "factor in E": E("3*z*(s^2 + 1)*s").factor,
    "roots": R("(s^2 - 2)*(s + 1)^2").roots,
    "roots in a half plane": lambda: E("(s - 1)*(s + z)").roots(right_of=0),
    "roots in a box": lambda: E("(1 - z)^2/s").roots(box=(0, 1, -1, 7)),
    "rank": lambda: Call(REPEATED[[0, 1, 1], :].rank),
    "det": lambda: Call(SQUARE.det),
    "charpoly": lambda: Call(REPEATED.charpoly),
    "minpoly": lambda: Call(REPEATED.minpoly),
    "is_controllable over a ring": lambda: Call(bz.is_controllable, OVER_ZZ),
    "place over a ring": lambda: bz.place(bz.RingSystem("[0 1; 2 3]", [0, 1], ring=ZZ), [-1, -2]),
    "controllability_indices": lambda: bz.controllability_indices(PAIR),
    "uncontrollable_modes": lambda: bz.uncontrollable_modes(PART),
    "supremal_controllability_subspace": lambda: bz.supremal_controllability_subspace(PAIR),
    "companion_form with a delay": lambda: bz.companion_form(LATE),
    "brunovsky_form over GF(3)": lambda: bz.brunovsky_form(FINITE),
    "right_coprime_fraction": T.right_coprime_fraction,
    "left_coprime_fraction": T.left_coprime_fraction,
    "coprime_fraction": lambda: bz.coprime_fraction("(1 - z)/s^2", delay=1),
    "smith_mcmillan_form": T.smith_mcmillan_form,
    "frobenius_form": REPEATED.frobenius_form,
    "jordan_form": REPEATED.jordan_form,
    "right_quo_rem": lambda: M.T.right_quo_rem(SQUARE),
    "left_quo_rem": lambda: M.left_quo_rem(SQUARE),
    "solve_right": lambda: WHOLE.solve_right([10, 10]),
    "solve_left": lambda: WHOLE.solve_left([[6, 14, 20]]),
    "right_gcd": lambda: M.T.right_gcd("[s s]"),
    "left_gcd": lambda: M.left_gcd(SQUARE),
    "unimodular_completion": bz.matrix(ZZ, [2, 3]).unimodular_completion,
    "image_basis": WHOLE.image_basis,
    "column_module": WHOLE.column_module,
    "intersection": lambda: WHOLE.column_module() & bz.matrix(ZZ, [3, 1]).column_module(),
    "cokernel": bz.matrix(ZZ, "[2 4; 0 6; 0 0]").cokernel,
    "approximant_basis": lambda: bz.matrix(R, ["1 + s + s^2/2", -1]).approximant_basis(3),
    "minimal_interpolant_basis": lambda: bz.matrix(R, ["s^2", -1]).minimal_interpolant_basis([1, 2], shifts=[5, 0]),
    "minimal_relation_basis": lambda: bz.matrix(R, "[1 s; 2 1]").minimal_relation_basis(SQUARE, row_wise=False),
    "class_indices": lambda: bz.class_indices(DELAYED),
    "order_indices": lambda: bz.order_indices(SPLIT),
    "assignable_counts": lambda: bz.assignable_counts(DELAYED),
    "controllability_submodule": lambda: bz.controllability_submodule(DELAYED),
    "controllable_decomposition": lambda: bz.controllable_decomposition(SPLIT),
    "assignable_polynomials": lambda: bz.assignable_polynomials(DELAYED),
    "assignable_polynomials by recursion": lambda: bz.assignable_polynomials(
        bz.DelaySystem([[1]], ["z + z^2"], delay=1), rational=True
    ),
    "controllability with integrals": lambda: bz.controllability(bz.DelaySystem([[0]], ["(1 - z)^2/s"], delay=1)),
    "observability with integrals": lambda: bz.observability(bz.DelaySystem([[0]], [1], [["(1 - z)/s"]], delay=1)),
    "kalman_decomposition": lambda: bz.kalman_decomposition(PART),
    "luenberger_form": lambda: bz.luenberger_form(PAIR),
    "brunovsky_form": lambda: bz.brunovsky_form(PART),
    "fundamental_series": lambda: bz.fundamental_series(PAIR),
    "controllability_matrix": lambda: bz.controllability_matrix(PART),
    "companion_form": lambda: bz.companion_form(MODEL),
    "plucker_matrix": lambda: bz.plucker_matrix(MODEL),
    "controllability_tests": lambda: bz.controllability_tests(MODEL),
    "supremal_invariant_subspace": lambda: bz.supremal_invariant_subspace(PART),
    "controllability_subspaces": lambda: bz.controllability_subspaces(PAIR, 2),
    "cyclic_listing": lambda: listing(1, "s"),
    "attaining_feedbacks": lambda: bz.attaining_feedbacks(listing(1, 0), [-1, -1]),
    "compatible_subspaces": lambda: bz.compatible_subspaces(([[0, 1], [0, 0]], [0, 1]), [[1, -1], [1, -2]]),
    "compatible_subspaces that are not": lambda: bz.compatible_subspaces(
        ([[0, 1], [0, 0]], [0, 1]), [[1, 1], [1, 2], [1, 3]]
    ),
    "compatible_listings": lambda: bz.compatible_listings([listing(1, 0), listing(0, 1)], poles=[[-1, -2], [-3]]),
    "compatible_listings that are not": lambda: bz.compatible_listings(crossing()),
    "decouple_disturbance": lambda: bz.decouple_disturbance(bz.StateSpace("[-1 0; 3 0]", [0, 1], [[0, 1]]), [1, 0]),
    "decouple_outputs": lambda: bz.decouple_outputs(TWO, pole=-1),
    "transfer_matrix": lambda: bz.transfer_matrix(DELAYED),
    "minimal_realization": lambda: bz.minimal_realization(PART),
    "minimal_realization with a delay": lambda: bz.minimal_realization("z/(s + z)", delay=1),
    "minimal_realization with integrals": lambda: bz.minimal_realization("(1 - z)/s^2", delay=1),
    "predictor": lambda: bz.predictor(bz.DelaySystem([[1]], ["z"], delay=1)),
    "stabilizing_controllers": lambda: bz.stabilizing_controllers("exp(-s)/(s - 1)"),
    "NotControllable": lambda: refusal(bz.place, PART, [-1, -2, -3]),
    "NotControllable with a delay": lambda: refusal(bz.assign_spectrum, STUCK, [-1]),
    "NotControllable for a decay": lambda: refusal(bz.stabilize, STUCK),
    "NotControllable for an observer": lambda: refusal(
        bz.observer, bz.DelaySystem([[0]], [1], [["1 - z"]], delay=1), [-1]
    ),
    "NotAssignable": lambda: refusal(bz.assign_coefficients, DELAYED, "s^2 + s + 1"),
    "NotAssignable by Rosenbrock": lambda: refusal(
        bz.assign_invariant_factors,
        ("[0 1 0 0; 0 0 1 0; 0 0 0 0; 0 0 0 0]", "[0 0; 0 0; 1 0; 0 1]"),
        ["s^2 + 1", "s^2 + 1"],
    ),
    "NotAssignable with one input": lambda: refusal(
        bz.assign_invariant_factors, bz.DelaySystem("[0 1; 0 0]", [0, "z"], delay=1), ["s + 1", "s + 1"]
    ),
    "NotAssignable for a disturbance": lambda: refusal(bz.decouple_disturbance, PART, [1, 0, 0]),
    "NotAssignable for outputs": lambda: refusal(bz.decouple_outputs, bz.StateSpace(TWO.A, TWO.B, "[1 0; 2 0]")),
    "NotAssignable for an offset": lambda: refusal(bz.output_feedback, "s/(s + 1)"),
    "NotAssignable for a gain": lambda: refusal(bz.output_feedback, "1/(s + 10)", gain_peak="9.5"),
    "NotAssignable for a dead time": lambda: refusal(bz.output_feedback, "exp(-s)/(s - 1)", sensitivity_peak="1.7"),
    "NotAssignable for a zero": lambda: refusal(bz.output_feedback, "(s - 1)/(s^2 - 4)", sensitivity_peak="2.9"),
    "NotControllable over GF(3)": lambda: refusal(bz.place, FINITE, [0, 0]),
    "NotRealizable for a prediction": lambda: refusal(bz.controllability, "1/(s*exp(-s) + 1)"),
    "NotRealizable": lambda: refusal(bz.minimal_realization, "s^2/(s + 1)"),
    "NotRealizable if neutral": lambda: refusal(bz.minimal_realization, "1/(s + s*z + 1)", delay=1),
}
