"""Every identity of a derivation is worked out again, over the fractions of ℰ."""

import ast
import functools
import itertools
import operator
import pickle
import shutil
import subprocess

import networkx
import pytest

import bezout as bz
from bezout.proofs.derivation import derivation

E = bz.PseudopolynomialRing(delay=1)
K = E.fraction_field()


def plant(A, B, C=None):
    return bz.DelaySystem(A, B, C, delay=1)


def like(x, other):
    if not isinstance(other, bz.Matrix) or isinstance(x, bz.Matrix):
        return x
    return other * 0 if x == 0 else other**0 * x


def block(rows):
    def size(line, side):
        return next((x.shape[side] for x in line if isinstance(x, bz.Matrix)), None)

    heights, widths = [size(row, 0) for row in rows], [size(column, 1) for column in zip(*rows)]
    for i, row in enumerate(rows):
        for j, x in enumerate(row):
            if not isinstance(x, bz.Matrix) and x != 0:
                heights[i] = widths[j] = widths[j] if heights[i] is None else heights[i]
    widths = [heights[0] if w is None else w for w in widths]
    filled = [
        [x if isinstance(x, bz.Matrix) else bz.identity_matrix(K, max(h, w))[:h, :w] * x for x, w in zip(row, widths)]
        for row, h in zip(rows, heights)
    ]
    return functools.reduce(bz.Matrix.stack, (functools.reduce(bz.Matrix.augment, row) for row in filled))


def entries(x):
    return [y for row in x.rows() for y in row] if isinstance(x, bz.Matrix) else [x]


def divides(p, M):
    return all((x / p) in E for x in entries(M))


def factors(M):
    return [x for x in M.change_ring(E).invariant_factors() if x != 1]


WORDS = {
    "det": lambda M: M.det(),
    "charpoly": lambda M: (M**0 * K("s") - M).det(),
    "inv": lambda M: M.inverse(),
    "total": lambda M: bz.matrix(K, [[1] * M.nrows()]) * M,
    "kalman": lambda A, B: block([[A**k * B for k in range(A.nrows())]]),
    "entire": lambda M: all(x in E for x in entries(M)),
    "unimodular": lambda M: M.change_ring(E).det().is_unit(),
    "divides": divides,
    "degrees": lambda M: tuple(M.change_ring(E).column_degrees()),
    "invariants": lambda M, N: factors(M) == factors(N),
    "value": lambda M, point: M(point).change_ring(K),
    "stable": lambda x: not E(x).roots(right_of=0),
}


def value(node, names):
    match node:
        case ast.Name(name):
            return names[name]
        case ast.Constant(number):
            return number
        case ast.Attribute(inner):
            return value(inner, names).transpose()
        case ast.UnaryOp(_, inner):
            return -value(inner, names)
        case ast.List(items):
            rows = [row.elts for row in items] if isinstance(items[0], ast.List) else [items]
            return block([[value(x, names) for x in row] for row in rows])
        case ast.BinOp(left, ast.Mult(), ast.Call(ast.Name("diag"), [first, second])):
            M, first, second = (value(x, names) for x in (left, first, second))
            cut = first.nrows() if isinstance(first, bz.Matrix) else M.ncols() - second.nrows()
            return (M[:, :cut] * first).augment(M[:, cut:] * second)
        case ast.BinOp(left, ast.Mult(), ast.List([first, ast.Constant(0)])):  # [J, 0], up to the width of P
            M = value(left, names) * value(first, names)
            return M.augment(bz.zero_matrix(K, M.nrows(), names["P"].ncols() - M.ncols()))
        case ast.BinOp(ast.List([ast.Constant(0), second]), ast.Sub(), right):
            M, second = value(right, names), value(second, names)
            return bz.zero_matrix(K, M.nrows(), M.ncols() - second.ncols()).augment(second) - M
        case ast.BinOp(left, sign, right):
            a, b = value(left, names), value(right, names)
            if isinstance(sign, ast.Add | ast.Sub):
                return like(a, b) + like(b, a) * (1 if isinstance(sign, ast.Add) else -1)
            return {ast.Mult: operator.mul, ast.Div: operator.truediv, ast.Pow: operator.pow}[type(sign)](a, b)
        case ast.Call(ast.Name(name), arguments) if name in WORDS:
            return WORDS[name](*(value(x, names) for x in arguments))
        case ast.Call(ast.Name(name), [argument]):
            f, A = E(names[name]), value(argument, names)
            return sum((A**k * K(f.coefficient(k)) for k in range(f.degree() + 1 if f else 0)), A * 0)
        case ast.Compare(ast.Name(name), _, [right]) if name not in names:
            names[name] = value(right, names)
            return True
        case ast.Compare(left, _, [right]):
            a, b = value(left, names), value(right, names)
            return like(a, b) == like(b, a)


