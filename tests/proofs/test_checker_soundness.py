"""Certificates that are false, or that mean less than they seem to, written to slip past the checker."""

import itertools

import pytest

import bezout as bz
from bezout.proofs.checker.decide import Field
from bezout.proofs.checker.linear import Matrix


def check(name, inputs, result, **rest):
    return bz.verify(
        {"format": "bezout-certificate", "version": 1, "claim": name, "inputs": inputs, "result": result, **rest}
    )


def equality(left, right, ring="K", **rest):
    return check("factorization", {"matrix": [[left]]}, {"factors": [[[right]]]}, ring=ring, **rest)


def member(formula, **rest):
    return equality(formula, formula, "E", delay=1, **rest)


def interpolant(count, numerator, denominator, modulus, order=1, delay=1):
    parts = {"numerator": numerator, "denominator": denominator, "modulus": modulus, "order": order, "delay": delay}
    return [{"names": [f"h{k}" for k in range(count)], **parts}]


def test_a_coefficient_in_a_denominator_is_not_mistaken_for_its_interpolant():
    # h = s - 1, so h0 = -1 and this is a constant over s - 1. The logarithms keep the denominator from being factored.
    logarithms = " + ".join(f"log({p})" for p in (2, 3, 5, 7, 11, 13, 17, 19))
    found = member(f"h0/(h0*({logarithms})*(s - 1))", definitions=interpolant(2, "s - 1", 1, "s - 1", order=2))
    assert found.status == "false" and "pole at s = 1" in found.failure


@pytest.mark.parametrize("modulus", ["s^2", "(s - 1)^2", "(s - pi)^2"])
def test_a_modulus_must_be_squarefree(modulus):
    assert not equality("h0", "h0", definitions=interpolant(2, "z", 1, modulus))


def test_a_parameter_in_the_delay_of_an_interpolant_is_an_assumption():
    # There is no such interpolant at a = log(2).
    found = member("h0", parameters=["a"], definitions=interpolant(1, 1, "2*z - 1", "s - 1", delay="a"))
    assert found and found.assumptions == ("2*z - 1 != 0 wherever s - 1 = 0 and z = exp(-(a)*s)",)


def test_a_probable_prime_is_an_assumption():
    assert equality(1, 1, f"GF({2**61 - 1})").assumptions == ()
    assert "is prime" in equality(1, 1, f"GF({2**127 - 1})").assumptions[0]


def test_a_shifted_basis_is_not_called_minimal_without_its_shifts():
    inputs = {"matrix": [[1, "s", "s^2"]], "side": "right", "shifts": [0, 9, 9]}
    basis = bz.matrix(bz.QQ["s"], inputs["matrix"]).right_kernel_basis(shifts=inputs["shifts"])
    assert sum(basis.column_degrees()) > sum(
        bz.matrix(bz.QQ["s"], inputs["matrix"]).right_kernel_basis().column_degrees()
    )
    assert "minimal in shifted degree" in bz.verify(basis.certificate()).statement


def test_an_echelon_form_over_E_is_not_called_reduced():
    M = [[1, "s^5"], [0, "s"]]
    found = check("hermite form", {"matrix": M}, {"form": M}, ring="E", delay=1)
    assert found and "need not reduce" in found.statement


@pytest.mark.parametrize("name", ["pi", "e", "I"])
def test_a_statement_cannot_pass_another_number_off_as_a_known_one(name):
    with pytest.raises(bz.InputError, match="already in use"):
        equality(name, name, definitions=[{"name": name, "root_of": [-2, 0, 1], "near": 1}])


def test_a_parameter_named_e_is_told_from_the_number():
    assert "[e*exp(1)]" in equality("e*exp(1)", "e*exp(1)", parameters=["e"]).statement


@pytest.mark.parametrize(("gcd", "status"), [("1 - 2*z", "proved"), ("z - 1/2", "false")])
def test_the_least_delayed_term_normalizes(gcd, status):
    found = check("bezout identity", {"a": gcd, "b": 0}, {"gcd": gcd, "u": 1, "v": 0}, ring="E", delay=1)
    assert found.status == status


def test_an_identity_needs_no_closed_form_of_the_interpolants_that_it_holds():
    definitions = interpolant(3, 1, "z + 2", "s^3 - pi*s - 1")
    assert member("h0*(1 - e*z)/(s - 1)", definitions=definitions)
    assert member("(h0 - h1*e*z)/(s - 1)", definitions=definitions).status == "false"


