"""The two promises: programs written against a release keep working, and what it stored still opens."""

import json
import pickle
import zipfile
from pathlib import Path

import pytest
from releases import COMMANDS, arguments, content, is_result, members, offered, options, output_of, used
from shared_cases import CASES

import bezout as bz

STORES = [zipfile.ZipFile(path) for path in sorted((Path(__file__).parent / "released").glob("*.zip"))]
RECORDS = {store: json.loads(store.read("record.json")) for store in STORES}
OUTSIDE = sorted((CASES.parent / "released").glob("*/*"))

each_release = pytest.mark.parametrize("store", STORES, ids=lambda store: Path(store.filename).stem)


def stored(ending):
    listed = [(store, name) for store in STORES for name in store.namelist() if name.endswith(ending)]
    return pytest.mark.parametrize("store, name", listed, ids=[f"{Path(s.filename).stem}-{n}" for s, n in listed])


def outside(ending):
    return pytest.mark.parametrize("path", [p for p in OUTSIDE if p.name.endswith(ending)], ids=lambda path: path.name)


def accepts(new, old):
    """Whether every call that fitted the old arguments fits the new."""
    by_place = [[name for name, kind, _ in listed if kind.startswith("POSITIONAL")] for listed in (new, old)]
    needed = [{name for name, _, is_required in listed if is_required} for listed in (new, old)]
    is_in_order = by_place[0][: len(by_place[1])] == by_place[1]
    return not old or is_in_order and needed[0] <= needed[1] and {p[0] for p in old} <= {p[0] for p in new}


def broken(new, old):
    return [name for name in old if name not in new or not accepts(new[name], old[name])]


def lost(new, old, place=""):
    """The places at which the old content is not in the new. Fields may be added."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [where for key in old for where in lost(new.get(key, "missing"), old[key], f"{place}.{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [where for pair in zip(new, old) for where in lost(*pair, place)]
    return [] if new == old else [f"{place}: {new} for {old}"]


def outline(data):
    """The keys of a command's JSON."""
    if isinstance(data, dict):
        return {key: outline(value) for key, value in data.items()}
    return [outline(item) for item in data[:1]] if isinstance(data, list) else None


def gain_of(value):
    """Of a law, a controller or an observer. An element or a matrix stands for itself."""
    return next((getattr(value, name) for name in "FYL" if hasattr(value, name)), value)


def test_a_break_is_noticed():
    old = arguments(lambda a, b=0, *, c=0: None)
    assert accepts(arguments(lambda a, b=0, d=0, *, c=0: None), old)
    for changed in (lambda b, a=0, *, c=0: None, lambda a, b, *, c=0: None, lambda a, b=0: None):
        assert not accepts(arguments(changed), old)
    assert lost({"F": [["1"]], "G": 0}, {"F": [["2"]]}) == [".F: 1 for 2"]


@each_release
def test_names_and_arguments(store):
    assert broken(offered(), RECORDS[store]["names"]) == []


@each_release
@pytest.mark.parametrize("command", COMMANDS)
def test_options_and_json_of_the_commands(store, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    store.extract(COMMANDS[command][1])
    assert set(RECORDS[store]["options"][command]) <= set(options(command))
    assert lost(outline(output_of(COMMANDS[command])), outline(RECORDS[store]["outputs"][command])) == []


@stored(".pickle")
def test_pickles_open_whole(store, name):
    value, record = pickle.loads(store.read(name)), RECORDS[store]
    released = {key: listed for key, listed in record["members"][name.split("-")[0]].items() if key != "__init__"}
    assert lost(content(value), record["pickles"][name]) == []
    assert broken(members(type(value)), released) == []
    assert content(pickle.loads(pickle.dumps(value))) == content(value) and repr(value)
    if is_result(value):
        assert lost(content(used(value, released)), record["pickles"][name]) == []


@stored(".certificate.json")
def test_certificates_are_proved(store, name):
    assert bz.verify(json.loads(store.read(name))).status == "proved"


@stored(".law.json")
def test_saved_laws_and_values_load(store, name, tmp_path):
    loaded = bz.load(store.extract(name, tmp_path))
    assert gain_of(loaded) == gain_of(pickle.loads(store.read(name.replace("law.json", "pickle"))))


@outside("names.json")
def test_outside_names(path):
    now = offered()
    for name, listed in json.loads(path.read_text(encoding="utf-8")).items():
        assert [p[0] for p in now[name] if p[0] in listed] == listed, name


def value_of(x):
    ring = x.parent()
    if ring is bz.GF(7)["s"]:
        x, ring = bz.QQ["s"]([int(c) for c in x.coefficients()]), bz.QQ["s"]
    if "s" in ring.names() or "z" in ring.names():
        is_free = not isinstance(ring, bz.PseudopolynomialRing) and "z" in ring.names()
        x = x(bz.QQ("2/5" if is_free else "3/7"))
    return complex(x)


@outside(".pickle")
def test_outside_pickles(path):
    value = pickle.loads(path.read_bytes())
    expected = json.loads(path.with_name("values.json").read_text(encoding="utf-8"))[path.stem]
    if path.stem == "verdict":
        assert [value.spectral, value.over_ring] == expected
        return
    for key, numbers in expected.items() if isinstance(expected, dict) else [(None, expected)]:
        part = getattr(value, key) if key else value
        entries = sum(part.rows(), ()) if isinstance(part, bz.Matrix) else [part]
        wanted = [complex(text.replace("*I", "j").replace(" ", "")) for text in numbers]
        assert list(map(value_of, entries)) == pytest.approx(wanted, rel=1e-10)


@outside(".certificate.json")
def test_outside_certificates(path):
    assert bz.verify(path).status == "proved"


@outside(".law.json")
def test_outside_laws(path):
    law, original = (
        bz.load_law(path),
        pickle.loads(path.with_name(path.name.replace("law.json", "pickle")).read_bytes()),
    )
    assert gain_of(law) == gain_of(original)


@outside(".output.json")
def test_outside_outputs(path):
    plant, old = str(CASES / "plants" / "wind-tunnel.json"), json.loads(path.read_text(encoding="utf-8"))
    command = path.name.split(".")[0]
    assert lost(output_of([command, plant, "--json", *["--poles=-1,-2,-3"] * (command == "assign")]), old) == []
