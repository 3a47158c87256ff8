import copy
import itertools
import math

import pytest
from certified import Call
from forms import OwnPolynomials

import bezout as bz


class Pairs(bz.EuclideanDomain):
    """The Gaussian integers, without any text."""

    def raw_from_int(self, n):
        return n, 0

    def raw_add(self, a, b):
        return a[0] + b[0], a[1] + b[1]

    def raw_neg(self, a):
        return -a[0], -a[1]

    def raw_mul(self, a, b):
        return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]

    def raw_size(self, a):
        return a[0] ** 2 + a[1] ** 2

    def raw_quo_rem(self, a, b):
        norm = self.raw_size(b)
        q = tuple((2 * x + norm) // (2 * norm) for x in self.raw_mul(a, (b[0], -b[1])))
        return q, self.raw_sub(a, self.raw_mul(q, b))


class Unreadable(Pairs):
    def names(self):
        return {"i": self.element((0, 1))}


class Gaussian(Unreadable):
    def raw_str(self, a):
        return f"{a[0]} + ({a[1]})*i"


def matrix(ring):
    rows = [[(2, 0), (1, 1), (3, 1)], [(3, 1), (4, 0), (7, 1)]]
    return bz.matrix(ring, [list(map(ring.element, row)) for row in rows])


RESULTS = {
    "smith": lambda M: M.smith_form(),
    "hermite": lambda M: M.hermite_form(),
    "columns": lambda M: M.hermite_form(row_wise=False),
    "xgcd": lambda M: M[0, 0].xgcd(M[1, 0]),
    "left xgcd": lambda M: M[:, :2].left_xgcd(M[:, 2:]),
    "kernel": lambda M: M.right_kernel_basis(),
    "left kernel": lambda M: M.transpose().left_kernel_basis(),
    "saturation": lambda M: M.transpose().saturation(),
}


@pytest.mark.parametrize("ring", [Gaussian(), Pairs()], ids=str)
@pytest.mark.parametrize("name", RESULTS)
def test_a_certificate_is_proved_and_says_what_it_trusts(ring, name, tmp_path):
    certificate = RESULTS[name](matrix(ring)).certificate()
    certificate.save(tmp_path / "c.json")
    found = bz.verify(tmp_path / "c.json", ring=ring)
    assert found and found == bz.verify(certificate) and "trusted" in str(found) and "not covered" in str(found)
    with pytest.raises(bz.InputError, match="ring="):
        bz.verify(tmp_path / "c.json")
    with pytest.raises(bz.InputError, match="the ring that was passed"):
        bz.verify(tmp_path / "c.json", ring=bz.ZZ)


@pytest.mark.parametrize("name", RESULTS)
def test_a_changed_entry_is_refuted(name):
    data = RESULTS[name](matrix(Gaussian())).certificate().to_dict()
    for part in ("inputs", "result", "witnesses"):
        for key in set(data[part]) - {"side", "row_wise"}:
            holder = changed = copy.deepcopy(data)
            holder, place = changed[part], key
            while isinstance(holder[place], list):
                holder, place = holder[place], 0
            holder[place] += " + 1"
            assert bz.verify(changed, ring=Gaussian()).status == "false", key


def test_entries_are_members_and_never_code():
    data = matrix(Gaussian())[:1, :1].smith_form().certificate().to_dict()
    data["result"] = {"form": [[1]], "left": [["1/2"]], "right": [[1]]}
    data["witnesses"] |= {"left_inverse": [[2]], "right_inverse": [[1]]}
    for entry in ("1/2", "int('1')"):
        data["result"]["left"] = [[entry]]
        assert "not read as an element" in bz.verify(data, ring=Gaussian()).failure
    data["result"]["left"] = [[[1, 0]]]
    with pytest.raises(bz.InputError, match="text of an element"):
        bz.verify(data, ring=Gaussian())


def test_elements_without_text_are_verified_and_not_saved(tmp_path):
    certificate = matrix(Unreadable()).smith_form().certificate()
    assert bz.verify(certificate)
    with pytest.raises(bz.InputError, match="raw_str"):
        certificate.save(tmp_path / "c.json")
    assert not list(tmp_path.iterdir())


def test_a_ring_of_the_library_need_not_be_passed():
    field = bz.GF(9, "a")
    data = bz.matrix(field["s"], "[s a; a*s s^2]").popov_form().certificate().to_dict()
    assert bz.verify(data) and "not covered" not in bz.verify(data).statement
    del data["witnesses"]["terms"]
    assert bz.verify(data) and "conditions on degrees" in bz.verify(data).statement


@pytest.mark.parametrize("ring", [OwnPolynomials(), bz.GF(9, "a")["s"]], ids=str)
def test_degrees_are_proved_from_terms(ring):
    s = ring.term(ring.leading_ring().one(), 1)
    M = bz.matrix(ring, [[s * s + 1, s, 1], [s**3, s * s + s, s]])
    forms = (
        M.popov_form(shifts=[0, 2, 0]),
        M.weak_popov_form(),
        M.column_reduced_form(),
        M.right_kernel_basis([0, 0, 3]),
    )
    for data in (found.certificate().to_dict() for found in forms):
        assert bz.verify(data, ring=ring) and "not covered" not in bz.verify(data, ring=ring).statement
    data = M.popov_form(shifts=[0, 2, 0]).certificate().to_dict()
    assert not bz.verify(data | {"inputs": data["inputs"] | {"shifts": [9, 0, 0]}}, ring=ring)
    one, x = str(ring.one()), str(s)
    constant, linear, eye = [[one, one]], [[], [one, one]], [[one, 0], [0, one]]
    unreduced = [[x, one], [x, 0]]
    data = data | {"claim": "reduced form", "inputs": {"matrix": unreduced}}
    data["result"] = {"form": unreduced, "left": eye, "right": eye}
    for terms, failure in (
        ([[linear, constant], [linear, []]], "leading"),
        ([[[[x, one]], constant], [linear, []]], "unit"),
    ):
        data["witnesses"] = {"left_inverse": eye, "right_inverse": eye, "terms": terms, "leading_inverse": eye}
        assert failure in bz.verify(data, ring=ring).failure


@pytest.mark.parametrize(
    ("ask", "key", "false"),
    [
        (lambda M: M.solve_right(M[:, :1]), "X", [[0], [1], [0]]),
        (lambda M: M.invariant_factors(), "form", [[1, 0, 0], [0, 1, 0]]),
        (lambda M: Call(M.stack(M).rank), "rank", 3),
        (lambda M: Call(M[:, :2].det), "determinant", 6),
        (lambda M: bz.place(bz.RingSystem(M[:, :2], M[:, :2] ** 0), [-1, -2]), "coefficients", [2, 2, 1]),
    ],
)
def test_further_claims(ask, key, false):
    data = ask(matrix(ring := Gaussian())).certificate().to_dict()
    assert bz.verify(data, ring=ring)
    assert bz.verify(data | {"result": data["result"] | {key: false}}, ring=ring).status == "false"


def test_the_determinant_agrees_with_leibniz_formula():
    ring = Pairs()
    rows = [[ring.element((i * j - 2, (i + 2 * j) % 3)) for j in range(4)] for i in range(4)]
    products = ((p, math.prod(row[j] for row, j in zip(rows, p))) for p in itertools.permutations(range(4)))
    leibniz = sum(x * (-1) ** sum(a > b for a, b in itertools.combinations(p, 2)) for p, x in products)
    data = bz.certify(bz.matrix(ring, rows).det).to_dict()
    assert leibniz and data["result"]["determinant"] == list(leibniz.raw) and bz.verify(data, ring=ring)
