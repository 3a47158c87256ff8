"""Law files: a law's certificate under another format name, with notes that complete the plant."""

from __future__ import annotations

import json

from bezout.algorithms.assignment.assign import pair_of
from bezout.algorithms.assignment.checks import flaw
from bezout.algorithms.assignment.conditions import assume_law_holds
from bezout.algorithms.assignment.law import FeedbackLaw, Observer
from bezout.algorithms.coefficients.recursive_law import RecursiveLaw
from bezout.algorithms.delay_free.companion import first_order
from bezout.algorithms.delay_free.placement import Placement
from bezout.algorithms.design.controller import OutputFeedback
from bezout.algorithms.design.stabilizer import dual_plant, observer_of
from bezout.algorithms.parameters.checks import recursive_flaw, static_flaw
from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, StateSpace, pseudopolynomials
from bezout.certificates import controllers, defined, stabilization
from bezout.certificates.certificate import refusing
from bezout.certificates.decoding import Decoder
from bezout.certificates.writers import quietly
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.proofs.certificate import Document, file_content, with_long_integers_as_text
from bezout.proofs.checker import document
from bezout.proofs.checker.errors import BadFile, clipped
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.storage import write_whole
from bezout.rings.constants.field import smallest_field
from bezout.rings.element import Element
from bezout.rings.formulas.decide import assume_nonzero
from bezout.rings.pseudo.ring import TransferField
from bezout.rings.pseudo.zeros import pole
from bezout.rings.ring import Ring

Law = FeedbackLaw | Observer | RecursiveLaw | Placement | OutputFeedback
_CLAIMS = ("feedback law", "observer", "stabilization", "stable observer", "recursive feedback", "static feedback")
_DEFINED = ("defined law", "defined observer")


def save(law: object, path: str) -> None:
    if not isinstance(law, Law):
        raise InputError(
            f"only laws, observers, controllers, matrices and elements are saved, not a {type(law).__name__}: "
            "save its parts, or its .certificate()"
        )
    plant = law.system if isinstance(law, Placement) else law.plant
    notes: Document = {"B": law.plant.B} if isinstance(law, Observer) else {"C": getattr(plant, "C", None)}
    notes["D"] = getattr(plant, "D", None) or None
    if isinstance(law, OutputFeedback):
        notes = {name: getattr(law, name) for name in controllers.PEAKS}
    data: Document = quietly(law, notes=notes) | {"format": document.LAW}
    if "ring" in data:
        raise InputError(f"a plant needs real or complex data to be saved, and this is over {data['ring'][:-3]}")
    description = json.loads(
        json.dumps(with_long_integers_as_text(dict(getattr(plant, "description", {}))), default=str, skipkeys=True)
    )
    words = {"method": getattr(getattr(law, "dual", law), "method", ""), "description": description}
    data["notes"] = data.get("notes", {}) | {key: value for key, value in words.items() if value}
    write_whole(path, file_content({key: value for key, value in data.items() if value}))


def _require(holds: object, failure: str | None) -> None:
    if not holds:
        raise InputError(f"the law does not hold: {failure}")


