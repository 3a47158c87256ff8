"""Coq's syntax, and the layout of a file. No text of a certificate is copied: all is printed from parsed values."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from importlib import resources

from flint import fmpq, fmpz

from bezout.proofs.errors import InputError

# Each part of the prelude uses only earlier ones. Its definitions for the reader stand above the marker.
_PARTS = (
    "numbers formulas continuity forms exponential constants matrices roots transforms laws boxes zeros isolation "
    "stability conjugates"
)
_MARKER = "(* Lemmas *)\n"
_TERMS_IN_A_GROUP = 40  # Coq's parser and type checker recurse on the length of a sum


class Refused(InputError):
    """The certificate holds something that cannot be exported, which the message names."""


def times(coefficient: fmpq, factors: str, number: str = "") -> str:
    """A term of a sum. ``number`` may spell the size of the coefficient."""
    size = number or str(abs(coefficient))
    return "-" * (coefficient < 0) + (size if not factors else factors if size == "1" else f"{size}*{factors}")


def signed_sum(terms: Sequence[str]) -> str:
    if len(terms) > _TERMS_IN_A_GROUP:
        starts = range(0, len(terms), _TERMS_IN_A_GROUP)
        return signed_sum([f"({signed_sum(terms[k : k + _TERMS_IN_A_GROUP])})" for k in starts])
    return "".join([*terms[:1], *(f" - {x[1:]}" if x[0] == "-" else f" + {x}" for x in terms[1:])]) or "0"


def power(base: str, exponent: int) -> str:
    return "" if exponent == 0 else grouped(base) + f"^{exponent}" * (exponent > 1)


def grouped(term: str) -> str:
    return term if re.fullmatch(r"[$\w]+", term) else f"({term})"


def decimal(x: fmpq) -> str:
    """A number of Coq's type Q, as a decimal if it is one."""
    places = next((k for k in range(x.q.bit_length()) if fmpz(10) ** k % x.q == 0), None)
    if places is None:
        return f"({x.p} # {x.q})"
    digits = str(abs(x) * fmpz(10) ** places).rjust(places + 1, "0")
    size = f"{digits[:-places]}.{digits[-places:]}" if places else digits
    return f"(-{size})" if x < 0 else size


def substituted(term: str, images: Mapping[int, str]) -> str:
    return re.sub(r"[$]([0-9]+)", lambda found: images.get(int(found[1]), found[0]), term)


def listing(items: Iterable[object]) -> str:
    return f"[{'; '.join(map(str, items))}]"


def table(rows: Iterable[Iterable[str]], indent: int = 4) -> str:
    margin = "\n" + " " * indent
    return f"{margin}[" + f";{margin} ".join(map(listing, rows)) + "]"


def label(name: str) -> str:
    """A user's name, fit for a comment: any character but ASCII letters, digits and _ becomes its code point."""
    return re.sub(r"[^A-Za-z0-9_]", lambda found: f"<U+{ord(found[0]):04X}>", name)


def comment(words: str, indent: int = 0) -> str:
    margin = " " * indent
    return textwrap.fill(f"{words} *)", 116, initial_indent=f"{margin}(* ", subsequent_indent=f"{margin}   ")


def conjunction(clauses: Sequence[tuple[str, str]]) -> str:
    """Each clause follows the comment that puts it in words, if it has one."""
    return " /\\\n".join(f"{comment(words, 2)}\n" * bool(words) + f"  {clause}" for words, clause in clauses)


def assembled(title: str, omitted: Sequence[str], shown: str, hidden: str, claim: str, proof: str) -> str:
    """The whole file. The claim is stated with the definitions of the parts ``shown``; those ``hidden`` only prove."""
    definitions, lemmas = [], []
    for name in (name for name in _PARTS.split() if name in f"{shown} {hidden}".split()):
        source = (resources.files(__package__) / "prelude" / f"{name}.v").read_text(encoding="ascii")
        above, below = source.split(_MARKER)
        definitions.append(above if name in shown.split() else "")
        lemmas.append(below if name in shown.split() else above + below)
    libraries = (
        "libraries Coquelicot, Bignums and Interval"
        if "boxes" in shown + hidden
        else "libraries Coquelicot and Bignums"
    )
    head = [
        comment(f"{title}. Written by bezout; check it with coqc, which needs the {libraries}."),
        comment(
            "Read parts 1 and 2: the definitions, and the claim. Parts 3 and 4 prove it, and Coq checks them. "
            "At the end it lists the axioms used, which are those of its own libraries."
        ),
        *(comment(f"Left out of the claim: {words}.") for words in omitted),
    ]
    sections = [
        "\n".join(head),
        "(* ===== 1. Definitions ===== *)",
        "".join(definitions).rstrip(),
        "(* ===== 2. The claim ===== *)",
        claim,
        "(* ===== 3. Lemmas ===== *)",
        "\n".join(lemmas).rstrip(),
        "(* ===== 4. The proof ===== *)",
        proof,
        "Print Assumptions claim_holds.\n",
    ]
    return "\n\n".join(sections)
