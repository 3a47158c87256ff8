"""What a release offers and stores, in a form that later releases are held to.

``python tests/support/releases.py NAME`` freezes the installed version as tests/released/NAME.zip. It runs the examples
of the manual and of the docstrings, and keeps the shortest pickle of each kind of value that they make.
"""

import contextlib
import dataclasses
import doctest
import importlib
import inspect
import io
import json
import os
import pickle
import pickletools
import re
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path

import bezout as bz
from bezout import cli

ROOT = Path(__file__).resolve().parents[2]
COMMANDS = {
    "analyze": ["analyze", "plant.json", "--json"],
    "assign": ["assign", "plant.json", "--poles=-1,-2", "--json"],
    "simulate": ["simulate", "plant.json", "--poles=-1,-2", "--json"],
    "verify": ["verify", "FeedbackLaw.certificate.json", "--json"],
}
PLANT = {"name": "Frozen", "A": [[0, 1], [-3, "-z"]], "B": [0, "z"], "C": [[1, 0]], "delay": 0.25}
# Kinds of value that the manual's examples do not show whole.
FURTHER = """
>>> import bezout as bz
>>> R, E, K = bz.GF(7)["s"], bz.PseudopolynomialRing("1/2"), bz.ConstantField("a")
>>> M, x, y = bz.matrix(R, "[s 1; 2 s^2]"), E("1 - z") / E("s + z"), K("log(3) + pi*a + exp(sqrt(2)) + 5^(1/3)")
>>> identity, division, fraction = M.right_xgcd(M * M), M.right_quo_rem(M), M.inverse().smith_mcmillan_form()
>>> u, operator = E("s^2 + s + 1").xgcd(E("z"))[1], E("z + (1 - z)/s").time_domain()
>>> point, piece, operator = operator.points[0], operator.pieces[0], operator
>>> large, gaussian = bz.GF(2**89 - 1)["s"]("s + 3"), bz.NumberField("i^2 + 1", "i")["s"]("s + i")
>>> assumption = bz.matrix(bz.ParameterField("a"), [["a"]]).smith_form().assumptions[0]
>>> certificate, checked = M.smith_form().certificate(), bz.check_ring(bz.ZZ, samples=2)
>>> bz.assign_invariant_factors(bz.DelaySystem("[1 0; 0 0]", "[0 0; z 1]", delay=1), ["s + 1", "s + 1"])
>>> bz.minimal_realization("(1 + z^2)/(s + pi/2*z)", delay=1)
>>> distributed = bz.minimal_realization("1/(s + (1 - z)/s)", delay=1)
>>> reached, seen = bz.controllability(distributed), bz.observability(distributed)
>>> apart = bz.controllability(bz.DelaySystem("[0 1 0; 0 0 1; a 1 0]", [0, 0, "1 + z"], delay=1, parameters="a"))
>>> bz.QQ(1) / 0
"""


def is_ours(value):
    return bool(re.match(r"bezout(?!\.bridges\.sage_)", type(value).__module__))


def arguments(function):
    """Each argument as [name, kind, whether it is required]."""
    try:
        listed = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [[p.name, p.kind.name, p.default is p.empty and "VAR" not in p.kind.name] for p in listed]


def members(kind):
    """The public members of a class, with the arguments of those that the library defines."""
    found = {name: getattr(kind, name) for name in dir(kind) if name[0] != "_" or name == "__init__"}
    return {name: arguments(member) if inspect.isfunction(member) else [] for name, member in found.items()}


def offered():
    found = {}
    for name in bz.__all__:
        value = getattr(bz, name)
        found[name] = arguments(value) if inspect.isfunction(value) else []
        if inspect.isclass(value):
            found |= {f"{name}.{member}": listed for member, listed in members(value).items()}
    return found


def options(command):
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.suppress(SystemExit):
        cli.main([command, "--help"])
    return sorted(set(re.findall(r"(?<![\w-])--[a-z][a-z-]*[a-z]", output.getvalue())))


def output_of(argv):
    output = io.StringIO()
    with contextlib.redirect_stdout(output):
        cli.main(argv)
    return json.loads(output.getvalue())


def content(value, depth=3):
    """What a value holds, through its public fields."""
    if isinstance(value, bz.Matrix):
        return [[str(x) for x in row] for row in value.rows()]
    if isinstance(value, bz.Element | bz.Ring):
        return str(value)
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, float | complex):
        return f"{value:.6g}"
    if isinstance(value, tuple | list) and depth:
        return [content(item, depth - 1) for item in value[:6]]
    if dataclasses.is_dataclass(value) and depth:
        names = [field.name for field in dataclasses.fields(value) if field.name[0] != "_"]
        return {name: content(getattr(value, name), depth - 1) for name in names}
    return list(value.shape) if hasattr(value, "dtype") else {}


