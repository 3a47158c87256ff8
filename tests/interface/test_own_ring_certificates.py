import copy

import pytest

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
    assert bz.verify(data) and "conditions on degrees" in bz.verify(data).statement
