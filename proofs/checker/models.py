"""Stating a claim about a system of higher order, whose first-order form the claim's inputs hold."""

from __future__ import annotations

import functools

from . import document
from .document import Document
from .errors import BadFile, require
from .feedback import pair, plant_matrix
from .linear import Matrix
from .reader import Reader


def read_model(R: Reader, model: Document) -> tuple[list[Matrix], dict[str, Matrix]]:
    """The coefficients, and those of B and C that it has."""
    listed = document.listed(model["coefficients"], "coefficients")
    coefficients = [plant_matrix(R, M, f"A{k}", distributed=True) for k, M in enumerate(listed)]
    is_square = len({side for M in coefficients for side in (M.height, M.width)}) == 1
    require(len(listed) > 1 and is_square, "the model needs two or more square coefficients of one size")
    return coefficients, {name: plant_matrix(R, model[name], name, distributed=True) for name in "BC" if name in model}


def require_first_order(
    R: Reader, coefficients: list[Matrix], ports: dict[str, Matrix], found: dict[str, Matrix]
) -> None:
    """That ``found`` is the model, solved for its highest derivative."""
    *lower, leading = coefficients
    n, size = leading.height, leading.height * len(lower)
    require(found["A"].height == found["A"].width == size, "A does not have the size of the model's state")
    require(R.is_unit(leading.det()), "the model's leading coefficient is not invertible")
    identity = Matrix.identity(R.K, size)
    shifted, upper, last = (identity.columns(k).T for k in (range(n, size), range(size - n), range(size - n, size)))
    right = -functools.reduce(Matrix.beside, lower)
    (upper @ found["A"]).above(leading @ last @ found["A"]).require_equal(shifted.above(right), "A = the model's A")
    if "B" in ports:
        (upper @ found["B"]).require_zero("the upper part of B")
        (leading @ last @ found["B"]).require_equal(ports["B"], "B = the model's B")
    if "C" in ports:
        require(ports["C"].width in (n, size), "the model's C acts on neither q nor the state")
        found["C"].require_equal(ports["C"] @ identity.columns(range(ports["C"].width)).T, "C = the model's C")
    R.proved("the first-order form is the model, solved for its highest derivative")


def restate(R: Reader) -> None:
    """Put the model in the place of its first-order form in the statement, if the file has one."""
    given = R.data["inputs"]
    if "model" in R.data:
        if "coefficients" in given:
            raise BadFile('inputs with "coefficients" take no "model"')
        model = R.part("model", "coefficients", "B C")
    elif R.data["claim"] == "static feedback" and "coefficients" in given:
        model = given
    else:
        return
    coefficients, ports = read_model(R, model)
    if model is given:
        solved = dict(zip("AB", pair(R, given)))
    elif any(name not in given for name in ("A", *ports)) or ("B" in given) != ("B" in ports):
        raise BadFile('a "model" needs the input A, and has B exactly if the inputs have')
    else:
        solved = {name: plant_matrix(R, given[name], name, distributed=True) for name in ("A", *ports)}
        require_first_order(R, coefficients, ports, solved)
    q = ["q" + ("'" * k if k < 4 else f"^({k})") for k in range(len(coefficients))]
    equation = " + ".join(f"A{k} {q[k]}" for k in reversed(range(len(q)))) + (" = B0 u" if "B" in ports else " = 0")
    if "C" in ports:
        equation += f", y = C0 {'q' if ports['C'].width == coefficients[0].width else 'x'}"
    named = [*(f"A{k} = {M}" for k, M in enumerate(coefficients)), *(f"{k}0 = {M}" for k, M in ports.items())]
    text, first = f"{equation} with {', '.join(named)}", ", ".join(f"{name} = {M}" for name, M in solved.items())
    R.statement = R.statement.replace(first, text, 1) if first in R.statement else f"for {text}: {R.statement}"
    R.statement += f"; its state is x = ({', '.join(q[:-1])}), in which it reads x' = A x" + " + B u" * ("B" in ports)
