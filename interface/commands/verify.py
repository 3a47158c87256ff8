"""``bezout verify FILE``. Exit status: 0 proved, 1 false, 2 a bad file, 3 undecided or on numerical evidence."""

from __future__ import annotations

import argparse
import dataclasses
import json
import sys

from bezout.certificates.certificate import refusing, verify
from bezout.proofs.checker import document
from bezout.proofs.checker.verdict import Verification


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a certificate or a saved law")
    parser.add_argument("--coq", metavar="OUT.v", help="write the claim and its proof for coqc, unless it is false")


def _export(file: str, path: str) -> Verification:
    from bezout.certificates import coq
    from bezout.commands.assign import require_distinct, require_writable

    require_distinct(certificate=file, theorem=path)
    require_writable(path)
    with refusing(f"cannot check {file}"):
        data = document.outline(document.read_file(file))
    verification = verify(data)
    if verification.failure:
        print(f"bezout: {path} is not written", file=sys.stderr)
    else:
        coq.write(data, path, verification)
    return verification


def run(arguments: argparse.Namespace) -> int:
    verification = verify(arguments.file) if arguments.coq is None else _export(arguments.file, arguments.coq)
    fields = {"format_version": 1} | dataclasses.asdict(verification)
    print(json.dumps(fields, indent=2) if arguments.json else verification)
    return verification.exit_status
