"""Whether the plant of a certificate is the user's. Both are read as functions of s, and compared exactly."""

from __future__ import annotations

import dataclasses
import itertools
import json
import re

from bezout.algorithms.realization.minimal import quadruple_of
from bezout.algorithms.realization.plants import matrices_of, realized
from bezout.algorithms.realization.transfer import over_one_field, read_transfer
from bezout.algorithms.systems.adapters import System, any_system, stated_system
from bezout.algorithms.systems.descriptors import companion, has_state_equations
from bezout.algorithms.systems.over_rings import RingSystem, as_ring_system
from bezout.algorithms.systems.plants import HigherOrderSystem, StateSpace
from bezout.certificates import own_rings
from bezout.certificates.decoding import Decoder
from bezout.certificates.encoding import ring_name
from bezout.modules.matrix import Matrix
from bezout.modules.words import shape_text
from bezout.proofs.assumptions import collect_assumptions, unheard
from bezout.proofs.certificate import Document
from bezout.proofs.checker import document
from bezout.proofs.checker.syntax import NAME, evaluate
from bezout.proofs.checker.verdict import ABOUT_A_PLANT, Verification
from bezout.proofs.errors import InputError, Undecided
from bezout.proofs.history import origin_of
from bezout.proofs.showing import shown
from bezout.rings.constants.words import has_constant_coefficients, is_written_with
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import TransferField
from bezout.rings.pseudo.words import ring_of
from bezout.rings.ring import Ring
from bezout.rings.words import parameters_of

Named = dict[str, Matrix]
_KEYS = ("coefficients", "A", "B", "C", "D", "G")
_OF_A_TRANSFER_MATRIX = ("coprime fraction", "smith-mcmillan form")
_OF_A_PAIR = ("characteristic polynomial", "reachability")
# These count in units of the delay, so another unit makes another claim.
_IN_UNITS = re.compile("(class|order) indices|^assignable|submodule|stable delays")


class _Differs(Exception):
    """The first difference."""


def _decoder(data: Document, *parts: object) -> Decoder:
    """One that reads only the definitions that these parts use. Those of a law can be long."""
    used, needed = set(re.findall(NAME, json.dumps([data.get("delay"), *parts], ensure_ascii=False))), []
    for definition in reversed(data["definitions"]):
        if used & set(definition.get("names") or [definition.get("name")]):
            needed.append(definition)
            used |= set(re.findall(NAME, json.dumps(definition, ensure_ascii=False)))
    return Decoder(data | {"definitions": needed[::-1], "assumptions": []})


def _stated(data: Document, part: str) -> Named:
    """The plant's matrices in a part of the file. Coefficients are named A0, A1, …"""
    given = {key: data[part][key] for key in _KEYS if key in data.get(part, {})}
    read = _decoder(data, given)
    field = TransferField(read.constant(data.get("delay", 1), "the delay"), read.parameters)
    listed = {f"A{k}": M for k, M in enumerate(document.listed(given.pop("coefficients", []), "coefficients"))}
    return {name: read.matrix(field, rows, name) for name, rows in (listed | given).items()}


def _named(system: System | RingSystem) -> Named:
    listed = enumerate(system.coefficients) if isinstance(system, HigherOrderSystem) else [("", system.A)]
    named = {f"A{k}": M for k, M in listed} | {"B": system.B, "C": system.C, "D": system.D}
    return {name: M for name, M in named.items() if M is not None}


def _text(x: Element) -> str:
    return shown(x) + (f" with z = exp(-({ring_of(x).delay()})*s)" if is_written_with(x, "z") else "")


def _are_equal(x: Element, y: Element) -> bool:
    if x.parent() is not y.parent():
        try:
            x, y = (M[0, 0] for M in over_one_field(*(Matrix(t.parent(), [[t]], 1) for t in (x, y))))
        except InputError:  # the delays have no common unit
            return False
    return x == y