def used(value, names):
    """The value after its properties and its methods without arguments have been called, and have filled its caches."""
    for name, listed in names.items():
        with contextlib.suppress(bz.BezoutError):  # such as "this kind of result has no certificate"
            member = getattr(value, name)
            is_ready = inspect.ismethod(member) and not any(is_required for _, _, is_required in listed[1:])
            if is_ready and listed and name not in ("__init__", "to_sage") and member.__module__.startswith("bezout"):
                repr(member())
    return value


def is_result(value):
    return not isinstance(value, bz.Matrix | bz.Ring | bz.Element | Exception)


def _examples():
    pages = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    yield FURTHER, {}
    yield from ((page.read_text(encoding="utf-8"), {}) for page in pages)
    for name in [name for name in sys.modules if name.startswith("bezout")]:
        module = importlib.import_module(name)
        yield from ((test.docstring, dict(vars(module))) for test in doctest.DocTestFinder().find(module))


def _values():
    """Whatever the examples show, name or get from a public function, errors included."""
    made = []

    def listening(function):
        def run(*args, **kwargs):
            made.append(function(*args, **kwargs))
            return made[-1]

        return run

    for name in bz.__all__:
        if inspect.isfunction(getattr(bz, name)):
            setattr(bz, name, listening(getattr(bz, name)))
    sys.displayhook = made.append
    for text, names in list(_examples()):
        given = set(names)
        for example in doctest.DocTestParser().get_examples(text):
            try:
                with contextlib.redirect_stdout(io.StringIO()):
                    exec(compile(example.source, "<manual>", "single"), names)
            except Exception as error:
                made.append(error)
        made += [value for name, value in names.items() if name not in given]
    for value in [value for value in made if is_ours(value) and not inspect.isclass(value)]:
        yield value
        if is_result(value):
            yield used(value, members(type(value)))


def _kind(value, data):
    """Two pickles are of one kind if they name the same classes and private fields."""
    words = {word for _, word, _ in pickletools.genops(data) if isinstance(word, str)}
    return type(value).__name__, frozenset(
        word for word in words if re.fullmatch(r"bezout[.\w]*|_\w+|[A-Z][a-z]\w+", word)
    )


def _freeze(store):
    record = {"names": offered(), "options": {name: options(name) for name in COMMANDS}, "pickles": {}, "members": {}}
    pickles, seen, files = [], set(), {}
    for value in _values():
        with contextlib.suppress(pickle.PicklingError, AttributeError, TypeError):
            data = pickle.dumps(value)
            if b"__main__" not in data and b"sage" not in data and len(data) < 100_000:
                pickles.append((data, pickle.loads(data)))
    for data, value in sorted(pickles, key=lambda pair: len(pair[0])):
        name, words = _kind(value, data)
        if {(name, word) for word in words} <= seen:
            continue
        seen |= {(name, word) for word in words}
        label = f"{name}-{len(record['pickles'])}.pickle"
        store.writestr(label, data)
        record["pickles"][label], record["members"][name] = content(value), members(type(value))
        for ending in ("certificate.json", "law.json"):
            with contextlib.suppress(bz.BezoutError, AttributeError):
                if not isinstance(value, bz.Certificate):
                    (value if ending == "law.json" else value.certificate()).save("frozen.json")
                    files[f"{name}.{ending}"] = text = Path("frozen.json").read_text(encoding="utf-8")
                    store.writestr(label.replace("pickle", ending), text)
    Path("plant.json").write_text(json.dumps(PLANT))
    Path("FeedbackLaw.certificate.json").write_text(files["FeedbackLaw.certificate.json"], encoding="utf-8")
    for name in ("plant.json", "FeedbackLaw.certificate.json"):
        store.write(name)
    record["outputs"] = {name: output_of(argv) for name, argv in COMMANDS.items()}
    store.writestr("record.json", json.dumps(record))


if __name__ == "__main__":
    target = ROOT / "tests" / "released" / f"{sys.argv[1]}.zip"
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(ROOT / "examples", Path(scratch) / "examples")
        os.chdir(scratch)
        with zipfile.ZipFile("store.zip", "w", zipfile.ZIP_DEFLATED) as store:
            _freeze(store)
        with target.open("xb") as file:
            file.write(Path("store.zip").read_bytes())