class _LawFile:
    def __init__(self, data: Document) -> None:
        self.data, self.read = data, Decoder(data)
        self.notes = document.keyed(data.get("notes", {}), "notes", "", "B C D method description")
        self.extras = {"parameters": self.read.parameters, "description": self.notes.get("description", {})}
        self.method = self.notes.get("method", "")
        if not isinstance(self.method, str) or not isinstance(self.extras["description"], dict):
            raise BadFile("in the notes, the method must be text and the description an object")
        if "ring" in data or ("delay" in data) == (data["claim"] == "static feedback"):
            raise BadFile('a law takes no "ring", and has a "delay" unless it is a static feedback')

    def part(self, name: str, required: str, optional: str = "") -> Document:
        return document.keyed(self.data[name], name, required, optional)

    def delay_system(self, given: Document) -> DelaySystem:
        delay = self.read.constant(self.data["delay"], "the delay")
        field = TransferField(delay, self.read.parameters)
        A, B, C, D = (self.read.matrix(field, given[name], name) if name in given else None for name in "ABCD")
        return DelaySystem(A, B, C, delay, D=D, **self.extras)

    def factors(self, ring: Ring, result: Document) -> tuple[Element, ...] | None:
        if "invariant_factors" not in result:
            return None
        listed = document.listed(result["invariant_factors"], "invariant_factors")
        return tuple(self.read.element(ring, x, "an invariant factor") for x in listed)

    def proved(self, plant: DelaySystem, F: Matrix, H: Matrix, result: Document) -> FeedbackLaw:
        ring, n, m = pseudopolynomials(plant), plant.nstates, plant.ninputs
        target, factors = (
            self.read.element(ring, result["characteristic"], "characteristic"),
            self.factors(ring, result),
        )
        U, V = (
            self.read.matrix(ring, self.part("witnesses", "U V")[x], x) if self.data["witnesses"] else None
            for x in "UV"
        )
        _require((F.shape, H.shape) == ((m, n), (m, m)), "the shapes of the gains do not fit the plant")
        _require(U is None or V is None or U.shape == V.shape == (n + m, n + m), "U and V do not fit the plant")
        for x in factors or ():
            is_member = not x._raw.divides_by(1) and pole(x._raw, ring._delay) is None
            _require(is_member and x and x.unit_part().is_one(), "an invariant factor is not a monic element of ℰ")
        if factors is not None:
            _require(
                len(factors) <= n + m and all(map(Element.divides, factors, factors[1:])), "the factors are no chain"
            )
        law = FeedbackLaw(plant, F, H, target, factors, self.method, None if U is None or V is None else (U, V))
        with unheard():
            found = flaw(law)
        _require(found is None, found)
        assume_law_holds(law)
        return law

    def feedback_law(self) -> FeedbackLaw:
        plant = self.delay_system(self.notes | self.part("inputs", "A B"))
        result = self.part("result", "F H characteristic", "invariant_factors")
        F, H = (self.read.matrix(pseudopolynomials(plant), result[name], name) for name in "FH")
        return self.proved(plant, F, H, result)

    def observer(self) -> Observer:
        given = document.keyed(self.notes, "notes", "B", "D method description") | self.part("inputs", "A C")
        plant, result = self.delay_system(given), self.part("result", "L H characteristic")
        assert plant.C is not None
        L, H = (self.read.matrix(pseudopolynomials(plant), result[name], name) for name in "LH")
        dual = DelaySystem(plant.A.transpose(), plant.C.transpose(), delay=plant.delay, parameters=plant.parameters)
        law = self.proved(dual, L.transpose(), H.transpose(), result)
        return Observer(plant, L, H, law.characteristic, law)

    def _defined(self, plant: DelaySystem) -> FeedbackLaw:
        ring, result = pseudopolynomials(plant), self.part("result", "loop characteristic", "invariant_factors value")
        document.keyed(self.data["witnesses"], "witnesses", "")
        factors = self.factors(ring, result) or [self.read.element(ring, result["characteristic"], "characteristic")]
        return self.proved(plant, *defined.gains(pair_of(plant), result, factors, self.read), result)

    def defined_law(self) -> FeedbackLaw:
        return self._defined(self.delay_system(self.notes | self.part("inputs", "A B")))

    def defined_observer(self) -> Observer:
        plant = self.delay_system(self.notes | self.part("inputs", "A C"))
        law = self._defined(dual_plant(plant))
        return Observer(plant, law.F.transpose(), law.H.transpose(), law.characteristic, law)

    def stabilization(self) -> FeedbackLaw:
        plant = self.delay_system(self.notes | self.part("inputs", "A B decay"))
        return stabilization.rebuilt(plant, self.data, self.read)

    def stable_observer(self) -> Observer:
        plant = self.delay_system(self.notes | self.part("inputs", "A C decay"))
        return observer_of(plant, stabilization.rebuilt(dual_plant(plant), self.data, self.read))

    def recursive_feedback(self) -> RecursiveLaw:
        plant = self.delay_system(self.notes | self.part("inputs", "A B"))
        result, ring = self.part("result", "F characteristic"), pseudopolynomials(plant)
        F = self.read.matrix(self.read.constants["z"].fraction_field(), result["F"], "F")
        target = self.read.element(ring, result["characteristic"], "characteristic")
        _require(F.shape == plant.B.shape[::-1], "the shape of F does not fit the plant")
        entries = [x for row in F.rows() for x in row]
        found = recursive_flaw(RecursiveLaw(plant, F, target))
        _require(found is None, found)
        field = smallest_field(ring.fraction_field()(x)._raw for x in (*entries, *map(ring, plant.parameters)))
        return RecursiveLaw(plant, F.change_ring(field["z"].fraction_field()), target)

    def static_feedback(self) -> Placement:
        read, is_first_order = self.read, isinstance(self.data["inputs"], dict) and "A" in self.data["inputs"]
        given = self.notes | self.part("inputs", "A B" if is_first_order else "coefficients B")
        result = self.part("result", "F characteristic", "invariant_factors")
        A, B, C, D = (read.matrix(read.constants, given[name], name) if name in given else None for name in "ABCD")
        listed = [
            read.matrix(read.constants, M, "coefficients")
            for M in document.listed(given.get("coefficients", []), "coefficients")
        ]
        extras: Document = self.extras | {"D": D}
        system = StateSpace(A, B, C, **extras) if is_first_order else HigherOrderSystem(listed, B, C, **extras)
        pair, F = first_order(system), read.matrix(read.constants, result["F"], "F")
        _require(F.shape == pair.B.shape[::-1], "the shape of F does not fit the plant")
        entries = [x._raw for M in (F, pair.A.change_ring(read.constants)) for row in M.rows() for x in row]
        field = smallest_field([*entries, read.formula(result["characteristic"], "characteristic")])
        F, target = F.change_ring(field), read.element(field["s"], result["characteristic"], "characteristic")
        for x in entries:
            assume_nonzero(x.denominator())
        law = Placement(system, F, target, self.factors(field["s"], result))
        found = static_flaw(law)
        _require(found is None, found)
        return law


def restored(data: Document) -> Law:
    if data["claim"] == controllers.CLAIM:
        return controllers.restored(data)
    if data["claim"] not in (*_CLAIMS, *_DEFINED):
        raise BadFile(f"it holds no law, but the claim {clipped(data['claim'])}")
    return getattr(_LawFile(data), data["claim"].replace(" ", "_"))()


@recorded("law from a file", "the determinant identity, proved again")
def load(path: str) -> Law:
    with refusing(f"cannot load {path}"):
        return restored(document.outline(document.read_file(path)))
