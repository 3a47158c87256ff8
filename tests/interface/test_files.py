import json
import pickle

import pytest
from shared_cases import PLANTS, needs_cases

import bezout as bz

PLANT = bz.DelaySystem([[0, 1], [-2, "z/10"]], [0, "z^3"], delay="1/2")
CLEAN = '{\n"name": "Müller θ",\n"delay": 0.5,\n"A": [[0, 1], [-2, "0.1∇"]],\n"B": [[0], ["z³"]]\n}\n'


@pytest.fixture
def load(tmp_path):
    def read(content, name="plant.json"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return bz.load(path)

    return read


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"])
def test_encodings_and_line_ends(load, encoding, mark, ending):
    toml = 'delay = 0.5 # θ\nA = [[0, 1], [-2, "0.1∇"]]\nB = [0, "z³"]\n'
    for text, name in ((CLEAN, "plant.json"), (toml, "plant.toml"), (CLEAN, "plant.txt"), (toml, "plant")):
        assert load((mark + text.replace("\n", ending)).encode(encoding), name) == PLANT


@pytest.mark.parametrize(
    "text",
    [
        '{"Delay": "1/2", "a": "[0 1; -2 1e-1z]", " b ": [0, "z**3"], "C": null, "D": [[0]], "version": null}',
        '{"A": [[0, 1], [-2, "0.1*exp(-0.5*s)"]], "B": [0, "e^(-1.5s)"], "format": "bezout-plant", "version": 1}',
        '{"A": {"0": [[0, 1], [-2, 0]], "0.5": "[0 0; 0 0.1]"}, "B": {"1.5": [0, 1]}}',
        'B."1.5" = [0, 1]\n[A]\n0 = [[0, 1], [-2, 0]]\n"0.5" = [[0, 0], [0, 1_0e-2]]',
        'A = [[0, 1], [-2, "0.1*exp(-s/2)"]]\n[B]\n1.5 = [0, 1]',
    ],
)
def test_ways_to_write_one_plant(load, text):
    assert load(text, "plant") == PLANT


def test_the_three_kinds(load):
    assert load('{"A": 2, "B": 1, "C": 3}') == bz.StateSpace([[2]], [[1]], [[3]])
    assert load('{"coefficients": [[[1]], [[2]], [["j"]]], "B": [1]}') == bz.HigherOrderSystem([1, 2, 1j], [1])
    assert load('{"A": [["k"]], "B": [1], "parameters": ["k"]}').parameters == ("k",)


def test_numbers_are_not_rounded(load):
    plant = load(f'{{"A": [[0.10000000000000000000001, 1e400], [1{"0" * 5000}, 1e-400]], "B": [0, 1]}}')
    ten = bz.QQ(10)
    assert bz.matrix(bz.QQ, [[1 / ten + ten**-23, ten**400], [ten**5000, ten**-400]]) == plant.A


def test_the_description_is_plain_data(load):
    plant = load('name = "θ"\nnote = 2020-01-02\npublished = {gain = [1.5, 2]}\nA = 1\nB = 1', "plant.toml")
    assert json.loads(json.dumps(plant.description)) == {
        "name": "θ",
        "note": "2020-01-02",
        "published": {"gain": [1.5, 2]},
    }
    assert pickle.loads(pickle.dumps(plant)).description == plant.description


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"A": [["1/z"]], "B": [1], "delay": 1}', "A, row 1, column 1: .*advance"),
        ('{"A": [[1]], "B": [NaN]}', "B, row 1, column 1: .*not a finite number"),
        ('{"A": [[-Infinity]], "B": [1]}', "not a finite number"),
        ("A = [[nan]]\nB = [1]", "not a finite number"),
        ('{"A": [["exp(-0.3*s)"]], "B": [1], "delay": 0.2}', "A, row 1, column 1: .*not a whole multiple"),
        ('{"A": [["0,5"]], "B": [1]}', "A, row 1, column 1: .*comma"),
        ('{"A": [[1]], "B": [1], "delay": "0,5"}', "delay .*comma"),
        ('{"A": [[1]], "B": [1], "delay": 0,5}', "line 1, .*decimals with a point"),
        ("A = [[1]]\nB = [1]\ndelay = 0,5", "line 3, .*decimals with a point"),
        ('{"A": [[1]], "B": [1], "dealy": 1}', "unknown key 'dealy': did you mean 'delay'"),
        ('{"A": [[1]], "B": [1], "tau": 1}', "did you mean 'delay'"),
        ('{"A": [["k"]], "B": [1]}', "unknown name 'k'.*parameters"),
        ('{"A": [["Z"]], "B": [1], "delay": 1}', "unknown name 'Z'"),
        ('{"A": [["k"]], "B": [1], "parameters": {"k": 2}}', "stay symbolic"),
        ('{"A": [["z"]], "B": [1]}', 'no "delay"'),
        ('{"A": [["z"]], "B": ["exp(-s)"]}', 'needs "delay"'),
        ('{"A": [[1]], "A": [[2]], "B": [1]}', "'A' appears twice"),
        ('{"A": [[1]], "a": [[2]], "B": [1]}', "'A' appears twice"),
        ("A = 1\nA = 2\nB = 1", "a key appears once"),
        ('{"A": [[true]], "B": [1]}', "truth value"),
        ('{"A": [[1]], "B": [1], "delay": true}', "truth value"),
        ('{"A": [[null]], "B": [1]}', "row 1, column 1: .*null"),
        ('{"A": [], "B": []}', "A is empty"),
        ('{"A": [[1]], "B": [[]]}', "B is empty"),
        ('{"A": "[]", "B": [1]}', "A is empty"),
        ('{"G": "1/s", "B": 1}', 'takes no "B"'),
        ('{"G": "1/s", "A": 1}', 'both "A" and "G"'),
        ('{"G": "z/s"}', "needs delay"),
        ('{"B": [1]}', "neither"),
        ('{"A": 1, "coefficients": [1, 1], "B": 1}', "both"),
        ('{"A": 1, "B": 1, "D": 2}', "there is no C"),
        ('{"A": [[1e999999]], "B": [1]}', "limit"),
        ('{"A": [["z^(10^12)"]], "B": [1], "delay": 1}', "limit"),
        ('{"A": ' + "[" * 200 + "]" * 200 + ', "B": 1}', "nested"),
        ('{"A": ' + "[" * 100_000, "nested"),
        ("A = " + "[" * 100_000, "nested"),
        ("A = " + "1" * 5000, "quotes"),
        ("B = 1\n[A]\n2 = [[1]]\n2.8 = [[1]]", "goes in quotes"),
        ("B = 1\n[A]\n0 = [[1]]\ndelay = 1", "put it above"),
        ('{"A": 1, "B": 1, "version": 2, "E": 1}', "upgrade"),
        ('{"format": "bezout-certificate"}', "bezout verify"),
        ('{"A": [[z]], "B": [1]}', "double quotes"),
        ('{"A": [1,], "B": [1]}', "remove the comma"),
        ("{“A”: 1}", "straight quotes"),
        ('{"name": "Müller"}'.encode("cp1252"), "line 1 .*save the file as UTF-8"),
        (" \n", "empty"),
    ],
    ids=lambda text: ascii(text[:40]),
)
def test_refusals_name_the_file_and_the_cause(load, text, cause):
    with pytest.raises(bz.InputError, match=f"plant: .*{cause}"):
        load(text, "plant")


