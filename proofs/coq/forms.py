"""Claims over ZZ, QQ and QQ[s]: Bézout identities, factorizations, normal forms and bases."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq_poly

from bezout.proofs.checker import document
from bezout.proofs.checker.errors import clipped
from bezout.proofs.checker.syntax import NAME
from bezout.proofs.coq import text
from bezout.proofs.coq.polynomials import ZERO, Reader, Table, written
from bezout.proofs.coq.text import Refused, listing


@dataclass(frozen=True)
class _Matrix:
    """Its entries, and its text in the claim."""

    table: Table
    text: str

    def __str__(self) -> str:
        return self.text

    @property
    def shape(self) -> str:
        return f"{self.table.height} {self.table.width}"

    def turned(self, keep: bool) -> _Matrix:
        return self if keep else _Matrix(self.table.T, f"(transposed {self})")


def _product(*factors: _Matrix) -> str:
    return functools.reduce(lambda a, M: f"(product {M.table.height} {a} {M})", factors[1:], factors[0].text)


class _Claim:
    def __init__(self, data: document.Document) -> None:
        found = re.fullmatch(rf"ZZ|QQ(?:\[({NAME})\])?", data["ring"])
        if not found:
            raise Refused(f"its ring is {clipped(data['ring'])}, and only ZZ, QQ and QQ[s] are exported")
        self.variable, self.given = found[1], data["inputs"] | data["result"] | data["witnesses"]
        self.ring = "integer" if found[0] == "ZZ" else "polynomial" if self.variable else "rational"
        self.read = Reader(self.variable)
        for kind, definition in document.definitions(data):
            if kind != "value":
                raise Refused("it defines an irrational constant, and over a ring only rational numbers are exported")
            self.read.names[definition["name"]] = self.read.element(definition["value"], "a definition")
        self.definitions: list[str] = []
        self.witnesses: list[str] = []
        self.clauses: list[tuple[str, str]] = []
        self.proofs: list[str] = []

    def claim(self, words: str, clause: str, opening: str = "") -> None:
        self.clauses.append((words, clause))
        self.proofs.append(f"{opening}; check" if opening else "check")

    def define(self, name: str, M: Table) -> _Matrix:
        self.definitions.append(
            f"Definition {name} : matrix := table{text.table(map(written, row) for row in M.rows)}%F."
        )
        return _Matrix(M, name)

    def matrix(self, name: str, key: str = "", data: object = None) -> _Matrix:
        M = self.define(name, self.read.matrix(self.given[key or name] if data is None else data, key or name))
        self.claim("The entries lie in the ring." * (not self.clauses), f"over {self.ring} {M.shape} {M}")
        return M

    def witness(self, M: Table) -> str:
        name = f"witness{len(self.witnesses) + 1}"
        self.witnesses.append(
            f"Definition {name} : matrix := table{text.table(map(written, row) for row in M.rows)}%F."
        )
        return name

    def divides(self, words: str, a: fmpq_poly, b: fmpq_poly, names: str = "") -> None:
        opening = f"exists ({written(b // a if a else ZERO)})%F"
        self.claim(words, f"divides {self.ring} {names or f'({written(a)}) ({written(b)})'}", opening)

    def normalized(self, words: str, x: fmpq_poly, name: str = "") -> None:
        name = name or f"({written(x)})"
        test = "natural" if self.ring == "integer" else f"monic_of {x.degree()}"
        self.claim(words, f"{test} {name}" if x else f"{name} == 0")

    def unimodular(self, U: _Matrix) -> None:
        opening = f"exists {self.witness(U.table.right_inverse())}"
        self.claim(f"{U} is unimodular.", f"invertible_over {self.ring} {U.shape} {U}", opening)

    def spans(self, words: str, M: _Matrix, N: _Matrix) -> None:
        X, d = M.table.solve(N.table)
        opening = f"exists {d.degree()}%nat, ({written(d)})%F, {self.witness(X)}"
        self.claim(words, f"spans {M.shape} {N.table.width} {M} {N}", opening)

    # Identities

    def bezout_identity(self) -> None:
        values = {name: self.read.element(self.given[name], name) for name in ("a", "b", "gcd", "u", "v")}
        self.definitions += [f"Definition {name}_ : formula := {written(x)}." for name, x in values.items()]
        self.claim("The five lie in the ring.", "(" + " /\\ ".join(f"{self.ring} {name}_" for name in values) + ")")
        self.claim("The gcd is a combination of a and b, divides both, and is normalized.", "u_ * a_ + v_ * b_ == gcd_")
        for name in "ab":
            self.divides("", values["gcd"], values[name], f"gcd_ {name}_")
        self.normalized("", values["gcd"], "gcd_")

    def matrix_bezout_identity(self) -> None:
        side = self.given["side"]
        names = {"A": "A", "B": "B", "G": "gcd", "X": "X", "Y": "Y", "Quotient": "quotient"}
        A, B, G, X, Y, Q = (self.matrix(*item).turned(side == "right") for item in names.items())
        words = f"G is a greatest common {side} divisor of A and B: it is a combination of them, and divides both."
        self.claim(words, f"equal {G.shape} (added {_product(X, A)} {_product(Y, B)}) {G}")
        self.claim("", f"equal {Q.table.height} {G.table.width} {_product(Q, G)} (stacked {A.table.height} {A} {B})")
        self.spans("It is no larger than its rank.", G, _Matrix(Table.identity(G.table.height), "identity"))

    def factorization(self) -> None:
        M = self.matrix("M", "matrix")
        factors = [self.matrix(f"Factor{k}", "a factor", data) for k, data in enumerate(self.given["factors"])]
        self.claim(
            "M is the product of the factors.", f"equal {M.shape} {_product(*factors) if factors else 'identity'} {M}"
        )
        for k in self.given.get("unimodular", []):
            self.unimodular(factors[k])

    # Normal forms

    def _equivalence(self, is_two_sided: bool = False) -> _Matrix:
        """The form, with its lines as rows."""
        M, form = self.matrix("M", "matrix"), self.matrix("Form", "form")
        left, right = (
            [self.matrix(name, key)] if key in self.given else [] for name, key in (("U", "left"), ("V", "right"))
        )
        self.claim("The multipliers take M to the form.", f"equal {M.shape} {_product(*left, M, *right)} {form}")
        for U in left + right:
            self.unimodular(U)
        row_wise = self.given.get("row_wise", True)
        for U in [] if is_two_sided else right if row_wise else left:
            self.claim("", f"equal {U.shape} {U} identity")
        return form.turned(row_wise)

    def smith_form(self) -> None:
        form = self._equivalence(is_two_sided=True)
        diagonal = [row[i] for i, row in enumerate(form.table.rows[: form.table.width])]
        self.claim("The form is diagonal.", f"equal {form.shape} {form} (diagonal {listing(map(written, diagonal))}%F)")
        for i, x in enumerate(diagonal):
            self.normalized(
                "Its entries are normalized, and each divides the next." * (i == 0), x, f"(entry {form} {i} {i})"
            )
            if i:
                self.divides("", diagonal[i - 1], x, f"(entry {form} {i - 1} {i - 1}) (entry {form} {i} {i})")

    def _pivots(self, M: _Matrix, pivot_of: Callable[[list[fmpq_poly]], int]) -> list[tuple[int, int, fmpq_poly]]:
        pivots = [(i, pivot_of(row)) for i, row in enumerate(M.table.rows) if any(row)]
        self.claim("The pivots advance, and zero rows come last.", f"increasing {listing(j for _, j in pivots)}%nat")
        for i in range(len(pivots), M.table.height):
            self.claim("", f"zero_row {M.table.width} {M} {i}")
        return [(i, j, M.table.rows[i][j]) for i, j in pivots]

    def hermite_form(self) -> None:
        form = self._equivalence()
        for i, j, x in self._pivots(form, lambda row: next(j for j, x in enumerate(row) if x)):
            words = "Each pivot begins its row, is normalized, and reduces the entries above it." * (i == 0)
            self.claim(
                words,
                f"integer_pivot {form} {i} {j}"
                if self.ring == "integer"
                else f"monic_pivot {form} {i} {j} {x.degree()}",
            )

    def _popov(self, M: _Matrix, is_weak: bool = False) -> None:
        shifts = [int(k) for k in self.given.get("shifts", [0] * M.table.width)]
        self.definitions.append(f"Definition shifts : list Z := {listing(shifts)}%Z.")
        for i, j, x in self._pivots(M, lambda row: max((x.degree() + shifts[j], j) for j, x in enumerate(row) if x)[1]):
            place = f"shifts {M} {i} {j} {x.degree()}"
            if is_weak:
                self.claim("The weak Popov form: each row with its pivot." * (i == 0), f"leads {M.table.width} {place}")
                opening = f"exists ({written(fmpq_poly([1 / x.leading_coefficient()]))})%F"
                self.claim("", f"of_degree {x.degree()} (entry {M} {i} {j})", opening)
            else:
                self.claim("The Popov form: each row with its pivot." * (i == 0), f"popov_pivot {M.shape} {place}")

    def popov_form(self) -> None:
        self._popov(self._equivalence())

    def weak_popov_form(self) -> None:
        self._popov(self._equivalence(), is_weak=True)

    def reduced_form(self) -> None:
        form = self._equivalence()
        rows, n = form.table.rows, form.table.width
        degrees = {i: max(x.degree() for x in row) for i, row in enumerate(rows) if any(row)}
        L = self.define("Leading", Table([[fmpq_poly([x[d]]) for x in rows[i]] for i, d in degrees.items()], n))
        self.claim("The leading coefficients of the nonzero rows have full rank.", f"over rational {L.shape} {L}")
        self.claim("", f"invertible_over rational {L.shape} {L}", f"exists {self.witness(L.table.right_inverse())}")
        for i in range(len(rows)):
            clause = f"starts {n} {form} {L} {i} {list(degrees).index(i)} {degrees[i]}" if i in degrees else ""
            self.claim("", clause or f"zero_row {n} {form} {i}")

    # Bases

    def _basis(self, in_columns: bool) -> tuple[_Matrix, _Matrix]:
        N, L = (self.matrix(*item).turned(in_columns) for item in (("Basis", "basis"), ("Inverse", "inverse")))
        k = N.table.width
        self.claim(
            "The basis has an inverse, so it is independent and saturated.", f"equal {k} {k} {_product(L, N)} identity"
        )
        if self.variable:
            self._popov(_Matrix(N.table.T, "(transposed Basis)" if in_columns else "Basis"))
        return N, L

    def kernel_basis(self) -> None:
        side = self.given["side"]
        M = self.matrix("M", "matrix").turned(side == "right")
        N, L = self._basis(side == "right")
        sizes = f"{M.shape} {N.table.width}"
        words = f"The basis lies in the {side} kernel of M, and spans it."
        self.claim(words, f"equal {M.table.height} {N.table.width} {_product(M, N)} zeros")
        X, d = M.table.T.solve((Table.identity(M.table.width) - N.table @ L.table).T)
        lower = listing(written(fmpq_poly([c])) for c in d.coeffs()[:-1])
        flags = f"{str(self.ring != 'integer').lower()} {str(self.ring == 'polynomial').lower()}"
        opening = f"apply (kernel_ok {flags} {sizes} {M} {N} {L} {self.witness(X.T)} {lower}%F)"
        self.claim("", f"kernel_within {self.ring} {sizes} {M} {N} {L}", opening)

    def minimal_basis(self) -> None:
        M = self.define("M", self.read.matrix(self.given["matrix"], "matrix"))
        N, L = self._basis(True)
        words = "The basis and the columns of M span the same space over the fractions."
        self.claim(words, f"equal {M.shape} (product {N.table.width} {N} {_product(L, M)}) {M}")
        self.spans("", M, N)


CLAIMS = {
    "bezout identity": _Claim.bezout_identity,
    "matrix bezout identity": _Claim.matrix_bezout_identity,
    "factorization": _Claim.factorization,
    "smith form": _Claim.smith_form,
    "hermite form": _Claim.hermite_form,
    "popov form": _Claim.popov_form,
    "weak popov form": _Claim.weak_popov_form,
    "reduced form": _Claim.reduced_form,
    "kernel basis": _Claim.kernel_basis,
    "minimal basis": _Claim.minimal_basis,
}


def export(data: document.Document) -> str:
    found = _Claim(data)
    CLAIMS[data["claim"]](found)
    renamed = (
        [text.comment(f"s is the variable {text.label(found.variable)}.")] if found.variable not in (None, "s") else []
    )
    claim = "\n".join(
        [*renamed, *found.definitions, "", "Definition claim : Prop :=", text.conjunction(found.clauses) + "."]
    )
    steps = [*(f"split; [{proof}|]." for proof in found.proofs[:-1]), f"{found.proofs[-1]}."]
    proof = "\n".join(
        [*found.witnesses, "", "Theorem claim_holds : claim.", "Proof.", *(f"  {x}" for x in steps), "Qed."]
    )
    ring = {"integer": "ZZ", "rational": "QQ", "polynomial": "QQ[s]"}[found.ring]
    return text.assembled(
        f"The claim '{data['claim']}' over {ring}", [], "numbers formulas forms", "continuity", claim, proof
    )