@pytest.mark.parametrize(
    "definitions", [[{"name": "r", "root_of": [-2, 0, 1], "near": 1}], interpolant(1, 1, "z", "s")]
)
def test_a_finite_field_has_no_complex_constants(definitions):
    with pytest.raises(bz.InputError, match="over GF"):
        equality(1, 1, "GF(7)", definitions=definitions)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("log(exp(4*I))", "4*I"),
        ("sqrt(-2)*sqrt(-3)", "sqrt(6)"),
        ("sqrt((1 - pi)^2)", "1 - pi"),
        ("(-8)^(1/3)", "-2"),
        ("4*log(I)", "0"),
        ("0/(sqrt(2)*sqrt(3) - sqrt(6))", "0"),
    ],
)
def test_branches_and_hidden_zeros(left, right):
    assert equality(left, right).status == "false"


def test_subtracting_a_repeated_row_keeps_the_determinant():
    K = Field(0)
    s, z, one = K.variable("s"), K.variable("z"), K.number(1)
    long = (s + z + 1) ** 4
    M = Matrix(K, [[long * 3 + s, long / s, z], [long * -2, long * -2 / (s * 3) + 1, one], [s, z, one]], 3)
    assert sum(len(x.num) for _, _, x in M.thinned().entries()) < sum(len(x.num) for _, _, x in M.entries())
    assert K.is_zero(M.thinned().det() - M.det()) and not K.is_zero(M.det())
    for order in itertools.permutations(range(3)):
        assert all(K.is_zero(N.ordered().det() - N.det()) for N in (M.columns(order), M.T.columns(order).T))


@pytest.mark.parametrize(("constant", "status"), [("cos(1)", "proved"), ("exp(I)", "false")])
def test_an_interpolant_is_real_if_its_data_are(constant, status):
    definitions = interpolant(3, 1, "z", f"s^3 + {constant}*s + 3")
    inputs, result = {"A": [[0, 0], [0, 0]], "B": [[1, 0], [0, 1]]}, {"F": [[-1, "h1"], [0, -1]], "poles": [-1, -1]}
    assert check("static feedback", inputs, result, definitions=definitions).status == status


@pytest.mark.parametrize(
    ("denominator", "modulus", "delay", "is_regular"),
    [
        ("z - 2", "s^2 - 2*s", 1, True),
        ("z - 1", "s^2 - 2*s", 1, False),
        ("(s - 2)*z + s^2 - 4", "s^2 - s - 2", 1, False),
        ("(s - 2)*z + s + 1", "s^2 - s - 2", 1, True),
        ("z - 1", "s^2 - s - 2", 0, False),
        ("2*z - 1", "s^2 + s - 2", "log(2)", False),
        ("z - 1", "s^2 + 4*pi^2", 1, False),
        ("e*z - 1", "s^2 + s - 2", 1, False),
    ],
)
def test_lindemanns_theorem_is_used_only_where_it_holds(denominator, modulus, delay, is_regular):
    assert bool(equality("h0", "h0", definitions=interpolant(2, 1, denominator, modulus, delay=delay))) == is_regular


@pytest.mark.parametrize(
    ("formula", "status"),
    [
        ("((h0 + h1*s)*(3*z^3 + 6*z^2) - s)/(s^2 - pi*s - 1)", "proved"),
        ("((h0 + h1*s)*(3*z^2 + 6*z) - s)/(s^2 - pi*s - 1)", "false"),
        ("((h0 + h1*s)*(z^3 + 2*z^2) - s)/(s^2 - pi*s - 1)", "false"),
        ("((h0 + h1*s)*(3*z^3 + 6*z^2) - s)/(s^2 - pi*s - 1)^2", "false"),
        ("((h0*s + h1*(pi*s + 1))*(3*z^3 + 6*z^2) - s^2)/(s^2 - pi*s - 1)", "proved"),
        ("((h0*s + h1*pi*s)*(3*z^3 + 6*z^2) - s^2)/(s^2 - pi*s - 1)", "false"),
        ("h1*(z^400 - 1 + 400*s - 80000*s^2)/s^3", "proved"),
        ("h1*(z^400 - 1 + 400*s - 80000*s^2)/s^4", "false"),
        ("(e^3*s*z^3 - 1 + 2*(s - 1))/(s - 1)^2", "proved"),
        ("(e^3*s*z^3 - 1 + 3*(s - 1))/(s - 1)^2", "false"),
        ("(e*z - 1)/(s - 1)/(s - 1 + sqrt(2)*sqrt(3) - sqrt(6))", "false"),
    ],
)
def test_membership_by_definitions_and_by_series(formula, status):
    assert member(formula, definitions=interpolant(2, "s", "3*z^3 + 6*z^2", "s^2 - pi*s - 1")).status == status