def _compare(stated: Named, given: Named, delay: object) -> list[str]:
    for name, M in stated.items():
        if name not in given:
            raise _Differs(f"the certificate has {name}, and the plant has none")
        own, ring = given[name], given[name].base_ring()
        if not has_constant_coefficients(ring.one()):
            raise _Differs(f"the plant is over {ring}, and the certificate's is real or complex")
        if M.shape != own.shape:
            raise _Differs(f"{name} is {shape_text(M)} in the certificate, and {shape_text(own)} in the plant")
        field = TransferField(ring.delay() if hasattr(ring, "delay") else delay or 1, parameters_of(ring))
        for i, rows in enumerate(zip(M.rows(), own.change_ring(field).rows())):
            for j, (x, y) in enumerate(zip(*rows)):
                if not _are_equal(x, y):
                    raise _Differs(f"{name}[{i}, {j}] is {_text(x)} in the certificate, and {_text(y)} in the plant")
    return list(stated)


def _is_transfer_matrix(plant: object) -> bool:
    """A file with "G" loads as its minimal realization, and still means the transfer matrix."""
    origin = origin_of(plant)
    return stated_system(plant) is None or origin is not None and origin.step.operation == "minimal realization"


def _order(system: System) -> int:
    return system.B.nrows() * getattr(system, "order", 1)


def _compare_transfer(G: Matrix, plant: object, is_internal: bool) -> list[str]:
    """A claim of internal stability for G says nothing of modes that G does not show."""
    compared = _compare({"G": G}, {"G": read_transfer(plant)}, None)
    if is_internal and not _is_transfer_matrix(plant):
        states, least = _order(any_system(plant)), _order(realized(read_transfer(plant)))
        if states > least:
            raise _Differs(f"the plant has {states} states, and the certificate's transfer matrix shows only {least}")
    return compared


def _compare_states(data: Document, stated: Named, plant: object) -> list[str]:
    system = any_system(plant)
    delay, is_model = getattr(system, "delay", None), isinstance(system, HigherOrderSystem)
    model = stated if "A0" in stated else _stated(data, "model")
    coefficients = [M for name, M in model.items() if name.startswith("A")]
    if model and isinstance(system, HigherOrderSystem):
        if len(coefficients) != system.order + 1:
            raise _Differs(f"the order is {len(coefficients) - 1} in the certificate, and {system.order} in the plant")
        compared = _compare({k: M for k, M in model.items() if k != "C" or model is stated}, _named(system), delay)
        if model is stated:
            return compared
    elif model is stated and len(coefficients) == 2 and coefficients[1] == coefficients[1] ** 0:
        stated = {"A": -coefficients[0]} | {name: stated[name] for name in "BC" if name in stated}
    elif model is stated:
        unit = ring_of(coefficients[0].base_ring().one()).delay()
        solved = _named(companion(HigherOrderSystem(coefficients, stated.get("B"), stated.get("C"), unit)))
        field = coefficients[0].base_ring()
        stated = {name: solved[name].change_ring(field) for name in "ABC" if name == "A" or name in stated}
    if isinstance(system, HigherOrderSystem):
        if not has_state_equations(system):
            raise _Differs("the plant cannot be solved for its highest derivative, and the certificate's can")
        system = companion(system)
    given = _named(system)
    if "D" in stated:
        given = (
            quadruple_of(system) if isinstance(system, StateSpace) and not is_model else matrices_of(plant)
        )._asdict()
    if "C" not in given and re.search("subspace|decoupling", data["claim"]):  # then C was an argument of its own
        stated = {name: M for name, M in stated.items() if name != "C"}
    if "decoupling" in data["claim"] and given.get("D"):
        raise _Differs("the plant has a direct term D, and the certificate's output is y = C x")
    compared = _compare(stated, given, delay)
    own = ring_of(stated["A"].base_ring().one()).delay() if "delay" in data and "A" in stated else None
    if _IN_UNITS.search(data["claim"]) and own and delay and own != delay:
        raise _Differs(f"the claim counts delays in units of {own}, and the plant in units of {delay}")
    return [*dict.fromkeys([*model, *compared[1:]])] if model and is_model else compared


