"""From text, Python numbers and the objects of SymPy and SageMath to elements, through a syntax tree."""

from __future__ import annotations

import numbers
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from flint import fmpq, fmpz

from bezout.proofs.errors import InputError, MissingAbility
from bezout.proofs.service import Service
from bezout.proofs.showing import as_text
from bezout.rings import limits, services
from bezout.rings.constants.field import natural_element
from bezout.rings.element import Element
from bezout.rings.foreign import is_number, is_sage, is_sympy
from bezout.rings.names import CONSTANTS
from bezout.rings.ring import Ring
from bezout.rings.standard.numbers import QQ
from bezout.rings.text import growth
from bezout.rings.text.floats import as_rational
from bezout.rings.text.syntax import NUMBER, Node, decimal, parse, quote

sympy_tree: Service[[object], Node] = Service()
sage_tree: Service[[object], Node] = Service()

_PLAIN_DECIMAL = re.compile(f"-?{NUMBER}")


def number_tree(value: Any) -> Node:
    is_real = isinstance(value, numbers.Real | Decimal | fmpz | fmpq) or hasattr(value, "_mpf_")
    if is_real:
        return Node("number", value=as_rational(value))
    real, imaginary = (part() if callable(part) else part for part in (value.real, value.imag))
    if imaginary == 0:
        return number_tree(real)
    return Node("sum", (number_tree(real), Node("product", (number_tree(imaginary), Node("name", name="I")))))


def evaluate(tree: Node, ring: Ring) -> Element:
    """The value of a tree, in ``ring`` or, where it divides, in the fraction field. Each step obeys the limits."""
    kind, children = tree.kind, tree.children
    if kind == "number":
        return ring._from_rational(tree.value)
    if kind == "name":
        return _named(tree, ring)
    if kind == "given":
        return ring(tree.value)
    if kind == "call":
        return _call(tree.name, evaluate(children[0], ring), ring)
    if kind == "negative":
        return -evaluate(children[0], ring)
    if kind == "power":
        return _power(children[0], children[1], ring)
    if kind == "sum":
        return _sum(children, ring)
    return _product(children, ring)


def _is_small(tree: Node) -> bool:
    """Whether a factor is a short number, a name or a low power of a name. A few such cannot pass a limit."""
    if tree.kind in ("negative", "inverse"):
        return tree.children[0].kind == "number" and _is_small(tree.children[0])
    if tree.kind == "power":
        base, exponent = tree.children
        return base.kind == "name" and exponent.kind == "number" and exponent.value.q == 1 and exponent.value < 10_000
    return tree.kind == "name" or tree.kind == "number" and tree.value.height_bits() < 10_000


def _product(factors: Sequence[Node], ring: Ring) -> Element:
    is_safe = len(factors) <= 8 and all(map(_is_small, factors))
    total = None
    for tree in factors:
        dividing = tree.kind == "inverse"
        factor = evaluate(tree.children[0] if dividing else tree, ring)
        if total is None and not dividing:
            total = factor
        else:
            total = _times(ring.one() if total is None else total, factor, dividing, is_safe)
    return ring.one() if total is None else total


