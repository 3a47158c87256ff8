"""Estimates of what an operation would produce, so that reading refuses it before the work starts."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpq_poly, fmpz

from bezout.proofs.errors import InputError
from bezout.rings import limits
from bezout.rings.element import Element
from bezout.rings.formulas.formula import MAX_DEGREE_TO_RATIONALIZE, Formula
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.symbols import Algebraic, I, Log
from bezout.rings.formulas.valued import formula_of, holds_formulas
from bezout.rings.ring import Ring

_MAX_BITS = limits.MAX_DIGITS * math.log2(10)
_MAX_FACTORED_BITS = limits.MAX_FACTORED_DIGITS * math.log2(10)
_MAX_ARGUMENT_TERMS = 100


class Size(NamedTuple):
    """Of a polynomial: its number of terms, log2 of the height of its coefficients, and its degree in each variable."""

    terms: int
    bits: float
    degrees: dict[Any, int]


_ONE = Size(1, 0, {})


def _height(numbers: Iterable[fmpq]) -> float:
    return math.log2(int(max((max(abs(c.p), c.q) for c in numbers), default=1)))


def _merged(sizes: list[Size]) -> Size:
    degrees: dict[Any, int] = {}
    for size in sizes:
        for variable, degree in size.degrees.items():
            degrees[variable] = max(degree, degrees.get(variable, 0))
    return Size(sum(size.terms for size in sizes), max((size.bits for size in sizes), default=0), degrees)


def _formula_sizes(x: Formula) -> tuple[Size, Size]:
    def size(part: Any) -> Size:
        if part.is_one():
            return _ONE
        degrees: dict[Any, int] = {v: int(d) for v, d in zip(("s", "z", *x.scope.symbols), part.degrees()) if d > 0}
        hidden = sum(_height(v.relation.coeffs()) * d / v.relation.degree() for v, d in degrees.items() if _order(v))
        return Size(len(part), _height(part.coeffs()) + hidden, degrees)

    return size(x.num), size(x.den)


def _order(variable: Any) -> int:
    """The degree of an algebraic number, and 0 for any other variable."""
    return len(variable.coefficients) - 1 if isinstance(variable, Algebraic) else 0


def _sizes(ring: Any, raw: Any) -> tuple[Size, Size]:
    """Of the numerator and the denominator."""
    if ring._host is not None:
        return _sizes(ring._host, ring._to_host(raw))
    if isinstance(raw, fmpz | fmpq):
        return Size(1, _height([fmpq(raw)]), {}), _ONE
    if isinstance(raw, Formula):
        return _formula_sizes(raw)
    if hasattr(ring, "_inner"):
        return _sizes(ring._inner, raw[0])[0], _sizes(ring._inner, raw[1])[0]
    if isinstance(raw, fmpq_poly):
        bits = max(raw.numer().height_bits(), raw.denom().bit_length())
        if not hasattr(ring, "_variable"):
            return Size(1, bits + _height(ring._polynomial.coeffs()) + 1, {}), _ONE
        terms = sum(map(bool, raw.numer().coeffs()))
        return Size(terms, bits - (bits == 1), {ring._variable: max(0, raw.degree())}), _ONE
    if hasattr(ring, "_variable"):
        parts = [_sizes(ring._base, c) for _, c in ring._terms(raw)]
        above, below = _merged([part[0] for part in parts]), _merged([part[1] for part in parts if part[1] != _ONE])
        above.degrees[ring._variable] = max(0, len(raw) - 1)
        return above, below if below.terms else _ONE
    return Size(1, 0 if ring._is_modular() else 4 * len(ring.raw_str(raw)), {}), _ONE


def _monomials(degrees: dict[Any, int]) -> int:
    return math.prod(min(degree + 1, _order(variable) or degree + 1) for variable, degree in degrees.items())


def _product(a: Size, b: Size) -> Size:
    degrees = a.degrees | {variable: a.degrees.get(variable, 0) + degree for variable, degree in b.degrees.items()}
    bits = a.bits + b.bits + math.log2(max(1, min(a.terms, b.terms)))
    return Size(min(a.terms * b.terms, _monomials(degrees)), bits, degrees)


def _power(a: Size, n: int) -> Size:
    degrees, terms = {variable: degree * n for variable, degree in a.degrees.items()}, max(1, a.terms)
    choices = math.comb(terms + n - 1, min(n, terms - 1, 64))
    return Size(min(choices, _monomials(degrees)), (a.bits + math.log2(terms)) * n, degrees)


def _check(size: Size, ring: Ring | None = None, written: int = 0) -> None:
    """Terms that were ``written`` out already do not count against the limit."""
    if max(size.degrees.values(), default=0) > limits.MAX_DEGREE:
        raise InputError(f"its degree is above the limit of {limits.MAX_DEGREE}")
    symbols = [degree for x, degree in size.degrees.items() if not isinstance(x, str) and not _order(x)]
    if size.terms > 1 and max(symbols, default=0) > limits.MAX_SYMBOL_DEGREE:
        raise InputError(f"its degree in a constant or parameter is above the limit of {limits.MAX_SYMBOL_DEGREE}")
    bits = 0 if ring and ring._is_modular() else size.bits
    if bits > _MAX_BITS + 1:
        raise InputError(f"its numbers would have more than the limit of {limits.MAX_DIGITS} digits")
    if size.terms > limits.MAX_TERMS + written:
        raise InputError(f"multiplied out, it would have more than the limit of {limits.MAX_TERMS} terms")
    variables = [d + 1 for variable, d in size.degrees.items() if isinstance(variable, str)]
    is_dense = ring is not None and not holds_formulas(ring)
    slots = min(math.prod(variables), size.terms * sum(variables)) if is_dense else 0
    if (size.terms > written) * size.terms * bits + 8 * slots > limits.MAX_EXPANDED_BITS:
        raise InputError(f"multiplied out, it would exceed the limit of {limits.MAX_EXPANDED_BITS // 2**23} MB")


def _check_work(a: Size, b: Size, ring: Any) -> None:
    """For polynomials that are lists in Python, and multiply term by term."""
    ring = getattr(ring, "_inner", ring)
    ring = ring._host if ring._host and isinstance(ring._one._raw, tuple) else ring
    if not isinstance(ring._one._raw, tuple) or not hasattr(ring, "_variable"):
        return
    inner = sum(
        degree for variable, degree in a.degrees.items() if isinstance(variable, str) and variable != ring._variable
    )
    if a.terms * b.terms * (1 + a.bits / 1000 + inner / 20) > limits.MAX_SLOW_PRODUCTS:
        raise InputError(f"in {ring} it needs more than the limit of {limits.MAX_SLOW_PRODUCTS} products of terms")


def _check_fraction(above: Size, below: Size, ring: Ring, *operands: Size) -> None:
    written = sum(size.terms for size in operands)
    _check(above, ring, written)
    if below == _ONE:
        return
    _check(below, ring, written)
    shared = [max(degree, above.degrees.get(variable, 0)) for variable, degree in below.degrees.items() if degree]
    if below.terms > 1 and max(shared, default=0) > limits.MAX_FRACTION_DEGREE:
        raise InputError(f"the degree of a fraction is above the limit of {limits.MAX_FRACTION_DEGREE}")
    if holds_formulas(ring) and below.degrees.get("s", 0) > limits.MAX_DENOMINATOR_DEGREE:
        raise InputError(f"the degree of a denominator is above the limit of {limits.MAX_DENOMINATOR_DEGREE}")


def _inverse(above: Size, below: Size) -> tuple[Size, Size]:
    """Algebraic numbers leave a denominator through the product of its conjugates."""
    conjugates = math.prod(order for order in map(_order, above.degrees) if 0 < order <= MAX_DEGREE_TO_RATIONALIZE)
    if above.terms == 1 or conjugates == 1:
        return below, above
    if conjugates > limits.MAX_ROOT_ORDER:
        raise InputError(f"the roots in a denominator have a joint degree above the limit of {limits.MAX_ROOT_ORDER}")
    norm = _power(above, conjugates)
    return _product(below, norm), norm


def check_product(x: Element, y: Element, dividing: bool = False) -> None:
    """Refuse x*y or x/y if it would pass a limit."""
    (a, b), (c, d) = _sizes(x._ring, x._raw), _sizes(y._ring, y._raw)
    c, d = _inverse(c, d) if dividing else (c, d)
    _check_fraction(_product(a, c), _product(b, d), x._ring, a, b, c, d)
    _check_work(a, c, x._ring)
    if dividing and d.terms > 1 and not holds_formulas(x._ring):
        _check_long_division(a, d, x._ring)


def _check_long_division(a: Size, b: Size, ring: Ring) -> None:
    """A trial division fills in the quotient, and each step of it meets every lower term of the divisor."""
    steps = max([1, *(a.degrees.get(variable, 0) - degree for variable, degree in b.degrees.items())])
    _check(Size(steps, steps * b.bits / 8, {}), ring)
    terms = steps ** min(2, sum(map(bool, b.degrees.values())))
    _check_work(Size(terms, a.bits, {}), b, ring)


def check_sum(x: Element, y: Element) -> None:
    """Refuse x + y if a common denominator would pass a limit."""
    if not any(hasattr(v._ring, "_inner") or isinstance(v._raw, Formula) and not v._raw.den.is_one() for v in (x, y)):
        return
    (a, b), (c, d) = _sizes(x._ring, x._raw), _sizes(y._ring, y._raw)
    if b != d or not isinstance(x._raw, Formula) or x._raw.denominator() != y._raw.denominator():
        _check_fraction(_merged([_product(a, d), _product(c, b)]), _product(b, d), x._ring, a, b, c, d)
        _check_work(a, d, x._ring)


def check_power(x: Element, n: int) -> None:
    """Refuse x^n, for a natural number n, if it would pass a limit."""
    above, below = _sizes(x._ring, x._raw)
    if n > 4 * limits.MAX_DEGREE:
        what = "its degree" if any(above.degrees.values()) else "an exponent"
        raise InputError(f"{what} is above the limit of {limits.MAX_DEGREE}")
    _check_fraction(_power(above, n), _power(below, n), x._ring)
    half = _power(above, n // 2)
    _check_work(half, half, x._ring)


def _nesting(x: Formula) -> int:
    return max((1 + _nesting(symbol.argument) for symbol in x.symbols() if hasattr(symbol, "argument")), default=0)


def _check_root(x: Formula, order: int) -> None:
    if order == 1 or order > limits.MAX_ROOT_ORDER or not all(map(_order, x.symbols())):
        return
    degree = order * math.prod(map(_order, x.symbols()))
    if degree > limits.MAX_ROOT_ORDER:
        raise InputError(f"its roots have a joint degree above the limit of {limits.MAX_ROOT_ORDER}")


def _check_exponent(x: Formula) -> None:
    """exp(x) must be a number of lawful size, and so must the powers that exp(c·log y) = y^c gives."""
    with working_precision(128):
        if not abs(x.ball()) < arb(limits.MAX_DIGITS) * arb(10).log() and abs(x.ball()).lower() > 1:
            raise InputError(f"its numbers would have more than the limit of {limits.MAX_DIGITS} digits")
    total = _ONE
    for powers, c in x.num.terms():
        monomial = Formula.fraction(x.scope.context.term(1, powers), x.den, x.scope)
        symbol = next(iter(monomial.symbols()), None)
        if isinstance(symbol, Log) and monomial == symbol.formula() and abs(c) <= limits.MAX_DEGREE:
            _check_root(symbol.argument, int(c.q))
            sizes = _formula_sizes(symbol.argument)
            for size in sizes if c > 0 else _inverse(*sizes):
                _check(total := _product(total, _power(size, int(abs(c.floor())))))


def check_call(function: str, argument: Element) -> None:
    """Refuse a function of an argument if the value would pass a limit."""
    x = formula_of(argument)
    if x is None or x.divides_by(0) or x.divides_by(1) or x.degree(1) > 0:
        return
    x = x.split(0).get(0, Formula.of(0))
    if _nesting(x) >= limits.MAX_FUNCTION_NESTING:
        raise InputError(f"functions are nested deeper than the limit of {limits.MAX_FUNCTION_NESTING}")
    if len(x.num) + len(x.den) > _MAX_ARGUMENT_TERMS:
        raise InputError(f"the argument of {function} has more than the limit of {_MAX_ARGUMENT_TERMS} terms")
    if function in ("sqrt", "log", "ln") and max(size.bits for size in _formula_sizes(x)) > _MAX_FACTORED_BITS:
        raise InputError(
            f"a number under a root or a logarithm has more than the limit of {limits.MAX_FACTORED_DIGITS} digits"
        )
    if function == "sqrt":
        _check_root(x, 2)
    elif function not in ("log", "ln"):
        _check_exponent(x * I if function in ("sin", "cos", "tan") else x)
