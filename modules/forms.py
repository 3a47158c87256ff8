"""The normal forms as recorded results."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from bezout.modules.abilities import checked_shifts
from bezout.modules.hermite import hermite
from bezout.modules.popov import popov, weak_popov
from bezout.modules.reduction import reduced, with_degrees
from bezout.modules.smith import smith
from bezout.modules.worksheet import mirrored
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.proofs.showing import as_text

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


@dataclass(frozen=True, repr=False)
class NormalForm(Result):
    """``left * matrix * right == form``, with unimodular ``left`` and ``right``.

    ``kind`` is "smith", "hermite", "popov", "weak popov" or "reduced". For all but the Smith form, ``row_wise`` says
    which multiplier does the work: ``left`` if it is true, and the other is the identity. ``shifts`` is a tuple for the
    Popov forms, and None for the others.
    """

    form: Matrix
    left: Matrix
    right: Matrix
    matrix: Matrix
    kind: str
    row_wise: bool = True
    shifts: tuple[int, ...] | None = None

    def __repr__(self) -> str:
        side = "" if self.kind == "smith" else "row-wise " if self.row_wise else "column-wise "
        name = self.kind if self.kind == "reduced" else self.kind.title().replace("Weak", "weak")
        shifted = f" with shifts {as_text(list(self.shifts))}" if self.shifts and any(self.shifts) else ""
        assumed = f"\nassuming {', '.join(map(str, self.assumptions))}" if self.assumptions else ""
        return f"{side}{name} form{shifted} over {self.form._ring}\n{self.form}{assumed}"


def checked_side(row_wise: object) -> bool:
    """A list of shifts in the place of ``row_wise`` must not pass for True."""
    if hasattr(row_wise, "__len__") or row_wise not in (True, False):
        raise InputError(f"row_wise must be True or False, not {row_wise!r}")
    return bool(row_wise)


def _one_sided(
    M: Matrix,
    on_rows: Callable[[Matrix], tuple[Matrix, Matrix]],
    kind: str,
    row_wise: bool,
    shifts: tuple[int, ...] | None = None,
) -> NormalForm:
    if row_wise is True or checked_side(row_wise):
        form, left = on_rows(M)
        return NormalForm(form, left, M._identity(M._ncols), M, kind, True, shifts)
    with mirrored():
        form, right = on_rows(M.transpose())
    return NormalForm(form.transpose(), M._identity(M.nrows()), right.transpose(), M, kind, False, shifts)


def shifts_for(M: Matrix, shifts: Sequence[int] | None, row_wise: bool) -> tuple[int, ...]:
    """A user's shifts on the entries of each row, or of each column."""
    count, each = (M._ncols, "column") if checked_side(row_wise) else (M.nrows(), "row")
    return checked_shifts(shifts, count, each)


@recorded("Smith form", "Kaplansky's theorem; Loiseau 2001, Theorem 3")
def smith_form(matrix: Matrix) -> NormalForm:
    return NormalForm(*smith(matrix), matrix, "smith")


@recorded("Hermite form", "Hermite's theorem over a Bézout domain")
def hermite_form(matrix: Matrix, row_wise: bool) -> NormalForm:
    return _one_sided(matrix, hermite, "hermite", row_wise)


@recorded("Popov form", "the Mulders-Storjohann algorithm")
def popov_form(matrix: Matrix, row_wise: bool, shifts: Sequence[int] | None) -> NormalForm:
    checked = shifts_for(matrix, shifts, row_wise)
    return _one_sided(matrix, lambda M: popov(M, checked), "popov", row_wise, checked)


@recorded("weak Popov form", "the Mulders-Storjohann algorithm")
def weak_popov_form(matrix: Matrix, row_wise: bool, shifts: Sequence[int] | None) -> NormalForm:
    checked = shifts_for(matrix, shifts, row_wise)
    return _one_sided(matrix, lambda M: weak_popov(M, checked), "weak popov", row_wise, checked)


@recorded("reduced form", "Loiseau 2001, Theorems 5 and 6")
def reduced_form(matrix: Matrix, row_wise: bool, degrees: Sequence[int] | None) -> NormalForm:
    def on_rows(M: Matrix) -> tuple[Matrix, Matrix]:
        form, left = reduced(M)
        return (form, left) if degrees is None else with_degrees(form, left, degrees, "row" if row_wise else "column")

    return _one_sided(matrix, on_rows, "reduced", row_wise)