def _sum(terms: Sequence[Node], ring: Ring) -> Element:
    """By halves, so that a long sum is not quadratic."""
    if len(terms) < 2:
        return evaluate(terms[0], ring) if terms else ring.zero()
    x, y = _sum(terms[: len(terms) // 2], ring)._pair(_sum(terms[len(terms) // 2 :], ring))
    growth.check_sum(x, y)
    return x + y


def _times(x: Element, y: Element, dividing: bool = False, is_safe: bool = False) -> Element:
    if not is_safe:
        growth.check_product(x, y, dividing)
    return x._fraction(y) if dividing else x * y


def _call(function: str, argument: Element, ring: Ring) -> Element:
    growth.check_call(function, argument)
    return ring._apply(function, argument)


def _named(tree: Node, ring: Ring) -> Element:
    known, name = ring.names(), "z" if tree.name == "nabla" else tree.name
    if name in known:
        return known[name]
    if name in CONSTANTS and not tree.is_variable:
        return ring._constant(name)
    if name.lower() in ("nan", "inf", "infinity"):
        raise InputError(f"{name} is not a finite number")
    raise InputError(f"unknown name {quote(name)}" + (f"; the names here are {', '.join(known)}" if known else ""))


def _literal(tree: Node) -> fmpq | None:
    """The value of a tree that is plain rational arithmetic, whatever the characteristic of the ring being read."""
    if tree.kind == "number":
        return tree.value

    def is_plain(node: Node) -> bool:
        return node.kind not in ("name", "call", "given") and all(map(is_plain, node.children))

    return evaluate(tree, QQ).raw if is_plain(tree) and not _holds_root(tree) else None


def _holds_root(tree: Node) -> bool:
    """Whether an exponent in a tree of numbers is, as written, anything but a whole number."""

    def is_whole(node: Node) -> bool:
        return (
            node.kind != "inverse" and (node.value is None or node.value.q == 1) and all(map(is_whole, node.children))
        )

    return tree.kind == "power" and not is_whole(tree.children[1]) or any(map(_holds_root, tree.children))


def is_euler(tree: Node, ring: Ring) -> bool:
    return tree.kind == "name" and tree.name in ("e", "E") and not tree.is_variable and tree.name not in ring.names()


def _power(base: Node, exponent: Node, ring: Ring) -> Element:
    if is_euler(base, ring):
        return _call("exp", evaluate(exponent, ring), ring)
    value, power = evaluate(base, ring), _literal(exponent)
    if power is None or power.q != 1:
        try:
            logarithm = _call("log", value, ring)
        except (InputError, MissingAbility) as error:
            raise InputError(f"an exponent that is not a whole number needs the log of its base: {error}") from None
        return _call("exp", _times(evaluate(exponent, ring), logarithm), ring)
    if base.kind != "name" or abs(power) > limits.MAX_DEGREE:
        growth.check_power(value, abs(int(power)))
    value **= abs(int(power))
    return value if power >= 0 else _times(ring.one(), value, dividing=True)


def tree_of(value: Any, names: Any) -> Node:
    """The syntax tree of text, a number, or an expression of SymPy or SageMath."""
    if isinstance(value, str):
        if _PLAIN_DECIMAL.fullmatch(value):
            return Node("number", value=decimal(value))
        return parse(value, names)
    if is_sympy(value):
        return sympy_tree(value)
    if is_sage(value):
        return sage_tree(value)
    if is_number(value):
        return number_tree(value)
    if type(value).__name__ == "ndarray" and is_number(scalar := value[()]):  # as numpy.load gives a number
        return number_tree(scalar)
    raise InputError(f"expected a number or text, not {'null' if value is None else 'a ' + type(value).__name__}")


def read(value: Any, ring: Ring) -> Element:
    try:
        return ring(evaluate(tree_of(value, ring.names()), ring._reading_ring()))
    except (InputError, MissingAbility) as error:
        cause = str(error) if len(str(error)) < 400 else f"{str(error)[:150]} ... {str(error)[-200:]}"
        if not isinstance(value, str) and not is_sympy(value):
            raise InputError(cause) from None
        raise InputError(f"cannot read {quote(as_text(value))}: {cause}") from None


def scalar(value: object, ring: Ring) -> Element:
    """A value in this ring or, if it is not there, in the smallest field of constants that holds it."""
    try:
        return ring(value)
    except InputError:
        return natural_element(value, ring)


def operand(value: object, ring: Ring) -> Element | None:
    """A value as the partner in arithmetic of an element of this ring; None if it is no scalar."""
    if is_sage(value) and not hasattr(value, "nrows"):
        return services.sage_operand(value, ring)
    return scalar(value, ring) if is_number(value) or is_sympy(value) else None
