"""Where stability meets transfer matrices, other fields, and numbers beyond the range of floats."""

import json
import math

import pytest

import bezout as bz
from bezout.reports.stability import report


@pytest.mark.parametrize("G", ["3*exp(-s/2)/(4*s - 1)", "3/(4*s - 1)"])
def test_a_gain_on_a_transfer_matrix_reads_the_output(G):
    ((low, high),) = bz.stable_delays(G, [[1]])
    assert low == 0 and float(high) == pytest.approx(math.atan(8**0.5) * 4 / 8**0.5)
    assert float(high) == pytest.approx(bz.delay_margin(G, [[1]]).upper)
    assert bz.stable_delays(G, [[-1]]) == []


def test_a_gain_that_fits_only_the_output():
    plant = bz.DelaySystem("[0 1; 0 -1]", "[0; 1]", "[z 0]", delay="0.1")
    found = bz.stable_delays(plant, [[2]])
    assert float(found[0][1]) == pytest.approx(bz.delay_margin(plant, [[2]]).upper)
    with pytest.raises(bz.InputError, match="D = 0"):
        bz.stable_delays("exp(-s)*s/(s + 1)", [[1]])


def test_ends_beyond_the_range_of_floats():
    slow, fast = (bz.stable_delays(bz.DelaySystem([[f"-z*10^({k})"]], [1], delay=1)) for k in (-400, 400))
    assert "[0, 1.5708e+400)" in str(slow) and "[0, 1.5708e-400)" in str(fast)
    assert slow.certificate() and fast.certificate()
    assert "undecided" in report(bz.DelaySystem([["-z/10^400"]], [1], delay=1))["stable_delays"]


def test_a_claim_about_no_delay_is_refused(tmp_path):
    path = tmp_path / "claim.json"
    bz.stable_delays(bz.DelaySystem([["-z"]], [1], delay=1)).certificate().save(path)
    claim = json.loads(path.read_text())
    claim["result"]["intervals"], claim["witnesses"]["switches"] = [], [0]
    path.write_text(json.dumps(claim))
    with pytest.raises(bz.InputError, match="last switch"):
        bz.verify(path)


@pytest.mark.parametrize("call", [bz.stability, bz.stable_delays, bz.delay_margin, bz.simulate])
def test_a_finite_field_is_named(call):
    one = bz.matrix(bz.GF(5), [[1]])
    with pytest.raises(bz.InputError, match=r"real coefficients.* plant lie in GF\(5\)"):
        call(bz.StateSpace(one, one))
    with pytest.raises(bz.InputError, match=r"real coefficients.* law lie in GF\(5\)"):
        call(bz.DelaySystem([[1]], ["z"], delay=1), one)


def test_no_estimate_contradicts_the_proof():
    found = bz.stability(bz.DelaySystem([["-z"]], [1], delay="1/10^15"))
    assert found.stable and found.proved and not found.abscissa >= 0


def test_refusals_name_their_cause():
    with pytest.raises(bz.InputError, match="too small for floating point"):
        bz.stability(bz.DelaySystem([["-z"]], [1], delay="1/10^400"))
    for region in ({"right_of": -50}, {"box": (0, 1, 0, 10**5000)}):
        with pytest.raises(bz.InputError, match="reaches too far"):
            bz.PseudopolynomialRing(delay=1)("s + z").roots(**region)
    with pytest.raises(bz.InputError, match="decay must be"):
        bz.stability(bz.DelaySystem([["-z"]], [1], delay=1), decay=[10**5000])
    with pytest.raises(bz.Undecided, match="too large for floating point"):
        bz.stabilize(bz.DelaySystem([[1]], ["z"], delay=2000))
    with pytest.raises(bz.InputError, match="give values to the parameters p"):
        bz.stabilize(bz.DelaySystem([[1]], ["z"], delay=1), poles=["-p"])