def lifted(x):
    return x.change_ring(K) if isinstance(x, bz.Matrix) else K(x) if isinstance(x, bz.Element) else x


def false_identities(result):
    """The result's own fields are known to the conclusion alone."""
    names, stages = {"s": K("s"), "I": 1}, derivation(result._step)
    for title, _, identities, objects in sorted(stages, key=lambda stage: not stage[0]):
        assert not set(objects) & set(names), title
        names |= {name: lifted(x) for name, x in objects.items()}
        if not title:
            names |= {name: lifted(getattr(result, name)) for name in "FHLMYR" if name in result._step.outputs}
        yield from (text for text in identities if value(ast.parse(text, mode="eval").body, names) is not True)


EXAMPLE_2 = plant("[0 1; 1 0]", "[z 0; 0 z]")
TUNNEL = plant("[-1 2*z 0; 0 0 1; 0 -3 -1]", "[0; 0; 3]")
REPAIRED = plant("[0 z; 0 0]", "[0; z]", "[1 0]")
CYCLE, CHAINS = plant("[0 1 0; 0 0 1; 1 0 0]", "[z 0; 0 z; z z]"), plant("[0 1 0; 0 0 z; z 0 0]", "[0 0; 1 0; 0 1]")
SPREAD = plant("[(1-z)/s]", "[1]")


def spectrum(A, B, poles, **options):
    return lambda: bz.assign_spectrum(plant(A, B), poles, **{"prefer": "small"} | options)


def coefficients(A, B, target, **options):
    return lambda: bz.assign_coefficients(plant(A, B), target, **options)


LAWS = {
    "removing the poles": lambda: bz.assign_spectrum(REPAIRED, [-1, -2]),
    "the gain over K(z)": lambda: bz.assign_spectrum(TUNNEL, [-1, -2, -3]),
    "the other factor": spectrum("[0 z; 0 0]", "[0; 1]", [-1, "-pi"]),
    "flat output without delays": lambda: bz.assign_invariant_factors(EXAMPLE_2, ["s + 1", "s + 1"]),
    "a denominator with the output's degrees": spectrum("[0 1 0; 0 0 z; z 0 0]", "[0 0; 1 0; 0 1]", [-1, -2, -3]),
    "reduction to one input": spectrum("[z 0; 0 0]", "[z 0; 0 z]", [-1, -2]),
    "placing one factor": spectrum("[0 0; 0 1]", "[z 1-z; 1+z z]", [-1, -2], point_delays=True),
    "the loop in the heads of the chains": lambda: bz.assign_invariant_factors(CYCLE, ["s + 1", "(s + 1)*(s + 2)"]),
    "a gain on that pair": lambda: bz.assign_spectrum(CHAINS, [-1, -2, -3]),
    "placing the last factor": lambda: bz.place(bz.RingSystem("[0 0; 0 1]", "[2 3; 5 7]", ring=bz.ZZ), [-1, -2]),
    "one input reaches every state": lambda: bz.place(bz.RingSystem("[0 1; 2 3]", "[0; 1]", ring=bz.ZZ), [-1, -2]),
    "the reachable part": spectrum("[0 z; 0 -1]", "[z; 0]", [-1, -2]),
    "no feedback": spectrum("[-1]", "[0]", [-1]),
    "predictor": spectrum("[0]", "[(1-z)/s]", [-1]),
    "imposing the determinant": lambda: bz.assign_spectrum(SPREAD, [-1]),
    "Bézout identity": lambda: bz.assign_invariant_factors(SPREAD, ["s + z"]),
    "a loop without roots": lambda: bz.assign_invariant_factors(REPAIRED, ["s^2 + z"]),
    "all outputs but one": lambda: bz.assign_invariant_factors(plant("[z 0; 0 0]", "[z 0; 0 z]"), ["s + 1"] * 2),
    "the given gain": lambda: bz.predictor(plant("[1 0; 0 0]", "[z 0; 0 z^2]")).law("[-2 0; 0 -1]"),
    "the blocks together": spectrum("[1 1; 0 2]", "[z 0; 0 z^2]", [-1, -2]),
    "a static gain": lambda: bz.observer(plant("[0 1; 0 0]", "[0; 1]", "[1 0]"), [-1, -2]),
    "the dual pair": lambda: bz.observer(REPAIRED, [-1, -2]),
    "chains of integrators": lambda: bz.place(("[0 1 0; 0 0 0; 0 0 0]", "[0 0; 1 0; 0 1]"), [-1, -1, -2]),
    "modes that stay": lambda: bz.place_invariant_factors(("[0 1; 0 -1]", "[1; 0]"), ["(s + 1)^2"]),
    "a gain on their modes": lambda: bz.stabilize(plant("[1 0; z -3]", "[z; 0]"), poles=[-1]),
    "the dual problem": lambda: bz.observer(plant("[1 0; z -3]", "[1; 0]", "[z 0]"), [-3], decay=2),
    "the parameter": lambda: bz.output_feedback("exp(-s)/s", poles=[-1], observer_poles=[-2]),
    "the set point's path": lambda: bz.stabilizing_controllers("exp(-s)/(s + 1)").controller(
        1, feedforward="1/(s + 3)"
    ),
    "matching the coefficients": coefficients("[0 z; 0 0]", "[0; 1]", "s^2 + s + z"),
    "independent inputs": coefficients("[1]", "[z+z^2 2*z+2*z^2]", "s - 1 + z", rational=True),
    "the controllable part": coefficients("[0 1 z; 0 0 1; 0 0 z]", "[z 0; 1 1; 0 0]", "(s^2 + z*s + z)*(s - z)"),
    "adding that input's gain": coefficients("[0 1; 0 0]", "[1 0; 0 1]", "s^2 + z"),
    "adding the quotient's gain": coefficients("[0 0; 1 0]", "[z 0; z 1+z]", "(s - z)*(s - (1 + z)^2)"),
    "a gain of low degree": coefficients("[0 z; 0 0]", "[1+z 0; z 1+z]", "(s - z - z^2)^2 - z*(1 + z + z^2)"),
}
# The sizes from which these constructions are used.
LARGE = {"the blocks together": "cascade._MAX_STATES_AT_ONCE", "a static gain": "search.MAX_SIMPLE_STATES"}


