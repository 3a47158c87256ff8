"""Open loops against jitcdde and qpmr."""

import numpy as np
import pytest
from delay_plants import DELAY_PLANTS, dense_plant, terms

import bezout as bz

PLANTS = {path.stem: bz.load(path) for path in DELAY_PLANTS} | {
    "dense": dense_plant(3, 1, 1),
    "unstable": bz.DelaySystem([["-2*z"]], [1], delay=1),
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", PLANTS)
@pytest.mark.slow
def test_responses_agree_with_jitcdde(name):
    peer, plant = pytest.importorskip("jitcdde"), PLANTS[name]
    start, equations = np.linspace(1, -0.5, plant.nstates), [0] * plant.nstates
    for i, j, delay, gain in terms(plant.A, plant.delay):
        equations[i] += gain * (peer.y(j, peer.t - delay) if delay else peer.y(j))
    for i, _, _, gain in terms(plant.B, plant.delay):
        equations[i] += gain / 2
    memory = max(float(plant.delay), *(term[2] for term in terms(plant.A, plant.delay)))
    integrator = peer.jitcdde(equations, max_delay=memory, verbose=False)
    integrator.constant_past(start)
    integrator.generate_lambdas()
    integrator.set_integration_parameters(atol=1e-9, rtol=1e-9, first_step=1e-5, min_step=1e-13, max_step=memory / 8)
    integrator.adjust_diff(1e-8)
    times = np.linspace(0.3, 3, 10) * memory
    expected = np.array([integrator.integrate(time) for time in times]).T
    response = bz.simulate(plant, None, start, times=times, reference=0.5, input_history=0.5)
    assert np.abs(response.x - expected).max() < 2e-6 * np.abs(expected).max()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", PLANTS)
@pytest.mark.slow
def test_roots_agree_with_qpmr(name):
    peer, sympy, plant = pytest.importorskip("qpmr"), pytest.importorskip("sympy"), PLANTS[name]
    s, z = sympy.symbols("s z")
    polynomial = sympy.Poly(plant.A.to_sympy().charpoly(s).as_expr(), z, s)
    powers = sorted({k for k, _ in polynomial.monoms()})
    table = np.array([[float(polynomial.nth(k, i)) for i in range(plant.nstates + 1)] for k in powers])
    scale = 1 / max(float(plant.delay), *(term[2] for term in terms(plant.A, plant.delay)))
    region = (-4.1 * scale, 3.1 * scale, 0.05 * scale, 20.3 * scale)
    found = bz.characteristic_roots(plant, region=region).roots
    expected = peer.qpmr(table, float(plant.delay) * np.array(powers), region=region, ds=scale / 40, e=1e-9)[0]
    expected = np.array([] if expected is None else expected)
    distances = np.abs(np.subtract.outer(found, expected)) / scale
    assert (distances.min(axis=0, initial=1) < 1e-5).all() and (distances.min(axis=1, initial=1) < 1e-5).all()
