"""The ladder of docs/architecture.md, held against every import, those inside functions included."""

import ast
import functools
import graphlib
import re
import sys
from pathlib import Path

import pytest

from bezout.proofs.service import Service

ROOT = Path(__file__).resolve().parents[1]
# Each rung imports only itself and those before it. The loose files of a layer count as the rung of its bare name.
LADDER = [
    *("proofs/checker", "proofs", "proofs/coq"),
    *("rings", "rings/formulas", "rings/standard", "rings/constants", "rings/pseudo", "rings/text"),
    "modules",
    *("methods", "methods/fast", "methods/pseudo"),
    *("algorithms", "algorithms/systems", "algorithms/frequency", "algorithms/delay_free", "algorithms/reachability"),
    *("algorithms/realization", "algorithms/assignment", "algorithms/coefficients", "algorithms/stability"),
    *("algorithms/parameters", "algorithms/design", "algorithms/simulation"),
    *("interface/bridges", "interface/certificates", "interface/files", "interface/plots"),
    *("interface/reports", "interface/commands", "interface"),
]
LAYERS = list(dict.fromkeys(rung.split("/")[0] for rung in LADDER))
FILES = sorted(path for layer in LAYERS for path in (ROOT / layer).rglob("*.py"))
TREES = {path: ast.parse(path.read_text(encoding="utf-8")) for path in FILES}


def rung_of(path):
    folder = path.relative_to(ROOT).parent.as_posix()
    return folder if folder in LADDER else "/".join(folder.split("/")[:2])


@functools.cache
def file_of(name):
    """The file behind a dotted name, which may go on into a module."""
    parts = name.split(".")[1:]
    parts = parts if parts[:1] and parts[0] in LAYERS else ["interface", *parts]
    candidates = (ROOT.joinpath(*parts[:k]) for k in range(len(parts), 0, -1))
    return next(
        path for stem in candidates for path in (stem / "__init__.py", stem.with_suffix(".py")) if path in TREES
    )


@functools.cache
def nodes(path, for_types=True):
    """Without ``for_types``, the block under TYPE_CHECKING is left out: it is a module's only top-level `if`."""
    return [node for top in TREES[path].body if for_types or not isinstance(top, ast.If) for node in ast.walk(top)]


def imports(path, for_types=True):
    for node in nodes(path, for_types):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level <= 1, f"{path} climbs with a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names if node.level == 0)


def ours(path, for_types=True):
    return {file_of(name) for name in imports(path, for_types) if name.split(".")[0] == "bezout"}


def within(*folders):
    return [path for path in FILES if path.relative_to(ROOT).as_posix().startswith(folders)]


def test_each_rung_imports_only_those_before_it():
    """The commands and reports call the library by its public names, as a user's program does."""
    public = ROOT / "interface" / "__init__.py"
    climbing = [
        (path.relative_to(ROOT).as_posix(), target.relative_to(ROOT).as_posix())
        for path in FILES
        for target in ours(path)
        if LADDER.index(rung_of(target)) > LADDER.index(rung_of(path))
        and not (target == public and rung_of(path) in ("interface/reports", "interface/commands"))
    ]
    assert climbing == []


def test_the_files_of_the_rings_import_no_circle():
    graph = {path: ours(path, for_types=False) - {path} for path in within("rings/")}
    assert set(graph) <= set(graphlib.TopologicalSorter(graph).static_order())


@pytest.mark.parametrize("name", ["ring", "element", "domains"])
def test_the_base_of_the_rings_knows_no_other_library(name):
    used = {name.split(".")[0] for name in imports(ROOT / "rings" / f"{name}.py")}
    assert used <= {"bezout", *sys.stdlib_module_names}


def test_modules_name_no_concrete_ring():
    assert {rung_of(target) for path in within("modules/") for target in ours(path)} == {"proofs", "rings", "modules"}
    assert not [name for path in within("modules/") for name in imports(path) if name.startswith("flint")]


def reaching_under(folder):
    """Raw values, formulas and the private members of what another room defines. Floating point may use balls."""
    found = [node for path in within(folder) for node in nodes(path)]
    own = {node.name for node in found if isinstance(node, ast.FunctionDef)} | {"_replace", "_asdict"}
    own |= {getattr(node, "id", None) or getattr(node, "attr", None) for node in found if stores(node)}
    for node in (node for node in found if isinstance(node, ast.Attribute)):
        is_private = re.match("_[^_]", node.attr) and node.attr not in own and ast.unparse(node.value) != "self"
        if is_private or re.fullmatch("_?raw(_.*)?|element", node.attr):
            yield ast.unparse(node)
    balls = (
        ("flint", "bezout.rings.formulas.precision")
        if folder in ("algorithms/frequency", "algorithms/simulation")
        else ()
    )
    for name in (name for path in within(folder) for name in imports(path)):
        if name.startswith(("flint", "bezout.rings.formulas")) and not name.startswith(balls):
            yield name


def stores(node):
    return isinstance(getattr(node, "ctx", None), ast.Store)


@pytest.mark.parametrize("folder", [rung for rung in LADDER if rung.startswith("algorithms/")])
def test_control_is_written_in_the_language_of_the_rings(folder):
    assert list(reaching_under(folder)) == []


def test_reaching_under_the_rings_is_noticed():
    assert {"x._raw", "bezout.rings.formulas.formula.Formula"} <= set(reaching_under("methods/pseudo"))


def test_every_service_is_declared_and_supplied():
    from bezout.wiring import SUPPLIERS

    declared = [n for path in FILES for n in nodes(path) if isinstance(n, ast.Call)]
    assert sum(getattr(call.func, "id", "") == "Service" for call in declared) == len(SUPPLIERS)
    for service in SUPPLIERS:
        module, name = service.supplier.split(":")
        assert isinstance(service, Service) and name in [getattr(n, "name", "") for n in TREES[file_of(module)].body]