@pytest.mark.parametrize("stage", LAWS)
def test_every_identity_holds(stage, monkeypatch):
    monkeypatch.setattr(
        "bezout.algorithms.assignment.robust.goal", lambda *_: 1e9 * ("chains" in stage or "that" in stage)
    )
    if stage in LARGE:
        monkeypatch.setattr(f"bezout.algorithms.assignment.{LARGE[stage]}", 0)
    law = LAWS[stage]()
    graph = law.history()
    assert stage in dict(graph.nodes(data="label")).values() and list(false_identities(law)) == []
    assert networkx.is_weakly_connected(graph) and all(a < b for a, b in graph.edges)
    made = max(node for node, kind in graph.nodes(data="kind") if kind == "operation")
    earlier = (n for n in networkx.ancestors(graph, made) if graph.nodes[n]["kind"] == "object")
    assert not any(isinstance(graph.value(node), type(law)) for node in earlier)


def test_a_law_with_fixed_modes_replays_the_form_that_splits_them_off():
    law = LAWS["the reachable part"]()
    assert law.history(detailed=True).replay() == bz.matrix(bz.QQ["z"], "[z; 0]")
    assert "Hermite form" not in dict(law.history().nodes(data="label")).values()


def test_no_edge_of_a_drawing_passes_through_a_box():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    patches = LAWS["flat output without delays"]().history().draw().patches
    boxes = [x.get_bbox().padded(-0.02) for x in patches if hasattr(x, "get_boxstyle")]
    edges = [x.get_path() for x in patches if hasattr(x, "get_arrowstyle")]
    pyplot.close()
    assert len(edges) > len(boxes) > 20 and not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert not any(edge.intersects_bbox(box, filled=False) for edge in edges for box in boxes)


def test_a_false_identity_is_noticed():
    law = LAWS["removing the poles"]()
    law._step.derivation[0][3]["ψ"] += 1
    assert "det([[P], [K]]) == ψ" in false_identities(law)


def test_a_pickle_keeps_the_derivation_as_plain_data():
    law = LAWS["reduction to one input"]()
    content = pickle.dumps(law)
    assert pickle.loads(content).history().text() == law.history().text()
    assert not any(name in content for name in (b"Design", b"Pair", b"Prediction", b"OneInput"))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_paragraphs_fit_a_page(tmp_path):
    text = "".join(LAWS[name]().history().latex(paragraphs=True) for name in list(LAWS)[:4])
    document = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{text}\end{{document}}"
    (tmp_path / "h.tex").write_text(document, encoding="utf-8")
    subprocess.run(["pdflatex", "-halt-on-error", "h.tex"], cwd=tmp_path, stdin=subprocess.DEVNULL, check=True)
    assert "Overfull" not in (tmp_path / "h.log").read_text(errors="replace")
