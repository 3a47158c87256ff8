"""``bezout assign``: the feedback law for a plant file."""

from __future__ import annotations

import argparse
import json
from typing import Any

import bezout
from bezout.algorithms.assignment.law import FeedbackLaw
from bezout.algorithms.design.stabilizer import StabilizingLaw
from bezout.commands.fragility import fragility
from bezout.commands.outputs import require_distinct, require_writable
from bezout.proofs.errors import InputError
from bezout.reports.findings import text_rows, texts
from bezout.rings.text.kernel_forms import Text
from bezout.rings.text.symbolic_forms import Symbolic
from bezout.rings.text.words import check_digits

_ADVICE = "This law is fragile. --decay=RATE, in place of the poles, moves only the roots right of -RATE."


def add_target_options(parser: argparse.ArgumentParser) -> None:
    target = parser.add_mutually_exclusive_group()
    target.add_argument("--poles", metavar="LIST", help="one for each state, as in --poles=-1,-2+3j,-2-3j")
    target.add_argument("--invariant-factors", metavar="LIST", help='each dividing the next, as in "s+1,(s+1)^2"')
    parser.add_argument(
        "--decay",
        metavar="RATE",
        help="move only the roots with Re s >= -RATE; --poles is then optional, and has one for each of those",
    )
    parser.add_argument("--shortest", action="store_true", help="prefer a short memory to a law without integrals")
    parser.add_argument(
        "--prefer",
        choices=("robust", "small"),
        default="robust",
        help="with several inputs: a low sensitivity peak (default), or short and small gains",
    )


def design(plant: Any, arguments: argparse.Namespace) -> Any:
    """The law that the options ask for, or None if they ask for none."""
    if arguments.decay is not None:
        if arguments.invariant_factors is not None or arguments.shortest or arguments.prefer != "robust":
            raise InputError("--decay goes with --poles alone, not with --invariant-factors, --shortest or --prefer")
        return bezout.stabilize(plant, arguments.decay, arguments.poles)
    options = {"shortest": arguments.shortest, "prefer": arguments.prefer}
    if arguments.poles is not None:
        return bezout.assign_spectrum(plant, arguments.poles, **options)
    if arguments.invariant_factors is not None:
        return bezout.assign_invariant_factors(plant, arguments.invariant_factors, **options)
    return None


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", help="a plant file")
    add_target_options(parser)
    parser.add_argument(
        "--digits", type=int, metavar="N", help="correct digits (default 6, or more if the loop needs them)"
    )
    parser.add_argument("--latex", action="store_true", help="print the law in LaTeX")
    parser.add_argument("--certificate", metavar="FILE", help="write a certificate for `bezout verify`")
    parser.add_argument("--save", metavar="FILE", help="write the exact law, for `bezout.load`")


def _terms(law: FeedbackLaw, style: Text) -> list[dict[str, Any]]:
    """The time domain, term by term. Inputs and states count from 1."""
    terms = []
    for signal, M in (("x", law.F), ("u", law.H)):
        for i, row in enumerate(M.rows(), 1):
            for j, entry in enumerate(row, 1):
                operator = entry.time_domain()  # type: ignore[attr-defined]
                place = {"input": i, "signal": signal, "index": j}
                for point in operator.points:
                    terms.append(
                        place | {"delay": style.time(point.delay._raw), "gain": style.constant(point.gain._raw)}
                    )
                for piece in operator.pieces:
                    kernel = style.kernel(piece)
                    limits = {"start": style.time(piece.start._raw), "end": style.time(piece.end._raw)}
                    terms += [place | limits | {"kernel": kernel}] * (kernel != "0")
    return terms


def _report(law: Any, digits: int | None) -> dict[str, Any]:
    factors = law.invariant_factors
    report = {
        "format_version": 1,
        "characteristic": str(law.characteristic),
        "invariant_factors": None if factors is None else texts(factors),
        "assumptions": texts(law.assumptions),
        "F": text_rows(law.F),
    }
    if isinstance(law, FeedbackLaw):
        report |= {"H": text_rows(law.H), "delay": str(law.plant.delay), "memory": str(law.memory)}
        style = Symbolic(law._digits(digits), law.plant.parameters, abbreviates=False)
        style.closed_forms, style.tau = False, "t"
        report |= {"exponentials": law.exponentials, "terms": _terms(law, style)}
        if style.definitions:
            report["definitions"] = [line[len("where ") :] for line in style.definition_lines()]
    if isinstance(law, StabilizingLaw):
        roots = {"moved": law.moved, "poles": law.poles}
        report |= {name: [[x.real, x.imag] for x in map(complex, listed)] for name, listed in roots.items()}
        report["decay"] = str(law.decay)
    return report


def run(arguments: argparse.Namespace) -> int:
    if arguments.poles is arguments.invariant_factors is arguments.decay is None:
        raise InputError("one of the arguments --poles --invariant-factors --decay is required")
    if arguments.digits is not None:
        check_digits(arguments.digits)
    require_distinct(plant=arguments.plant, certificate=arguments.certificate, law=arguments.save)
    require_writable(arguments.certificate, arguments.save)
    law = design(bezout.load(arguments.plant), arguments)
    options = {} if arguments.digits is None else {"digits": arguments.digits}
    latex = law.latex(**options) if arguments.latex else None
    if arguments.json:
        output = json.dumps(
            _report(law, arguments.digits) | fragility(law).report() | ({"latex": latex} if latex else {}), indent=2
        )
    else:
        output = latex or f"{law.text(**options)}\n\n{fragility(law).text(_ADVICE * (arguments.decay is None))}"
    certificate = None if arguments.certificate is None else law.certificate()
    if arguments.save is not None:
        law.save(arguments.save)
    if certificate is not None:
        certificate.save(arguments.certificate)
    print(output)
    return 0
