"""How each library is called. Only the function that `prepare` returns is timed."""

from __future__ import annotations

import abc
from collections.abc import Callable
from typing import Any, NamedTuple

from cases import PRIME, Case, Rows, gaussian

Fractions = list[tuple[int, int]]  # the coefficients of a polynomial, constant first, in lowest terms
Table = list[list[Fractions]]


class Answer(NamedTuple):
    """``value`` is the same for every library, up to units in a diagonal. With ``form``, left·M·right = form."""

    value: Table
    form: Table | None = None
    left: Table | None = None
    right: Table | None = None


class Library(abc.ABC):
    title: str
    distribution: str

    def __init__(self, case: Case) -> None:
        self.work, self.ring = case.work, case.ring

    @staticmethod
    @abc.abstractmethod
    def offers(case: Case) -> bool: ...

    @abc.abstractmethod
    def prepare(self, rows: Rows) -> Callable[[], Any]:
        """Build a fresh matrix, on which nothing is cached, and return the call."""

    @abc.abstractmethod
    def answer(self, result: Any) -> Answer: ...

    @abc.abstractmethod
    def fractions(self, entry: Any) -> Fractions: ...

    def entry(self, x: list[int], i: Any) -> Any:
        """What the library's ring makes an element from. ``i`` is its imaginary unit."""
        return x[0] if self.ring == "ZZ" else [a + b * i for a, b in zip(x[::2], x[1::2])] if self.ring == "QI" else x

    def table(self, rows: Any) -> Table:
        return [[self.fractions(entry) for entry in row] for row in rows]

    def smith(self, form: Any, left: Any, right: Any) -> Answer:
        diagonal = self.table(form)
        value = [[row[i] for i, row in enumerate(diagonal) if i < len(row)]]
        return Answer(value, diagonal, self.table(left), self.table(right))

    def one_sided(self, form: Any, left: Any) -> Answer:
        return Answer(self.table(form), self.table(form), self.table(left))


class Bezout(Library):
    title = distribution = "bezout"

    @staticmethod
    def offers(case: Case) -> bool:
        return True

    def prepare(self, rows: Rows) -> Callable[[], Any]:
        import bezout as bz

        K = bz.NumberField("i^2 + 1", "i") if self.ring == "QI" else bz.GF(PRIME) if self.ring == "GF" else bz.QQ
        R, i = bz.ZZ if self.ring == "ZZ" else K["s"], self.ring == "QI" and K.gen()
        M = bz.matrix(R, [[R(self.entry(x, i)) for x in row] for row in rows])
        names = {"invariants": "invariant_factors", "kernel": "right_kernel_basis", "det": "det"}
        return getattr(M, names.get(self.work, f"{self.work}_form"))

    def fractions(self, entry: Any) -> Fractions:
        if self.ring == "QI":
            return [gaussian(self.parts(c)) for c in entry.coefficients()]
        coefficients = [entry.raw] if self.ring == "ZZ" else entry.raw.coeffs()
        return [(int(c.p), int(c.q)) if self.ring == "QQ" else (int(c), 1) for c in coefficients]

    @staticmethod
    def parts(c: Any) -> tuple[str, str]:
        import bezout as bz

        return str(bz.QQ((c + c.conjugate()) / 2)), str(bz.QQ((c - c.conjugate()) / (2 * c.parent().gen())))

    def answer(self, result: Any) -> Answer:
        if self.work == "smith":
            return self.smith(result.form.rows(), result.left.rows(), result.right.rows())
        if self.work in ("hermite", "popov"):
            return self.one_sided(result.form.rows(), result.left.rows())
        return Answer(
            self.table(result.rows() if self.work == "kernel" else [[result] if self.work == "det" else result])
        )


class Sage(Library):
    title, distribution = "SageMath", "passagemath-modules"

    @staticmethod
    def offers(case: Case) -> bool:
        return True

    def prepare(self, rows: Rows) -> Callable[[], Any]:
        import passagemath_flint  # noqa: F401
        import passagemath_pari  # noqa: F401
        from passagemath_modules import GF, QQ, ZZ, matrix
        from sage.rings.number_field.number_field import QuadraticField

        K = QuadraticField(-1, "i") if self.ring == "QI" else GF(PRIME) if self.ring == "GF" else QQ
        R = ZZ if self.ring == "ZZ" else K["s"]
        M = matrix(R, [[R(self.entry(x, K.gen())) for x in row] for row in rows])
        return {
            "smith": M.smith_form,
            "invariants": M.elementary_divisors,
            "hermite": lambda: M.hermite_form(transformation=True),
            "kernel": lambda: M.minimal_kernel_basis(row_wise=False),
            "popov": lambda: M.popov_form(transformation=True),
            "det": M.det,
        }[self.work]

    def fractions(self, entry: Any) -> Fractions:
        coefficients = [entry] if self.ring == "ZZ" else entry.list()
        if self.ring == "QI":
            return [gaussian(c.list()) for c in coefficients]
        return [(int(c.numerator()), int(c.denominator())) if self.ring == "QQ" else (int(c), 1) for c in coefficients]

    def answer(self, result: Any) -> Answer:
        if self.work == "smith":
            return self.smith(*result)
        if self.work in ("hermite", "popov"):
            return self.one_sided(*result)
        if self.work == "kernel":
            return Answer(self.table(result.popov_form(row_wise=False)))
        return Answer(self.table([[result] if self.work == "det" else result]))


