import copy
import gc
import pickle
import random
import xml.etree.ElementTree as ElementTree

import networkx
import pytest

import bezout as bz
from bezout.proofs.history import Step
from bezout.proofs.typesetting import assumption_latex

R, E = bz.QQ["s"], bz.PseudopolynomialRing(delay=1)
M = bz.matrix(R, "[s^2 s+1; s 2]")
PLANT = bz.DelaySystem([[0, 1], [1, 0]], [["z", 0], [0, "z"]], [[1, 0]], delay=1)
PAIR = bz.StateSpace("[0 1 0; 0 0 0; 0 0 0]", "[0 0; 1 0; 0 1]", "[0 1 -1]")
RESULTS = {
    "smith": M.smith_form,
    "popov of hermite": lambda: M.hermite_form().form.popov_form(),
    "kernel": M[:1, :].right_kernel_basis,
    "xgcd": lambda: E("s - 1").xgcd(E("z")),
    "matrix xgcd": lambda: M.right_xgcd(M.hermite_form().form),
    "verdict": lambda: bz.controllability(PLANT),
    "subspace": lambda: bz.supremal_controllability_subspace(PAIR),
    "placement": lambda: bz.place(PAIR, [-1, -1, -2]),
    "law": lambda: bz.assign_invariant_factors(PLANT, ["s + 1", "s + 1"]),
    "observer": lambda: bz.observer(PLANT, [-1, -2]),
}


def labels(graph, kind="operation"):
    return [data["label"] for _, data in graph.nodes(data=True) if data["kind"] == kind]


@pytest.mark.parametrize("name", RESULTS)
@pytest.mark.parametrize("detailed", [False, True])
def test_a_history_is_one_dag_that_prints_and_exports(name, detailed, tmp_path):
    result = RESULTS[name]()
    graph = result.history(detailed=detailed)
    assert isinstance(graph, networkx.DiGraph) and networkx.is_directed_acyclic_graph(graph)
    assert networkx.is_weakly_connected(graph) and all(a < b for a, b in graph.edges)
    last = [data for _, data in graph.nodes(data=True) if data["kind"] == "operation"][-1]
    assert last["theorem"] and last["theorem"] in graph.text()
    assert graph.dot().count(" -> ") == graph.number_of_edges()
    graph.save(tmp_path / "h.graphml")
    assert dict(networkx.read_graphml(tmp_path / "h.graphml", int).nodes(data="label")) == dict(
        graph.nodes(data="label")
    )
    networkx.write_graphml(graph, tmp_path / "direct.graphml")
    assert pickle.loads(pickle.dumps(result)).history(detailed=detailed).text() == graph.text()
    for latex in (graph._repr_latex_(), result._repr_latex_()):
        plain = latex.replace(r"\{", "").replace(r"\}", "")
        assert latex.count("$") == 2 and plain.count("{") == plain.count("}")


def test_a_chain_of_calls_is_one_graph():
    g = R("s^2 - 1").xgcd(R("s^2 - s"))[0].xgcd(R("s"))
    assert labels(g.history()) == ["extended gcd"] * 2
    A = bz.matrix(bz.QQ, "[1 2; 2 4]").hermite_form().form
    assert "Hermite form" in labels(bz.place(bz.StateSpace(A, [0, 1]), [-1, -1]).history())


@pytest.mark.parametrize(
    "formula",
    [
        lambda U: U * M,
        lambda U: M @ U.transpose() * M,
        lambda U: -(M - 2 * U) / 3,
        lambda U: M.stack(U).augment(M.stack(M))[1:, :3],
        lambda U: U**3,
    ],
)
def test_arithmetic_on_a_result_continues_its_history(formula):
    graph = formula(M.hermite_form().left).smith_form().history()
    assert labels(graph) == ["Hermite form", "matrix arithmetic", "Smith form"] and networkx.is_weakly_connected(graph)


def test_arithmetic_joins_histories_and_keeps_assumptions():
    first = bz.matrix(bz.ParameterField("a"), "[1 1; 1 a]").hermite_form()
    assert (first.form * first.form).smith_form().assumptions == first.assumptions != ()
    X = R("s^2").xgcd(R("s"))[0] * M.hermite_form().left * M.smith_form().right
    assert sorted(labels(X.history())) == ["Hermite form", "Smith form", "extended gcd", "matrix arithmetic"]
    assert labels((-pickle.loads(pickle.dumps(X))).history()) == ["Hermite form", "Smith form", "matrix arithmetic"]


def test_only_the_callers_values_count_as_given():
    lines = bz.assign_spectrum(PLANT, [-1, -2]).history().text().splitlines()
    assert lines[0] == "[0] plant, given:"
    assert not any("law, given" in line for line in lines)


def test_a_loop_of_arithmetic_does_not_lengthen_the_history():
    found = bz.matrix(bz.GF(7), "[1 2; 3 4]").smith_form()
    X = found.form
    for _ in range(200):
        X = found.left * X * found.right + X
    assert labels(X.history()) == ["Smith form", "matrix arithmetic"]
    with pytest.raises(bz.InputError, match="given, not computed"):
        (M * M).history()


def test_assumptions_appear_and_pass_along_a_chain():
    first = bz.matrix(bz.ParameterField("a"), "[1 1; 1 a]").hermite_form()
    assert "assuming a - 1 != 0" in first.history().text() and r"a - 1 \neq 0" in first._repr_latex_()
    assert first.form.smith_form().assumptions == first.assumptions
    assert bz.place(bz.StateSpace(first.form, "[1 0; 0 1]"), [-1, -2]).assumptions == first.assumptions


