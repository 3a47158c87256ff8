"""What ``bezout analyze`` says about a system without delays."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from bezout.algorithms.delay_free import higher_order, spaces
from bezout.algorithms.delay_free.chains import Chains
from bezout.algorithms.delay_free.companion import first_order
from bezout.algorithms.delay_free.controllability import chains_of
from bezout.algorithms.delay_free.families import how_many
from bezout.algorithms.delay_free.invariant import invariant_zeros, largest_invariant
from bezout.algorithms.reachability.wording import counted
from bezout.algorithms.systems.adapters import feedthrough
from bezout.algorithms.systems.plants import HigherOrderSystem, StateSpace
from bezout.algorithms.systems.poles import exact_modes
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import collect_assumptions
from bezout.reports.findings import Report, texts
from bezout.rings.element import Element
from bezout.rings.formulas.decide import approximate, bits_for, to_mpmath
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.valued import formula_of, number_of
from bezout.rings.routh import has_stable_roots
from bezout.rings.standard.numbers import QQ
from bezout.rings.text.kernel_forms import Text

# The Plücker matrix is built only when this many times below the limits. Formulas are slower than rationals.
_RATIONAL_SHARE, _FORMULA_SHARE = 100, 10_000
_LONGEST_TEXT = 200
_DIGITS = 6


def _decimals(polynomial: Element, modes: list[Element]) -> list[str]:
    """All the roots, rounded and from left to right, or none if they are not all numbers within reach."""
    formula, bits = formula_of(polynomial), 4 * bits_for(_DIGITS)
    if formula is None or formula.parameters():
        return []
    if (rational := formula.to_flint(0)) is not None:
        with working_precision(bits):
            values = [to_mpmath(root, bits) for root, count in rational.complex_roots() for _ in range(count)]
    else:
        values = [approximate(number_of(mode), _DIGITS + 2) for mode in modes if len(modes) == polynomial.degree()]
    return [Text().rounded(value, _DIGITS) for value in sorted(values, key=lambda x: (x.real, -x.imag))]


def _roots(polynomial: Element) -> Report:
    """A polynomial, its roots with a short closed form, all in decimals, and whether they all lie to the left."""
    listed = exact_modes(polynomial) if 0 < polynomial.degree() <= 8 else []
    return {
        "polynomial": str(polynomial),
        "degree": polynomial.degree(),
        "roots": [text for text in map(str, listed) if len(text) <= 40],
        "decimals": _decimals(polynomial, listed),
        "stable": has_stable_roots(polynomial),
    }


def _outputs(pair: StateSpace, C: Matrix) -> Report:
    A, B, D = pair.A, pair.B, feedthrough(pair)
    dual, (p, n) = Chains(A.transpose(), C.transpose()), C.shape
    if D is not None:  # y = Cx + Du stays zero exactly when its integral does, and that has no direct term
        A, B = A.stack(C).augment(spaces.zeros(A, n + p, p)), B.stack(D)
        C = spaces.identity(A, n + p)[n:, :]
    V = largest_invariant(A, B, C)
    zeros = invariant_zeros(A, B, V)
    return {
        "outputs": p,
        "feedthrough": D is not None,
        "observable": dual.is_controllable,
        "observability_indices": list(dual.lengths[::-1]),
        "unobservable_modes": _roots(dual.fixed),
        "invariant_subspace_dimension": V.ncols(),
        "controllability_subspace_dimension": V.ncols() - zeros.degree(),
        "invariant_zeros": _roots(zeros),
    }


def _plucker(model: HigherOrderSystem) -> Report:
    is_small = higher_order.plucker_fits(model, _RATIONAL_SHARE if model.B.base_ring() is QQ else _FORMULA_SHARE)
    rows, columns = higher_order.plucker_shape(model)
    rank = spaces.dimension(higher_order.plucker_matrix(model)) if is_small else None
    return {"rows": rows, "columns": columns, "rank": rank}


def report(system: StateSpace | HigherOrderSystem) -> Report:
    """The structure of a system, ready for JSON. ``stabilizable`` is None when it rests on an undecided sign."""
    with collect_assumptions() as assumed:
        pair = first_order(system)
        chains = chains_of(pair)
        modes = _roots(chains.fixed)
        found: Report = {
            "kind": type(system).__name__,
            "states": pair.nstates,
            "inputs": pair.ninputs,
            "input_rank": len(chains.lengths),
            "controllable": chains.is_controllable,
            "controllable_dimension": chains.dimension,
            "controllability_indices": list(chains.lengths[::-1]),
            "uncontrollable_modes": modes,
            "stabilizable": modes["stable"],
            "controllability_subspaces": [
                how_many(chains.lengths, d, chains.field) for d in range(1, pair.nstates + 1)
            ],
        }
        if isinstance(system, HigherOrderSystem):
            found |= {"order": system.order, "plucker": _plucker(system)}
        if pair.C is not None:
            found |= _outputs(pair, pair.C)
    return found | {"assumptions": texts(assumed)}


def _indices(indices: list[int]) -> str:
    return f"({', '.join(map(str, indices))})"


def _exact_text(roots: Report) -> str:
    if not roots["degree"]:
        return "none"
    if len(roots["roots"]) == roots["degree"]:
        return ", ".join(roots["roots"])
    if len(roots["polynomial"]) <= _LONGEST_TEXT:
        return f"the roots of {roots['polynomial']}"
    return f"the roots of a polynomial of degree {roots['degree']}, which --json prints"


def _roots_text(roots: Report) -> str:
    if sorted(roots["decimals"]) == sorted(roots["roots"]) or not roots["decimals"]:
        return _exact_text(roots)
    return f"{_exact_text(roots)}\n  In decimals, rounded to {_DIGITS} digits: {', '.join(roots['decimals'])}"


def _controllability_lines(found: Report) -> Iterator[str]:
    if found["controllable"]:
        yield "Controllable: yes. State feedback can place the poles anywhere."
    else:
        yield f"Controllable: no. The inputs reach {found['controllable_dimension']} of {found['states']} dimensions."
        yield f"Modes that no feedback moves: {_roots_text(found['uncontrollable_modes'])}"
        yield (
            "Stabilizable: "
            + {
                True: "yes. Those modes have negative real parts, and the others can be placed anywhere.",
                False: "no. One of those modes has a real part that is not negative.",
                None: "undecided. It needs those modes to have negative real parts.",
            }[found["stabilizable"]]
        )
    yield f"Controllability indices: {_indices(found['controllability_indices'])}"
    if found["input_rank"]:
        yield "  Feedback can turn the controllable part into chains of integrators of these lengths."
    if found["input_rank"] < found["inputs"]:
        yield f"  B has rank {found['input_rank']}, so the inputs are not independent."
    yield "Controllability subspaces:"
    words = {"none": "none", "unique": "one", "infinite": "infinitely many"}
    for count, run in itertools.groupby(enumerate(found["controllability_subspaces"], 1), key=lambda item: item[1]):
        first, *rest = (d for d, _ in run)
        yield f"  dimension{f's {first} to {rest[-1]}' if rest else f' {first}'}: {words[count]}"


def _output_lines(found: Report) -> Iterator[str]:
    if found["observable"]:
        yield "Observable: yes."
    else:
        yield f"Observable: no. Modes that the outputs do not show: {_roots_text(found['unobservable_modes'])}"
    yield f"Observability indices: {_indices(found['observability_indices'])}"
    where = "with Cx + Du = 0" if found["feedthrough"] else "in ker C"
    yield f"Largest (A, B)-invariant subspace {where}: dimension {found['invariant_subspace_dimension']}"
    if found["invariant_subspace_dimension"]:
        yield "  Feedback can keep a disturbance that enters it out of the output."
    yield f"Largest controllability subspace {where}: dimension {found['controllability_subspace_dimension']}"
    yield f"Invariant zeros: {_roots_text(found['invariant_zeros'])}"
    if found["invariant_zeros"]["stable"] is False:
        yield "  Not all of them have negative real parts."


def render(report: Report) -> str:
    """The report as text, with what each finding means."""
    sizes = ", ".join(counted(report[key], key[:-1]) for key in ("states", "inputs", "outputs") if key in report)
    lines = [f"System of order {report['order']}: {sizes}" if "order" in report else f"System without delays: {sizes}"]
    lines += _controllability_lines(report)
    if "outputs" in report:
        lines += _output_lines(report)
    if plucker := report.get("plucker"):
        rank = "not built, as the verdict does not need it" if plucker["rank"] is None else f"rank {plucker['rank']}"
        lines.append(f"Plücker matrix: {plucker['rows']}×{plucker['columns']}, {rank}")
    if report["assumptions"]:
        lines.append(f"Assuming: {', '.join(report['assumptions'])}")
    return "\n".join(lines)