class Pari(Library):
    """PARI's forms work on columns and from the last entry, so matrices are mirrored on the way in and out."""

    title, distribution = "PARI", "passagemath-pari"

    @staticmethod
    def offers(case: Case) -> bool:
        return case.work not in ("kernel", "popov")

    def prepare(self, rows: Rows) -> Callable[[], Any]:
        import cypari2

        self.pari = pari = cypari2.Pari(size=2**23, sizemax=2**32)
        pari.default("debugmem", 0)
        one = pari.Mod(1, PRIME) if self.ring == "GF" else 1
        rows = self.mirrored(rows) if self.work == "hermite" else rows
        entries = [
            x[0] if self.ring == "ZZ" else pari.Polrev(self.entry(x, pari("I"))) * one for row in rows for x in row
        ]
        M, polynomial = pari.matrix(len(rows), len(rows[0]), entries), 2 * (self.ring != "ZZ")
        return {
            "smith": lambda: M.matsnf(1 + polynomial),
            "invariants": lambda: M.matsnf(polynomial),
            "hermite": lambda: M.mathnf(1),
            "det": M.matdet,
        }[self.work]

    @staticmethod
    def mirrored(rows: Any) -> Any:
        return [list(column)[::-1] for column in zip(*rows)][::-1]

    @staticmethod
    def rows(M: Any) -> list[list[Any]]:
        return [[M[i, j] for j in range(M.ncols())] for i in range(M.nrows())]

    def fractions(self, entry: Any) -> Fractions:
        if self.ring == "QI":
            return [gaussian((c.real(), c.imag())) for c in entry.Vecrev()]
        return [(int(c.numerator()), int(c.denominator())) for c in entry.liftall().Vecrev()]

    def answer(self, result: Any) -> Answer:
        if self.work == "smith":
            left, right, form = map(self.rows, result)
            return self.smith([row[::-1] for row in form[::-1]], left[::-1], [row[::-1] for row in right])
        if self.work == "hermite":
            form, left = (self.mirrored(self.rows(M)) for M in result)
            return self.one_sided(form + [[self.pari(0)] * len(form[0])] * (len(left) - len(form)), left)
        return Answer(self.table([[result] if self.work == "det" else list(result)[::-1]]))


class SymPy(Library):
    title, distribution = "SymPy", "sympy"

    @staticmethod
    def offers(case: Case) -> bool:
        return case.work in ("smith", "invariants", "det") and case.ring != "QI"

    def prepare(self, rows: Rows) -> Callable[[], Any]:
        from sympy import GF, QQ, ZZ, Symbol
        from sympy.polys.matrices import DomainMatrix, normalforms

        R = ZZ if self.ring == "ZZ" else (QQ if self.ring == "QQ" else GF(PRIME))[Symbol("s")]
        entries = [[R(x[0]) if R is ZZ else R.ring.from_list(x[::-1]) for x in row] for row in rows]
        M = DomainMatrix(entries, (len(rows), len(rows[0])), R)
        if self.work == "smith":
            return lambda: normalforms.smith_normal_decomp(M)
        return M.det if self.work == "det" else lambda: normalforms.invariant_factors(M)

    def fractions(self, entry: Any) -> Fractions:
        coefficients = [entry] if self.ring == "ZZ" else entry.to_dense()[::-1]
        return [(int(c.numerator), int(c.denominator)) if self.ring == "QQ" else (int(c), 1) for c in coefficients]

    def answer(self, result: Any) -> Answer:
        if self.work == "smith":
            return self.smith(*(M.to_list() for M in result))
        return Answer(self.table([[result] if self.work == "det" else result]))


LIBRARIES: dict[str, type[Library]] = {"bezout": Bezout, "sage": Sage, "pari": Pari, "sympy": SymPy}
