"""Results whose certificates go to Coq, each made on demand."""

import random

import bezout as bz

s = bz.QQ["s"].gen()


def polynomials(m, n, degree, seed=0):
    rng = random.Random(seed)
    rows = [[sum(rng.randint(-9, 9) * s**k for k in range(degree + 1)) for _ in range(n)] for _ in range(m)]
    return bz.matrix(s.parent(), rows)


def integers(m, n, seed=0):
    rng = random.Random(seed)
    return bz.matrix(bz.ZZ, [[rng.randint(-9, 9) for _ in range(n)] for _ in range(m)])


def law(A, B, delay=1, poles=None, **options):
    return bz.assign_spectrum(bz.DelaySystem(A, B, delay=delay, **options), poles or [-1 - k for k in range(len(A))])


def stabilized(A, B, delay=1, **options):
    return bz.stabilize(bz.DelaySystem(A, B, delay=delay), **options)


def wood_berry():
    """The distillation column of Wood and Berry (1973), with one state for each entry of its transfer matrix."""
    A = [[f"-1/{lag}" if i == j else 0 for j in range(4)] for i, lag in enumerate(("16.7", "21", "10.9", "14.4"))]
    B = [["12.8/16.7*z", 0], [0, "-18.9/21*z^3"], ["6.6/10.9*z^7", 0], [0, "-19.4/14.4*z^3"]]
    return law(A, B, poles=["-0.1", "-0.2", "-0.3", "-0.4"])


def loiseau_plant():
    return bz.DelaySystem([[0, 1], [1, 0]], [["z", 0], [0, "z"]], delay=1)


def loiseau_printed_law():
    """The gains of Loiseau's Example 2. Their certificate has no witnesses for the invariant factors."""
    E = bz.PseudopolynomialRing(delay=1)
    (s, z), gamma = E.gens(), E("2*e*(e - z)/(e - 1/e)")
    alpha, beta = (1 + s * (1 - gamma * z)) / (s**2 - 1), (s + 1 - gamma * z) / (s**2 - 1)
    F, H = [[-gamma, 0], [0, -gamma]], [[-alpha, -beta], [-beta, -alpha]]
    return bz.check_law(loiseau_plant(), F, H, invariant_factors=[s + 1, s + 1])


def pair():
    return bz.StateSpace([[0, 1, 0], [0, 0, 1], [1, "1/2", 3]], [[0, 1], [0, 0], [1, 0]])