class _Plain:
    """The parser's arithmetic for formulas that hold numbers and a ring's own variables."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring

    def power(self, base: Element, exponent: int) -> Element:
        return base**exponent

    def number(self, numerator: int, denominator: int = 1) -> Element:
        return self.ring(numerator) / denominator

    def named(self, name: str) -> Element:
        if name not in self.ring.names():
            raise Undecided(f"over {self.ring}, formulas are compared only without constants such as {shown(name)}")
        return self.ring(name)

    def call(self, function: str, argument: Element) -> Element:
        return self.named(function)

    def sum(self, terms: list[Element]) -> Element:
        return sum(terms, self.ring.zero())


def _compare_in_ring(data: Document, plant: object) -> list[str]:
    """For a certificate that names its ring or field, which must be the plant's."""
    stated = {key: M for key, M in data["inputs"].items() if key in _KEYS}
    stated |= {f"A{k}": M for k, M in enumerate(stated.pop("coefficients", ()))}
    if "G" in stated:
        given = {"G": read_transfer(plant)}
    else:
        system = as_ring_system(plant) or any_system(plant)
        given = _named(companion(system) if isinstance(system, HigherOrderSystem) and "A" in stated else system)
        if "A0" in stated and "A" in given:
            given |= {"A0": -given["A"], "A1": given.pop("A") ** 0}
        if "A0" in stated and {k for k in given if k[0] == "A"} != {k for k in stated if k[0] == "A"}:
            raise _Differs("the certificate's system has another order")
    ring, is_own = next(iter(given.values())).base_ring(), isinstance(data["ring"], dict)
    name = ring_name(ring) if own_rings.is_known(ring) else str(ring)
    name = name.removesuffix("(s)") + "[s]" if data["claim"] not in _OF_A_PAIR else name
    if name != (data["ring"]["own"] if is_own else data["ring"]):
        raise _Differs(f"the plant is over {ring}, and the certificate's is not")
    for key, M in stated.items():
        rows, width = document.table(M, key)
        if key not in given or given[key].shape != (len(rows), width):
            raise _Differs(f"the plant has no {key} of the certificate's shape")
        for i, j in itertools.product(range(len(rows)), range(width)):
            x = (
                ring.element(own_rings.read(ring, [], rows[i][j], key))
                if is_own
                else evaluate(rows[i][j], _Plain(ring), key)
            )
            if x != given[key][i, j]:
                raise _Differs(
                    f"{key}[{i}, {j}] is {shown(x)} in the certificate, and {shown(given[key][i, j])} in the plant"
                )
    return list(stated)


def _compared(data: Document, plant: object) -> list[str]:
    """The names of the matrices that are the same in both."""
    if "ring" in data:
        return _compare_in_ring(data, plant)
    if isinstance(plant, RingSystem):
        raise _Differs(f"the plant is over {plant.A.base_ring()}, and the certificate's is real or complex")
    stated, is_loop = _stated(data, "inputs"), data["claim"] == "output feedback"
    if "G" in stated:
        return _compare_transfer(stated["G"], plant, is_loop)
    if is_loop and _is_transfer_matrix(plant):
        A, B, C, D = (stated[name] for name in "ABCD")
        return _compare_transfer(C * (A**0 * A.base_ring()("s") - A).inverse() * B + D, plant, False)
    return _compare_states(data, stated, plant)


def about(plant: object, data: Document, found: Verification) -> Verification:
    """The checker's verdict, with one more step: that the claim is about this plant."""
    inputs = data["inputs"] if isinstance(data["inputs"], dict) else {}
    claim, ring = data["claim"], data.get("ring")
    if claim in _OF_A_TRANSFER_MATRIX and re.fullmatch(r"E|.*\[s\]", str(ring)) and "matrix" in inputs:
        data = data | {"inputs": (inputs := {"G": inputs["matrix"]})}
        if ring in ("E", "QQ[s]", "K[s]"):
            del data["ring"]
    elif claim not in ABOUT_A_PLANT and not (claim in _OF_A_PAIR and "B" in inputs):
        raise InputError(f"its claim, {data['claim']!r}, is not about a plant, so there is none to compare")
    if found.status == "false":
        return found
    try:
        with unheard(), collect_assumptions() as assumed:
            compared = _compared(document.outline(data), plant)
        if evidence := [x for x in assumed if x.kind == "numerical"]:
            raise Undecided(str(evidence[0]))
    except _Differs as difference:
        statement, failure = f"this holds for the given plant: {found.statement}", f"the plants differ: {difference}"
        return dataclasses.replace(found, status="false", statement=statement, failure=failure)
    except Undecided as doubt:
        return dataclasses.replace(found, status="undecided", failure=f"the plants are not proved the same: {doubt}")
    step = f"the claim is about the given plant: it has the same {', '.join(compared)}"
    return dataclasses.replace(found, steps=(*found.steps, step))
