import io
import math
import subprocess
import sys

import numpy as np
import pytest

import bezout as bz

pyplot = pytest.importorskip("matplotlib.pyplot")

PLANT = bz.DelaySystem([[1]], ["z"], delay=1)


@pytest.fixture
def law():
    pyplot.switch_backend("agg")
    yield bz.assign_spectrum(PLANT, [-1])
    pyplot.close("all")


def test_responses(law):
    responses = [bz.simulate(PLANT, given, [1], 4) for given in (None, law)]
    states, inputs = bz.response_plot(responses, label=["open", "closed"]).axes
    assert states.lines[0].get_ydata()[-1] == pytest.approx(math.exp(4))
    assert inputs.lines[1].get_ydata()[0] == pytest.approx(-2 * math.e)
    assert [text.get_text() for text in states.get_legend().get_texts()] == ["$x$ open", "$x$ closed"]
    assert bz.response_plot(responses[1], log=True).axes[0].get_yscale() == "log"


def test_roots_go_on_the_users_axes_with_their_multiplicity(law):
    figure, ax = pyplot.subplots()
    roots = bz.characteristic_roots(bz.StateSpace([[-2, 1], [0, -2]], [0, 1]))
    assert bz.roots_plot(roots, ax=ax) is figure
    assert list(ax.lines[0].get_xdata()) == [-2, -2] and [text.get_text() for text in ax.texts] == ["2"]


def test_kernels_and_point_gains(law):
    kernels, points = bz.kernel_plot(law).axes
    lags, values = kernels.lines[0].get_data()
    assert values[1:-1] == pytest.approx(-2 * np.exp(lags[1:-1]))
    assert points.lines[0].get_xydata().tolist() == [[0, pytest.approx(-2 * math.e)]]
    assert (bz.kernel_plot(law.H[0, 0]).axes[0].lines[0].get_ydata() == values).all()


def test_a_figure_that_a_notebook_has_shown_is_not_shown_again(law, monkeypatch):
    """The inline backend shows every open figure at the end of a cell."""
    roots, response = bz.characteristic_roots(PLANT), bz.simulate(PLANT, law, [1], 2)
    figures = [bz.roots_plot(roots), bz.response_plot(response), bz.kernel_plot(law, ax=pyplot.subplots()[1])]
    figures[0]._repr_html_()
    assert len(pyplot.get_fignums()) == 3
    monkeypatch.setattr(pyplot, "get_backend", lambda: "module://matplotlib_inline.backend_inline")
    for figure in figures:
        figure._repr_html_()
    assert not pyplot.get_fignums()


def test_a_users_text_stays_text(law):
    figure = bz.response_plot(bz.simulate(PLANT, law, [1], 2), title=r"$\nosuch$", label=r"$\frac$")
    picture = io.StringIO()
    with pyplot.rc_context({"svg.fonttype": "none"}):
        figure.savefig(picture, format="svg")
    assert r"$\nosuch$" in picture.getvalue()


def test_bad_input(law):
    roots = bz.characteristic_roots(PLANT)
    for call in (
        lambda: bz.response_plot(roots),
        lambda: bz.roots_plot([]),
        lambda: bz.roots_plot([roots, roots], label="one"),
        lambda: bz.roots_plot(roots, ax=3),
        lambda: bz.kernel_plot(PLANT),
    ):
        with pytest.raises(bz.InputError):
            call()


def test_without_the_extra_the_user_is_told_what_to_install():
    script = """
import sys
sys.modules.update(matplotlib=None)
import bezout as bz
from bezout.cli import main
for name in [x for x in bz.__all__ if getattr(bz, x).__module__.startswith("bezout.plots")]:
    try:
        getattr(bz, name)(None)
    except bz.BezoutError as error:
        print(error)
sys.exit(main(["simulate", "plant.json", "--plot=a.png"]))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    advice = 'pip install ".[numeric]"'
    assert (done.returncode, done.stdout.count(advice), done.stderr.count(advice)) == (2, 5, 1)
