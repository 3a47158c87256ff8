"""The elementary operations behind a recorded step, found on request by running the generic algorithm again."""

from __future__ import annotations

import inspect
from collections.abc import Callable

from bezout.modules import forms
from bezout.modules.dispatch import generic_only
from bezout.modules.hermite import hermite
from bezout.modules.matrix import Matrix
from bezout.modules.worksheet import Operation, Worksheet, listing_operations
from bezout.proofs.assumptions import unheard
from bezout.proofs.errors import Undecided
from bezout.proofs.history import Step
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.interpolation import interpolants_in
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.ring import Ring

_FORMS: dict[str, Callable[..., forms.NormalForm]] = {
    "smith": forms.smith_form,
    "popov": forms.popov_form,
    "weak popov": forms.weak_popov_form,
    "reduced": forms.reduced_form,
}


class _Swollen(Exception):
    """The generic algorithm was about to define constants from other constants."""


class _Shallow(PseudopolynomialRing):
    """ℰ, without the gcds of elements that hold the constants of an earlier Bézout identity."""

    def raw_gcd(self, a: Formula, b: Formula) -> Formula:
        if interpolants_in(a) or interpolants_in(b):
            raise _Swollen
        return super().raw_gcd(a, b)


def _moved(M: Matrix, ring: Ring) -> Matrix:
    return Matrix(ring, ([ring.element(x._raw) for x in row] for row in M.rows()), M.ncols())


def _generic(to_form: Callable[[Matrix], Matrix], M: Matrix) -> tuple[Matrix, list[Operation]]:
    """The form that a matrix reaches without the fast methods, and the operations on the way."""
    ring = M.base_ring()
    inner = _Shallow(ring.delay(), ring._parameters()) if type(ring) is PseudopolynomialRing else ring
    with generic_only(), listing_operations() as listed:
        form = to_form(_moved(M, inner))
    restored = (op._replace(coefficients=tuple(ring.element(c._raw) for c in op.coefficients)) for op in listed)
    return _moved(form, ring), list(restored)


def _hermite(M: Matrix) -> Matrix:
    return hermite(M)[0]


def _on(side: str, operations: list[Operation]) -> list[Operation]:
    return [operation._replace(side=side) for operation in operations]


def _inverse(operation: Operation) -> Operation:
    given = operation.coefficients
    if operation.kind == "block":
        given = (given[3], -given[1], -given[2], given[0])
    elif operation.kind != "swap":
        given = (-given[0] if operation.kind == "add" else 1 / given[0],)
    return operation._replace(coefficients=given)


def _factored(U: Matrix) -> list[Operation]:
    """Row operations that act as the unimodular U does: the inverses of those that take U to the identity."""
    return [_inverse(operation) for operation in reversed(_generic(_hermite, U)[1])]


def _through_spare_rows(U: Matrix) -> list[Operation]:
    """The same without a gcd, by Whitehead's lemma: (x, 0) becomes (x, Ux), then (0, Ux), and then (Ux, 0)."""
    n = U.nrows()
    if U._identity(n) == U:
        return []
    spare = tuple(range(n, 2 * n))
    operations = [Operation("append", "row", spare, ())]
    for X, targets, sources in (U, spare, range(n)), (-U.inverse(), range(n), spare):
        for i, row in zip(targets, X.rows()):
            operations += [Operation("add", "row", (i, j), (c,)) for j, c in zip(sources, row) if c]
    operations += [Operation("swap", "row", pair, ()) for pair in enumerate(spare)]
    return [*operations, Operation("drop", "row", spare, ())]


def _to_hermite(M: Matrix, form: Matrix) -> list[Operation]:
    """Over ℰ, two methods agree on the pivots and may leave different entries above them."""
    reached, listed = _generic(_hermite, M)
    pivots = [next(j for j, x in enumerate(row) if x) for row in form.rows() if any(row)]
    with listing_operations() as last:
        sheet = Worksheet(reached, multipliers=False)
        for k, j in enumerate(pivots):
            for i in range(k):
                sheet.add(i, k, (form[i, j] - M._ring.element(sheet.rows[i][j]))._exact(form[k, j])._raw)
    return listed + last


def _by_the_generic_algorithm(step: Step, found: forms.NormalForm) -> list[Operation] | None:
    """None if it reaches another form, as it may where the form is not unique."""
    start, first, side = found.matrix, [], "row" if found.row_wise else "column"

    def in_rows(X: Matrix) -> Matrix:
        return X if found.row_wise else X.transpose()

    M = in_rows(start)
    if found.kind == "hermite":
        return _on(side, _to_hermite(M, in_rows(found.form)))
    if found.kind == "reduced" and isinstance(M._ring, PseudopolynomialRing) and M.rank() < sum(map(any, M.rows())):
        start = in_rows(_hermite(M))  # as the reduction does, to remove dependent lines
        first = _on(side, _to_hermite(M, in_rows(start)))
    again, listed = _generic(lambda X: inspect.unwrap(_FORMS[found.kind])(**step.inputs | {"matrix": X}).form, start)
    return first + listed if again == found.form else None


def _of_form(step: Step, found: forms.NormalForm) -> list[Operation]:
    try:
        if (listed := _by_the_generic_algorithm(step, found)) is not None:
            return listed
        return _factored(found.left) + _on("column", _factored(found.right.transpose()))
    except (Undecided, _Swollen):
        return _through_spare_rows(found.left) + _on("column", _through_spare_rows(found.right.transpose()))


def elementary_operations(step: Step) -> tuple[Matrix, list[Operation]] | None:
    """A matrix, and the operations that take it to the step's form. A gcd is the form of the column (a, b)."""
    result = step.outputs.get("result")
    with unheard():
        if isinstance(result, forms.NormalForm) and "matrix" in step.inputs:
            return result.matrix, _of_form(step, result)
        if step.operation == "extended gcd":
            a, b = step.inputs.values()
            column = Matrix(a.parent(), [[a], [b]], 1)
            with generic_only(), listing_operations() as listed:
                hermite(column)
            return column, listed
    return None