def test_tuples_and_lists_render_with_their_assumptions():
    P = bz.ParameterField("a")["s"]
    for result in P("s - a").xgcd(P("s - 1")), bz.diagonal_matrix(P, ["s - a", "s - 1"]).invariant_factors():
        assert r"\left(1,\ " in result._repr_latex_() and r"a - 1 \neq 0" in result._repr_latex_()


def test_a_condition_at_roots_does_not_render_as_numerical_evidence():
    plant = bz.DelaySystem("[0 1; a 0]", [0, "z - b"], delay=1, parameters="a b")
    apart = next(x for x in bz.controllability(plant).assumptions if x.kind == "apart")
    assert "at each root" in assumption_latex(apart) and "numerical" not in assumption_latex(apart)


@pytest.mark.parametrize(("name", "latex"), [("k_1", "k_{1}"), ("_w", r"\mathit{\_w}"), ("x__y", r"\mathit{x\_\_y}")])
def test_underscores_in_a_name_make_one_subscript_or_stay_text(name, latex):
    assert bz.ParameterField(name)(name)._repr_latex_() == f"${latex}$"


RINGS = [bz.ZZ, bz.QQ, bz.GF(5)["s"], R, bz.NumberField("x^2 - 2")["s"], bz.QQ["z"].fraction_field(), E]


@pytest.mark.parametrize("ring", RINGS, ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_replay_gives_the_form(ring, seed):
    rng, (n, m) = random.Random(seed), [(2, 2), (2, 3), (3, 2)][seed]
    A = bz.matrix(ring, [[ring.random_element(rng) for _ in range(m)] for _ in range(n)])
    forms = [A.smith_form(), A.hermite_form(), A.hermite_form(row_wise=False)]
    if "s" in ring.names():
        forms += [A.column_reduced_form()] + ([] if ring is E else [A.popov_form(False, range(n)), A.weak_popov_form()])
    for found in forms:
        assert found.history(detailed=True).replay() == found.form
    identity = A[0, 0].xgcd(A[1, 0])
    assert identity.history(detailed=True).replay() == bz.matrix(ring, [identity[0], 0])


def test_a_form_that_the_generic_algorithm_misses_is_replayed_from_its_multipliers(monkeypatch):
    from bezout.modules import forms

    A = bz.matrix(R, "[s^2 1 s; s 3 2; 1 s s^3]")
    with monkeypatch.context() as patch:
        patch.setattr(forms, "weak_popov", forms.popov)
        found = A.weak_popov_form(row_wise=False)
    assert found.form != A.weak_popov_form(row_wise=False).form
    assert found.history(detailed=True).replay() == found.form


@pytest.mark.parametrize(
    ("rows", "method", "needs_spare_lines"),
    [
        ("[s+2 (1-z)/s 1; s-1 s+2 1-z; z+2 s+2 0]", "hermite_form", False),
        ("[s^2+1 s+z 0; z (1-z)/s 1-z]", "column_reduced_form", False),
        ("[z z+2 z+2; s^2+1 1 z+2; s z+2 1]", "hermite_form", True),
        ("[(1-z)/s s^2+1 1-z; 1-z (1-z)/s s+2]", "smith_form", True),
        ("[(1-z)/s s^2+1 1-z; 1-z (1-z)/s s+2]", "column_reduced_form", True),
    ],
)
def test_replay_over_E_where_a_chain_of_gcds_would_swell(rows, method, needs_spare_lines):
    found = getattr(bz.matrix(E, rows), method)()
    graph = found.history(detailed=True)
    assert graph.replay() == found.form and graph.replay().base_ring() is E
    assert any(label.startswith("append") for label in labels(graph, "elementary operation")) == needs_spare_lines


def test_a_coarse_history_has_nothing_to_replay():
    graph = M.smith_form().history()
    assert not labels(graph, "elementary operation") and graph.value(0) is M
    with pytest.raises(bz.InputError, match="detailed=True"):
        graph.replay()
    with pytest.raises(bz.InputError, match="given, not computed"):
        M.history()


@pytest.mark.slow
def test_there_is_no_global_log():
    def count():
        gc.collect()
        return sum(type(x) is Step for x in gc.get_objects())

    before, kept = count(), M.smith_form()
    assert count() > before
    del kept
    for _ in range(20):
        M.smith_form()
    assert count() == before


def test_a_long_chain_pickles_and_copies():
    X = bz.matrix(bz.ZZ, [[2]])
    for _ in range(1100):
        X = X.hermite_form().form
    for twin in (pickle.loads(pickle.dumps(X)), pickle.loads(pickle.dumps(X)), copy.deepcopy(X)):
        assert len(labels(twin.history())) == 1100


def test_a_result_pickles_even_if_its_arguments_do_not():
    control = pytest.importorskip("control")
    law = bz.place(control.ss([[0]], [[1]], [[1]], 0), (pole for pole in [-1]))
    twin = pickle.loads(pickle.dumps(law))
    assert twin == law and labels(twin.history()) == labels(law.history())


def test_text_stays_text():
    from bezout.proofs.history import recorded

    text = '"]; x [URL="\\input{a}$%#&<b>\x00'
    graph = recorded(text.strip("\x00"))(lambda note: M)(text).history()
    assert r"\input" not in graph.latex() and "$" not in graph.latex().replace(r"\$", "")
    assert graph.dot().replace("\\\\", "").replace('\\"', "").count('"') == 2 * (1 + 3 + 2)
    assert "<b>" in "".join(ElementTree.fromstring(graph.graphml()).itertext())


def test_drawing(tmp_path):
    pytest.importorskip("matplotlib").use("agg")
    graph = M.smith_form().history()
    graph.save(tmp_path / "h.svg")
    assert "Smith form" in (tmp_path / "h.svg").read_text()
    with pytest.raises(bz.InputError, match="cannot tell the format"):
        graph.save(tmp_path / "h.doc")