@pytest.mark.parametrize(
    ("change", "status"),
    [("0", "proved"), ("1/3^9000", "false"), ("s*(s - 2)*(s - 3)", "false"), ("s*(s-2)*(s-3)*(s-4)", "false")],
)
def test_a_long_gain_is_checked_at_enough_points(change, status):
    # Scaled to whole numbers, the points are 0, 2, 3 and 4, since 1 is an eigenvalue of A.
    a, b = "(2/3)^9000", "(5/7)^5000"
    inputs = {"A": [[1, 0, 0], [0, -1, 1], [0, 0, -2]], "B": [[1, 0], [0, 0], [0, 1]]}
    result = {"F": [[a, 1, 0], [b, 0, 0]], "characteristic": f"(s - 1 - {a})*(s + 1)*(s + 2) - {b} + {change}"}
    assert check("static feedback", inputs, result).status == status


@pytest.mark.parametrize("n", range(1, 5))
@pytest.mark.parametrize("shift", ["0", "40*I"])
def test_roots_are_counted_far_from_the_origin_for_each_degree(n, shift):
    # s - a - z/4 has one zero near a if Re a = 2, and none on the right if Re a = -1.
    A = [[f"{2 if i % 2 else -1} + {shift}*(-1)^{i // 2} + z/4" if i == j else 0 for j in range(n)] for i in range(n)]
    for right in (n // 2, n // 2 + 1):
        found = check("root count", {"A": A, "B": [[0]] * n, "decay": 0}, {"right": right, "on_line": 0}, delay=1)
        assert found.status == ("proved" if right == n // 2 else "false")


def test_one_long_chain_is_not_taken_for_a_minimal_basis():
    # With A = 0 and B = I every line is a controllability subspace. The coefficients of (1, s) span the plane too.
    plant = {"A": [[0, 0], [0, 0]], "B": [[1, 0], [0, 1]]}
    result = {"count": "none", "basis": [[], []], "blocks": [2], "coordinates": plant["B"]}
    family = check("subspace family", plant | {"constraint": [[0, 0]], "dimension": 1}, result)
    x = [[1], ["s"]]
    result = {"x": x, "u": [["s"], ["s^2"]], "basis": [[0, 1], [1, 0]], "germ": [[0], [1]], "decoupling_vector": [[1]]}
    for found in family, check("cyclic listing", plant, result, witnesses={"S": x}):
        assert found.status == "false" and "a chain for each direction" in found.failure


@pytest.mark.parametrize("sign", "+-")
def test_rouths_test_is_not_run_on_an_imaginary_numerator(sign):
    # The entry is ±sqrt(2), and det(sI - A) is written over the square of its denominator, which is i.
    inputs = {"A": [[0, 1], [-1, f"{sign}(1 + I)/exp(I*pi/4)"]], "B": [[0], [1]]}
    result = {"intervals": [[0, "infinity"]], "includes_zero": sign == "-"}
    found = check("stable delays", inputs, result, delay=1, witnesses={"margin": "1/1000", "switches": []})
    assert found.status == ("proved" if sign == "-" else "false")


@pytest.mark.parametrize("ring, a", [("GF(2)[s]", 1), ("GF(7)[s]", 3), ("QQ(x)[s]", "x"), ("GF(7)(x)[s]", "x")])
def test_roots_over_another_field_are_not_sought_among_the_complex_numbers(ring, a):
    inputs = {"A": [[0, a, 0, 0], [1, 0, 0, 0], [0, 0, 0, a], [0, 0, 1, 0]], "B": [[0]] * 4}
    found = check("static feedback", inputs, {"F": [[0] * 4], "invariant_factors": [f"s^2 - {a}"] * 2}, ring=ring)
    assert found.status == "undecided" and "need witnesses" in found.failure


def test_a_plant_without_outputs_has_no_peak():
    assert not check("no controller", {"G": {"columns": 1}, "sensitivity_peak": "1/2"}, {"exists": False}, delay=1)


def test_two_inversions_of_zero_do_not_cancel():
    assert "divides by zero" in equality("1/0^-1", 0).failure
    assert equality("3/2^-2", 12)
