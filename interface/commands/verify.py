"""``bezout verify FILE``. Exit status: 0 proved, 1 false or not PLANT's, 2 a bad file, 3 not proved."""

from __future__ import annotations

import argparse
import dataclasses
import json
import sys

from bezout.certificates.certificate import refusing, verify
from bezout.commands.outputs import require_distinct, require_writable
from bezout.modules.matrix import Matrix
from bezout.proofs.checker import document
from bezout.proofs.checker.verdict import Verification
from bezout.proofs.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a certificate or a saved law")
    parser.add_argument("--plant", metavar="PLANT", help="a plant file; exit with 1 unless the claim is about it")
    parser.add_argument("--coq", metavar="OUT.v", help="write the claim and its proof for coqc, unless it is false")


def _plant(path: str) -> object:
    from bezout.algorithms.systems.adapters import System
    from bezout.files.plants import load

    if not isinstance(plant := load(path), System | Matrix):
        raise InputError(f"{path} holds no plant, but a {type(plant).__name__}")
    return plant


def _export(file: str, path: str, plant: object) -> Verification:
    from bezout.certificates import coq

    require_distinct(certificate=file, theorem=path)
    require_writable(path)
    with refusing(f"cannot check {file}"):
        data = document.outline(document.read_file(file))
    verification = verify(data, plant=plant)
    if verification.failure:
        print(f"bezout: {path} is not written", file=sys.stderr)
    else:
        coq.write(data, path, verification)
    return verification


def run(arguments: argparse.Namespace) -> int:
    plant = None if arguments.plant is None else _plant(arguments.plant)
    if arguments.coq is None:
        verification = verify(arguments.file, plant=plant)
    else:
        require_distinct(plant=arguments.plant, theorem=arguments.coq)
        verification = _export(arguments.file, arguments.coq, plant)
    fields = {"format_version": 1} | dataclasses.asdict(verification)
    print(json.dumps(fields, indent=2) if arguments.json else verification)
    return verification.exit_status
