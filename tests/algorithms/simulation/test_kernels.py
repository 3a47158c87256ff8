import numpy as np
import pytest

import bezout as bz
from bezout.algorithms.simulation.operators import Operator

E = bz.PseudopolynomialRing(delay=1)


@pytest.mark.parametrize(
    "element",
    [
        E("(1 - z)/s + 3*z^2 + z^3*(1 - z)^2/s^2"),
        E("(1 - exp(-300)*z)/(s + 300) + (exp(-90) - z)/(s - 90)"),
        E("10^30*((1 - z)/s - (1 - exp(1/10^30)*z)/(s - 1/10^30))"),
        E("(1 - z)/(s^2 + 400*pi^2)"),
    ],
    ids=["gap", "boundary layers", "cancellation", "oscillation"],
)
def test_the_transform_and_its_bounds_against_exact_values(element):
    operator, points = Operator.exact(element), np.array([0.5, -1 + 3j, 31j, 2 + 200j, -0.5 + 1e4j])
    exact = np.array([complex(element.evaluate(complex(s))) for s in points])
    assert (np.abs(operator.transform(points) - exact) <= 4 * operator.rounding(points)).all()
    for s, value in zip(points, operator.kernel.transform(points)):
        assert abs(value) <= 1.02 * min(operator.kernel.norm(s.real), operator.kernel.variation(s.real) / abs(s))


def test_long_power_sums_agree_with_the_plain_formula():
    from bezout.algorithms.simulation.operators import power_sum

    x, powers = np.array([0.001, -0.01 + 2j, 0.3j]), np.arange(0, 1500, 7)
    assert np.allclose(power_sum(x, powers, np.cos(powers)), np.exp(np.outer(x, powers)) @ np.cos(powers), rtol=1e-10)
