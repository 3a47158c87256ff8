"""Sampled controllers in Python, in C and in python-control; Padé's approximation; plots over frequency."""

import math
import shutil
import subprocess

import numpy as np
import pytest

import bezout as bz

LAG, PI = "exp(-s)/(s + 1)", "0.5 + 0.5/s"
MAIN = """
#include <stdio.h>
#define LOOP_DECLARATIONS_ONLY
#include "loop.c"
int main(void) {
    static loop_state state;
    double given[LOOP_MEASURED + LOOP_REFERENCES], u[LOOP_INPUTS];
    int k;
    loop_reset(&state);
    for (;;) {
        for (k = 0; k < LOOP_MEASURED + LOOP_REFERENCES; k++)
            if (scanf("%lf", given + k) != 1) return 0;
        loop_step(&state, given, given + LOOP_MEASURED, u);
        for (k = 0; k < LOOP_INPUTS; k++) printf("%.17g ", u[k]);
    }
}
"""


@pytest.fixture(scope="module")
def unstable():
    """Its M holds an integral with the plant's growing exponential."""
    return bz.output_feedback("exp(-s/2)/(s - 1/2)", poles=[-1], observer_poles=[-2])


@pytest.fixture(scope="module", params=["output", "state", "two inputs"])
def record(request, unstable):
    """A sampled controller, and by samples what it measures, its r, and the u of the simulation."""
    times = 0.05 * np.arange(200)
    if request.param == "state":
        plant = bz.DelaySystem([[1]], ["z"], delay=1)
        sampled = bz.implement(bz.assign_spectrum(plant, [-1]), step=0.05)
        response = bz.simulate(plant, sampled, history=1, reference=2, times=times)
        return sampled, response.x, np.full((1, 200), 2.0), response.u
    plant, controller, setpoint = unstable.plant, unstable, 1
    if request.param == "two inputs":
        plant, setpoint = [["1/(s + 1)", "exp(-s/4)/(s + 2)"], [0, "1/(s + 3)"]], [1, -1]
        controller = [["1 + 1/s", "exp(-s/3)/(s + 5)"], [0, "2/s"]]
    sampled = bz.implement(controller, step=0.05)
    response = bz.simulate(plant, sampled, history=0.2, setpoint=setpoint, disturbance=0.1, times=times)
    return sampled, response.y, response.setpoint, response.u


def test_steps_in_python(record):
    sampled, measured, r, u = record
    running = sampled.start()
    for _ in range(2):
        assert pytest.approx(u, abs=1e-6) == np.array([running(*sample) for sample in zip(measured.T, r.T)]).T
        running.reset()


def test_the_discrete_system(record):
    control = pytest.importorskip("control")
    sampled, measured, r, u = record
    found = control.forced_response(
        sampled.to_control(), 0.05 * np.arange(200), np.vstack([r, measured]), squeeze=False
    )
    assert found.outputs == pytest.approx(u, abs=1e-6)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_c_file(record, tmp_path):
    sampled, measured, r, u = record
    sampled.to_c(tmp_path / "loop.c", name="loop")
    (tmp_path / "main.c").write_text(MAIN)
    flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    subprocess.run(["cc", *flags, "main.c", "loop.c", "-o", "main"], cwd=tmp_path, check=True)
    samples = " ".join(map(repr, np.vstack([measured, r]).T.ravel().tolist()))
    printed = subprocess.run([tmp_path / "main"], input=samples, capture_output=True, text=True, check=True).stdout
    assert np.array(printed.split(), float) == pytest.approx(u.T.ravel(), abs=1e-6)


@pytest.mark.parametrize("name", ["", "a b", "x*/", "_x", "é", "a\n", 3])
def test_a_name_that_is_no_identifier_leaves_the_file_alone(name, tmp_path):
    (path := tmp_path / "c.c").write_text("before")
    with pytest.raises(bz.InputError, match="the name must be"):
        bz.implement(PI, step=0.1).to_c(path, name=name)
    assert path.read_text() == "before" and list(tmp_path.iterdir()) == [path]


@pytest.mark.slow
def test_sampling_leaves_no_offset_and_no_growing_mode(unstable):
    sampled = bz.implement(unstable)
    assert sampled.stable and sampled.stability.abscissa == pytest.approx(-1, abs=0.2)
    assert bz.characteristic_roots(unstable.plant, sampled).roots[0].real == pytest.approx(sampled.stability.abscissa)
    response = bz.simulate("1.1*exp(-0.55*s)/(s - 1/2)", sampled, setpoint=1, disturbance=1, until=60)
    assert response.y[0, -1] == pytest.approx(1, abs=1e-6)


@pytest.mark.slow
def test_the_margins_of_a_sampled_loop():
    """A held gain k around 1/s has the multiplier 1 - k·step, which reaches the circle at k·step = 2."""
    found = bz.margins("1/s", bz.implement(1, step=0.5))
    assert (found.gain, found.sensitivity_peak) == pytest.approx((4, 4 / 3))
    assert bz.delay_margin("1/s", bz.implement(1, step=1)).upper == pytest.approx(1)  # z² - z + 1


def test_what_cannot_be_sampled():
    with pytest.raises(bz.InputError, match="needs step="):
        bz.implement(PI)
    with pytest.raises(bz.InputError, match='"sampled"'):
        bz.implement(PI, method="filtered", step=1)
    with pytest.raises(bz.InputError, match="pole at 2/step"):
        bz.implement("1/(s - 2)", step=1)
    with pytest.warns(RuntimeWarning, match="unstable"):
        bz.implement(3, step=1, plant="1/s")


def test_pade(unstable):
    control, s = pytest.importorskip("control"), 1j * np.array([0, 0.3, 1, 20])
    assert bz.to_control(LAG, pade=3)(s) == pytest.approx(control.tf(*control.pade(1, 3))(s) / (s + 1))
    loop = control.interconnect([unstable.to_control(), bz.to_control(unstable.plant)], inputs="r[0]", outputs="y[0]")
    assert loop.poles().real.max() == pytest.approx(-1, abs=1e-5)
    assert np.ravel(loop(s[:3])) == pytest.approx(np.exp(-s[:3] / 2) / (s[:3] + 1))
    with pytest.raises(bz.InputError, match="degree"):
        unstable.to_control(0)


def test_plots():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    gain, phase = (ax.lines[0].get_xydata().T for ax in bz.bode_plot(LAG, [0.1, 50]).axes)
    assert gain[1] == pytest.approx(1 / np.hypot(1, gain[0]))
    assert phase[1, -1] == pytest.approx(-math.degrees(50 + math.atan(50)))
    (ax,) = bz.nyquist_plot(LAG, PI).axes
    assert ax.patches[-1].radius == pytest.approx(1 / 1.5905, 1e-3)
    outputs = bz.response_plot(bz.simulate("3/(s + 1)", 1, setpoint=4)).axes[0]
    assert outputs.get_ylabel() == "output" and outputs.lines[-1].get_ydata()[-1] == pytest.approx(3)
    pyplot.close("all")