def test_what_is_no_plant_file(tmp_path, load):
    for path in (tmp_path / "absent.json", tmp_path, "nul\0", 3):
        with pytest.raises(bz.InputError, match="cannot read|path"):
            bz.load(path)
    with pytest.raises(bz.InputError, match="object with keys"):
        load("[[1]]")


def test_a_law_loads_exactly(tmp_path):
    law = bz.assign_spectrum(bz.DelaySystem([[1]], ["z"], delay=1), [-1])
    law.save(tmp_path / "law.json")
    loaded = bz.load(tmp_path / "law.json")
    assert (loaded.F, loaded.H) == (law.F, law.H)


@needs_cases
@pytest.mark.parametrize("path", PLANTS, ids=lambda path: path.stem)
def test_outside_plants(path):
    assert bz.load(path).B.nrows() == len(json.loads(path.read_bytes())["B"])


def test_what_jsonencode_writes_for_nothing(tmp_path):
    (tmp_path / "plant.json").write_text('{"A": 1, "B": 2, "C": [], "D": [], "delay": []}')
    assert bz.load(tmp_path / "plant.json") == bz.StateSpace([[1]], [2])


class TestMatlab:
    @pytest.fixture
    def load(self, tmp_path):
        io = pytest.importorskip("scipy.io")

        def read(platform=b"GLNXA", **variables):
            path = tmp_path / "plant.mat"
            io.savemat(path, variables, do_compression=True)
            content = path.read_bytes()
            path.write_bytes((b"MATLAB 5.0 MAT-file, Platform: " + platform).ljust(116) + content[116:])
            return bz.load(path)

        return read

    @staticmethod
    def cell(*parts):
        import numpy

        cells = numpy.empty(len(parts), dtype=object)
        for k, part in enumerate(parts):
            cells[k] = numpy.array(part)
        return cells

    def test_plain_matrices(self, load):
        import numpy
        import scipy.sparse

        expected = bz.StateSpace([[0, "1/10"], [2, 3]], [0, 1], [[1, 0]])
        A = numpy.array([[0, 0.1], [2, 3]])
        for form in (A, A.astype("float32"), scipy.sparse.csc_matrix(A)):
            assert load(A=form, B=[0, 1], C=[[1, 0]], D=0) == expected
        plant = load(sys={"A": A, "B": [[0], [1]], "C": [1, 0], "name": "two"})
        assert plant == expected and plant.description == {"name": "two"}
        assert load(A=2, B=[1, 3]).ninputs == 2
        assert load(A=2, B=1, C=[], D=[], delay=[]) == bz.StateSpace([[2]], [1])

    def test_delayed_matrices(self, load):
        import numpy

        A0, A1 = [[0, 1], [-2, 0]], [[0, 0], [0, 0.1]]
        assert load(A=self.cell(A0, A1), hA=[0, 0.5], B=self.cell([[0], [1]]), hB=1.5) == PLANT
        assert load(A=numpy.dstack([A0, A1]), delay=0.5, B=[0, 1], hB=1.5) == PLANT
        assert load(A="[0 1; -2 z/10]", B="[0; z^3]", delay="1/2") == PLANT
        assert load(A=numpy.array([[0, 1], [-2, "z/10"]], dtype=object), B=["0", "z^3"], delay=0.5) == PLANT
        assert load(A=self.cell(1, 2), hA=[0, 3], B=1) == bz.DelaySystem([["1+2z"]], [1], delay=3)
        assert load(A="k*a", B=1, parameters=self.cell("k", "a")) == load(A="k*a", B=1, parameters="a k")

    def test_what_is_left_out_is_noted(self, load, caplog):
        import numpy

        A = self.cell([[0, 1], [0, 0]], [[0, 0], [0, 0.1]], [[0, 0], [-2, 0]])
        plant = {"A": A, "hA": [0, 0.5, 0], "B": [0, 1], "hB": 1.5}
        others = {"t": numpy.zeros(1_000_001, "int8"), "options": {"tolerance": 1}, "a": 3, "tau": 0.5}
        for extra, note in [
            ({"E": numpy.eye(2), "Ts": 0}, "E is left out"),
            ({"G": [1, 0], "D": self.cell(0, 0), "hD": [0, 1]}, "plant: G"),
            (others, "t, options, a, tau"),
        ]:
            read = load(**plant, **extra)
            assert read == PLANT and note in read.description["note"] and note in caplog.text
        assert load(sys=plant, gain=2) == PLANT
        assert bz.matrix(bz.QQ["z"], "2*z^2") == load(**plant, C=[1, 0], D=self.cell(0, 2), hD=[0, 1]).D
        assert load(G="exp(-2*s)/s") == bz.DelaySystem(0, "z", 1, delay=2)
        with numpy.printoptions(legacy="1.13"):
            assert load(A=1, hA=0.1234567890123456, B=1).delay == bz.QQ("0.1234567890123456")

    def test_higher_order(self, load):
        import numpy

        matrices = [[[1, 2], [3, 4]], [[0, 0], [0, 5]], [[1, 0], [0, 1]]]
        expected = bz.HigherOrderSystem(matrices, [0, 1])
        assert load(coefficients=self.cell(*matrices), B=[0, 1]) == expected
        assert load(coefficients=numpy.dstack(matrices), B=[0, 1]) == expected
        assert load(b"posix", coefficients=matrices, B=[0, 1]) == expected
        with pytest.raises(bz.InputError, match="ambiguous"):
            load(b"posix", coefficients=matrices[:2], B=[0, 1])

    def test_refusals(self, load, tmp_path):
        pages = self.cell([[0, 1], [0, 0]], [[1, 0], [0, 1]])
        for variables, cause in [
            ({"A": 1, "B": 1, "Ad": 2}, "unknown key 'Ad'"),
            ({"A": float("nan"), "B": 1}, "finite"),
            ({"A": [], "B": 1}, "empty"),
            ({"A": {"x": 1}, "B": 1}, "struct"),
            ({"A": 1, "B": {}}, "struct"),
            ({"A": pages, "B": [0, 1]}, "needs their delays"),
            ({"A": pages, "hA": [1], "B": [0, 1]}, "2 delays"),
            ({"A": 1, "B": 1, "E": 2}, "not the identity"),
            ({"A": 1, "B": 1, "Ts": 0.1}, "continuous time"),
            ({"A": 1, "B": 1, "tau": 2}, "did you mean 'delay'"),
            ({"A": 1, "B": 1, "InputDelay": 2}, "unknown key"),
            ({"A": 1, "B": 1, "hC": 1}, "no C"),
        ]:
            with pytest.raises(bz.InputError, match=cause):
                load(**variables)
        for content, cause in [
            (b"MATLAB 7.3 MAT-file", "-v7"),
            (b"", "not a readable"),
            (b"MATLAB 5" * 40, "readable"),
        ]:
            (tmp_path / "bad.mat").write_bytes(content)
            with pytest.raises(bz.InputError, match=cause):
                bz.load(tmp_path / "bad.mat")