HEADLINE = {
    "wind_tunnel": lambda: law([["-1/1.964", "-0.0117/1.964*z", 0], [0, 0, 1], [0, -36, "-9.6"]], [0, 0, 36], "0.33"),
    "wood_berry": wood_berry,
    "loiseau": lambda: bz.assign_invariant_factors(loiseau_plant(), ["s + 1", "s + 1"]),
    "double_integrator": lambda: law([[0, 1], [0, 0]], [0, "z"]),
    "smith_form": lambda: polynomials(8, 8, 2).smith_form(),
}
LAWS = {
    "state_delays": lambda: law([["1 + z", 2], ["z", "2*z - 1"]], [1, "1 + z"]),
    "irrational_rates": lambda: law([[0, 1], [2, 0]], [0, "z"], "1/2"),
    "cubic_rates": lambda: law([[0, 1, 0], [0, 0, 1], [1, 1, 0]], [0, 0, "z"]),
    "repeated_complex_rates": lambda: law([[0, 1, 0, 0], [-1, 0, 1, 0], [0, 0, 0, 1], [0, 0, -1, 0]], [0, 0, 0, "z"]),
    "complex_rates_with_intervals": lambda: law([[0, 1], [-2, -1]], [0, "2 + z"]),
    "square_roots": lambda: law([[0, 1], ["-sqrt(2)", -1]], [0, "z"], "sqrt(3)"),
    "logarithm": lambda: law([["log(2)", 1], [0, "-e"]], [0, "z"]),
    "half_turn": lambda: law([[0, 1], [-1, 0]], [0, "z"], "pi"),
    "parameters": lambda: law([["a", 1], [0, "b"]], [0, "1 + z"], parameters="a b"),
    "mixed_rates": lambda: law([[0, 1, 0], [-2, -1, 1], [0, 0, "-1/3"]], [0, 0, "z^2"], "0.7"),
    "distributed_plant": lambda: law([["(1 - z)/s"]], ["z"]),
    "symbolic_delay": lambda: law([["a"]], ["z"], "h", parameters="a h"),
    "long_numbers": lambda: law([["-0.12345678901234567890123"]], ["z"], "0.98765432109876543210987"),
    "observer": lambda: bz.observer(bz.DelaySystem([[0, 1], [-2, -1]], [0, 1], [["z", 0]], delay=1), [-1, -2]),
    "printed_law": loiseau_printed_law,
    "cube_root": lambda: law([["(1/2)^(1/3)"]], ["z"]),
    "nested_roots": lambda: law([["sqrt(1 + sqrt(2))", 1], [0, "sqrt(2)"]], [0, "z"]),
    "sixth_of_a_turn": lambda: law([[0, 1], [-1, 0]], [0, "z"], "pi/3"),
    "irrational_logarithm": lambda: law([["log(1 + e)", 1], [0, "sqrt(pi)"]], [0, "z"]),
    "transcendental_pole": lambda: law([[1]], ["z"], poles=[-stabilized([["z"]], ["z"]).moved[0]]),
    "moved_pair": lambda: stabilized([["-2*z"]], ["z"], decay="1/10", poles=[-1, -2]),
    "moved_twice": lambda: stabilized([[1, 0], [0, 1]], [["z", 0], [0, 1]], poles=[-1, -2]),
    "stable_observer": lambda: bz.observer(bz.DelaySystem([["z"]], [1], [["z"]], delay=1), [-1], decay=0),
}
STATIC = {
    "poles": lambda: bz.place(pair(), [-1, "-1 + I", "-1 - I"]),
    "invariant_factors": lambda: bz.place_invariant_factors(pair(), ["s + 1", "(s + 1)^2"]),
    "constants": lambda: bz.place(
        bz.StateSpace([["sqrt(2)", 1], ["pi*cos(1)", "1/(1 + e)"]], [0, 1]), ["-sqrt(3)", -2]
    ),
    "second_order": lambda: bz.place(
        bz.HigherOrderSystem([[[1, 0], [2, 1]], [[0, 1], [1, 0]], [[2, 0], [0, 1]]], [0, 1]), [-1, -2, -3, -4]
    ),
}
FORMS = {
    "matrix_gcd": lambda: polynomials(2, 2, 1).right_xgcd(polynomials(1, 2, 1, 1)),
    "left_gcd": lambda: integers(2, 2).left_xgcd(integers(2, 3, 1)),
    "gcd": lambda: (s**3 - 1).xgcd(s**2 - 1),
    "integer_gcd": lambda: bz.ZZ(240).xgcd(bz.ZZ(-46)),
    "singular_smith": lambda: (integers(4, 2) * integers(2, 3, 1)).smith_form(),
    "hermite": lambda: polynomials(3, 4, 1).hermite_form(),
    "column_hermite": lambda: (integers(4, 2) * integers(2, 3, 1)).hermite_form(row_wise=False),
    "popov": lambda: polynomials(3, 3, 2).popov_form(shifts=[0, -2, 3]),
    "weak_popov": lambda: polynomials(3, 2, 2).weak_popov_form(),
    "reduced": lambda: (polynomials(3, 2, 1) * polynomials(2, 3, 1, 1)).column_reduced_form(),
    "kernel": lambda: polynomials(2, 4, 2).right_kernel_basis(),
    "left_kernel": lambda: integers(5, 3).left_kernel_basis(),
    "no_kernel": lambda: polynomials(2, 2, 1).right_kernel_basis(),
    "minimal_basis": lambda: polynomials(3, 2, 2).minimal_basis(),
}
