"""Rings and elements to and from SageMath, which is imported only when it is called for."""

from __future__ import annotations

import functools
import importlib
import math
import sys
from collections.abc import Hashable

from flint import acb, arb, ctx, fmpq, fmpq_poly

from bezout.proofs.errors import InputError, Undecided
from bezout.rings.constants.field import ConstantField, ParameterField, written_out
from bezout.rings.constants.number_fields import NumberField
from bezout.rings.element import Element
from bezout.rings.foreign import Foreign, is_number
from bezout.rings.formulas.decide import precisions
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.functions import algebraic_number
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.symbols import Algebraic, Exp, Log, Parameter, Pi
from bezout.rings.formulas.valued import holds_formulas
from bezout.rings.names import FUNCTIONS
from bezout.rings.ring import RawMap, Ring
from bezout.rings.standard.finite_fields import FiniteField, finite_field
from bezout.rings.standard.flint_polynomials import ModularPolynomials, RationalPolynomials
from bezout.rings.standard.fractions import FractionField
from bezout.rings.standard.hosted import Hosted
from bezout.rings.standard.localizations import LaurentPolynomialRing
from bezout.rings.standard.multivariate import MultivariateRing
from bezout.rings.standard.numbers import GF, QQ, ZZ
from bezout.rings.standard.polynomials import PolynomialRing
from bezout.rings.text.reading import number_tree, tree_of
from bezout.rings.text.syntax import Node


def sage_object(path: str) -> Foreign:
    """An object under ``sage``, once a distribution has initialized the library."""
    if "sage.rings.rational_field" not in sys.modules:
        for start in ("sage.all", "passagemath_modules"):
            try:
                importlib.import_module(start)
                break
            except ImportError:
                continue
    module, _, name = path.rpartition(".")
    try:
        return getattr(importlib.import_module(f"sage.{module}"), name)
    except ImportError:
        raise InputError(f"this needs SageMath, or the passagemath packages that provide sage.{module}") from None


def _is(value: Foreign, *classes: str) -> bool:
    """A test of type by name, since a modular installation may lack the class."""
    return any(base.__name__ in classes for base in type(value).__mro__)


def is_univariate(parent: Foreign) -> bool:
    return _is(parent, "PolynomialRing_generic", "PolynomialRing_general")


def _rational(x: Foreign) -> fmpq:
    return fmpq(int(x.numerator()), int(x.denominator()))


# From SageMath


class SageNumberField(NumberField):
    """A number field that goes back to the field of SageMath that it came from, such as one without an embedding."""

    def __init__(self, parent: Foreign) -> None:
        super().__init__(*_description(parent))
        self._sage_field = parent

    def _key(self) -> Hashable:
        return super()._key(), id(self._sage_field)

    def _embedding(self, source: Ring) -> RawMap | None:
        is_twin = isinstance(source, NumberField) and NumberField._key(source) == super()._key()
        return (lambda a: a) if is_twin else super()._embedding(source)


def _description(parent: Foreign) -> tuple[Element, str, Foreign]:
    near = parent.gen_embedding()
    if near is not None:
        near = (
            _algebraic(near)
            if _is(near, "AlgebraicNumber_base")
            else sage_object("rings.complex_mpfr.ComplexField")(4096)(near)
        )
    return QQ["x"]([_rational(c) for c in parent.polynomial().list()]), parent.variable_name(), near


@functools.lru_cache(maxsize=32)
def _own_number_field(parent: Foreign) -> NumberField:
    plain = NumberField(*_description(parent))
    is_plain = parent.gen_embedding() is not None and _number_field(plain) is parent
    return plain if is_plain else SageNumberField(parent)


def is_laurent(parent: Foreign) -> bool:
    return _is(parent, "LaurentPolynomialRing_univariate")


def _own_finite_field(parent: Foreign) -> Ring:
    modulus = list(map(int, parent.modulus().list()))
    return finite_field(GF(int(parent.characteristic())), len(modulus) - 1, parent.variable_name(), modulus)


def counterpart(parent: Foreign) -> Ring | None:
    """Our own ring for a ring of SageMath, if we have one. QQ[s, z] has QQ[z][s], in which s is the variable."""
    try:
        return _counterpart(parent)
    except InputError:
        if is_laurent(parent) or parent.characteristic():  # we allow fewer names and coefficients
            return None
        raise


def _counterpart(parent: Foreign) -> Ring | None:
    if _is(parent, "WrappedRing"):
        return parent._bezout
    if _is(parent, "IntegerRing_class"):
        return ZZ
    if _is(parent, "RationalField", "RealField", "RealDoubleField"):
        return QQ
    if _is(parent, "FiniteField_prime_modn"):
        return GF(int(parent.order()))
    if _is(parent, "FiniteField") and parent.degree() > 1:
        return _own_finite_field(parent)
    if is_laurent(parent):
        base = counterpart(parent.base_ring())
        return base and LaurentPolynomialRing(base, parent.variable_name())
    if _is(parent, "AlgebraicField_common", "SymbolicRing", "ComplexField", "ComplexDoubleField"):
        return ConstantField()
    if _is(parent, "NumberField_absolute"):
        return _own_number_field(parent)
    if _is(parent, "FractionField_generic"):
        inner, names = parent.ring(), parent.variable_names()
        if not is_univariate(inner) and counterpart(inner.base_ring()) in (ZZ, QQ) and not {"s", "z"} & set(names):
            return ParameterField(*names)
        ring = counterpart(inner)
        return ring and ring.fraction_field()
    if is_univariate(parent) or _is(parent, "MPolynomialRing_base"):
        ring = counterpart(parent.base_ring())
        for name in reversed(parent.variable_names()):
            ring = ring and ring[name]
        return ring
    return None


def _enclosure(x: Foreign) -> acb:
    def interval(part: Foreign) -> arb:
        lower, upper = (arb(_rational(end.exact_rational())) for end in part.endpoints())
        return lower.union(upper)

    field = sage_object("rings.real_mpfi.RealIntervalField")(ctx.prec)
    return acb(interval(x.real().interval(field)), interval(x.imag().interval(field)))


def _algebraic(x: Foreign) -> Element:
    polynomial = fmpq_poly([_rational(c) for c in x.minpoly().list()])
    return ConstantField().element(algebraic_number(polynomial, lambda: _enclosure(x)))


def _expression_tree(x: Foreign) -> Node:
    if x.is_symbol():
        return Node("name", name=str(x), is_variable=True)
    if x.is_numeric():
        return tree_of(x.pyobject(), ())
    name = getattr(x.operator(), "__name__", str(x.operator() or x))
    if name in ("pi", "e"):
        return Node("name", name="pi") if name == "pi" else Node("call", (tree_of(1, ()),), name="exp")
    kind = {"add_vararg": "sum", "mul_vararg": "product", "pow": "power"}.get(name)
    if kind is None and (name not in FUNCTIONS or len(x.operands()) != 1):
        raise InputError(f"{x} is not supported")
    return Node(kind or "call", tuple(map(_expression_tree, x.operands())), name="" if kind else name)


def _monomial(names: tuple[str, ...], powers: Foreign) -> list[Node]:
    return [
        Node("power", (Node("name", name=name, is_variable=True), Node("number", value=fmpq(int(power)))))
        for name, power in zip(names, [powers] if is_number(powers) else powers)
        if power
    ]


def sage_tree(x: Foreign) -> Node:
    """The syntax tree of an element of SageMath. Variables go by their names."""
    parent = x.parent() if _is(x, "RingElement") else None
    if _is(parent, "WrappedRing"):
        return Node("given", value=x._bezout)
    if _is(parent, "SymbolicRing"):
        return _expression_tree(x)
    if _is(parent, "FractionField_generic"):
        return Node("product", (sage_tree(x.numerator()), Node("inverse", (sage_tree(x.denominator()),))))
    if is_univariate(parent) or _is(parent, "MPolynomialRing_base", "LaurentPolynomialRing_generic"):
        names = x.parent().variable_names()
        terms = (Node("product", (tree_of(c, ()), *_monomial(names, powers))) for powers, c in x.dict().items())
        return Node("sum", tuple(terms))
    ring = counterpart(parent)
    if ring is ZZ or ring is QQ or _is(parent, "ComplexField", "ComplexDoubleField"):
        return number_tree(x)
    if isinstance(ring, GF):
        return Node("given", value=ring(int(x)))
    if isinstance(ring, FiniteField):
        return Node("given", value=ring.element(ring._restore(list(map(int, x.polynomial().list())))))
    if isinstance(ring, NumberField):
        return Node("given", value=ring.element(fmpq_poly([_rational(c) for c in x.list()])))
    if _is(parent, "AlgebraicField_common"):
        return Node("given", value=_algebraic(x))
    if parent is None:
        raise InputError(f"expected a number or text, not SageMath's {type(x).__name__}")
    raise InputError(f"{x} lies in {parent}, which has no counterpart here: work over SageRing(parent)")


def polynomial_entries(ring: Ring, M: Foreign) -> list[list[Element]] | None:
    """The rows of a matrix over the counterpart of QQ[s] or GF(p)[s], without a syntax tree for each entry."""
    if not isinstance(ring, RationalPolynomials | ModularPolynomials) or not is_univariate(M.base_ring()):
        return None
    coefficient = _rational if isinstance(ring, RationalPolynomials) else int
    is_exact = M.base_ring().is_exact()
    return (
        [[ring.element(ring._make(list(map(coefficient, x.list())))) for x in r] for r in M.rows()]
        if is_exact
        else None
    )


def variable_names(x: Foreign) -> set[str]:
    """The variables that occur in an element."""

    def walk(tree: Node) -> set[str]:
        return {tree.name} if tree.is_variable else set().union(*map(walk, tree.children))

    return walk(tree_of(x, ()))


def operand(x: Foreign, ring: Ring) -> Element | None:
    """An element of SageMath as the partner of one in ``ring``."""
    if x in ring:
        return ring(x)
    own = counterpart(x.parent()) if hasattr(x, "parent") else None
    return own(x) if own else None


# To SageMath


def _polynomials(base: Foreign, *arguments: Foreign) -> Foreign:
    return sage_object("rings.polynomial.polynomial_ring_constructor.PolynomialRing")(base, *arguments)


def _to_rational(c: fmpq) -> Foreign:
    return sage_object("rings.rational_field.QQ")((int(c.p), int(c.q)))


def _root(coefficients: Foreign, number: Formula) -> Foreign:
    """The root of a polynomial that an algebraic number is, in QQbar or, if it is real, in AA."""
    field = sage_object("rings.qqbar.AA" if number.is_plainly_real() else "rings.qqbar.QQbar")
    roots = _polynomials(sage_object("rings.rational_field.QQ"), "x")(coefficients).roots(field, multiplicities=False)
    for precision in precisions():
        with working_precision(precision):
            roots = [root for root in roots if _enclosure(root).overlaps(number.ball())]
        if len(roots) == 1:
            return roots[0]
    raise Undecided(f"cannot tell {number} from its conjugates")


def ring_to_sage(ring: Foreign) -> Foreign:
    rationals = sage_object("rings.rational_field.QQ")
    if hasattr(ring, "_sage_parent"):
        return ring._sage_parent
    if ring is ZZ or ring is QQ:
        return rationals if ring is QQ else sage_object("rings.integer_ring.ZZ")
    if isinstance(ring, GF):
        return sage_object("rings.finite_rings.finite_field_constructor.GF")(ring.characteristic())
    if isinstance(ring, NumberField):
        return ring._sage_field if isinstance(ring, SageNumberField) else _number_field(ring)
    if isinstance(ring, PolynomialRing):
        return _polynomials(ring_to_sage(ring.base_ring()), ring.variable_name())
    if isinstance(ring, FractionField):
        return ring_to_sage(ring.ring()).fraction_field()
    if isinstance(ring, FiniteField):
        constructor = sage_object("rings.finite_rings.finite_field_constructor.GF")
        modulus = _polynomials(constructor(ring.characteristic()), "x")(list(ring._coefficients))
        return constructor(ring.order(), ring._name, modulus=modulus)
    if isinstance(ring, MultivariateRing):
        return _polynomials(ring_to_sage(ring.base_ring()), list(ring.variable_names()))
    if isinstance(ring, LaurentPolynomialRing):
        constructor = sage_object("rings.polynomial.laurent_polynomial_ring.LaurentPolynomialRing")
        return constructor(ring_to_sage(ring.base_ring()), ring.variable_name())
    if isinstance(ring, Hosted):
        return ring_to_sage(ring._host)
    if isinstance(ring, ParameterField):
        return _polynomials(rationals, len(ring.names()), list(ring.names())).fraction_field()
    if holds_formulas(ring):
        return sage_object("symbolic.ring.SR")
    raise InputError(f"{ring} has no counterpart in SageMath")


@functools.lru_cache(maxsize=32)
def _number_field(ring: NumberField) -> Foreign:
    coefficients = [_to_rational(c) for c in ring._polynomial.coeffs()]
    polynomial = _polynomials(sage_object("rings.rational_field.QQ"), "x")(coefficients)
    place = _root(coefficients, ring._root)
    return sage_object("rings.number_field.number_field.NumberField")(polynomial, ring._name, embedding=place)


def _symbol_to_sage(symbol: Foreign, target: Foreign) -> Foreign:
    if isinstance(symbol, Parameter):
        name = symbol.key[1]
        return target.symbol(name) if _is(target, "SymbolicRing") else target.gens_dict()[name]
    if isinstance(symbol, Exp | Log):
        argument = _formula_to_sage(symbol.argument, target)
        return argument.exp() if isinstance(symbol, Exp) else argument.log()
    if isinstance(symbol, Pi):
        return target.pi()
    if not isinstance(symbol, Algebraic):
        raise InputError(f"SageMath has no exact form for {symbol.text()}; .n(digits) and .to_sympy() give values")
    radicand, degree = symbol.radicand(), len(symbol.coefficients) - 1
    if radicand is None:
        return target(_root(list(symbol.coefficients), symbol.formula()))
    return target(_to_rational(radicand)) ** _to_rational(fmpq(1, degree))


def _formula_to_sage(x: Formula, target: Foreign, variables: tuple[Foreign, ...] = (1, 1)) -> Foreign:
    x = x.lean()
    values = [*variables, *(_symbol_to_sage(symbol, target) for symbol in x.scope.symbols)]

    def term(powers: Foreign, c: fmpq) -> Foreign:
        return math.prod((v ** int(k) for v, k in zip(values, powers) if k), start=target(_to_rational(c)))

    above, below = (sum((term(*pair) for pair in part.terms()), target.zero()) for part in (x.num, x.den))
    return above / below


def _terms(x: Element, depth: int) -> dict[tuple[int, ...], Foreign]:
    """The coefficients of a nested polynomial, by the powers of its outer variables."""
    if not depth:
        return {(): element_to_sage(x)}
    return {
        (k, *e): c for k, inner in enumerate(x.coefficients()) if inner for e, c in _terms(inner, depth - 1).items()
    }


def element_to_sage(x: Element) -> Foreign:
    """In ℰ, z becomes exp(-delay*s), and the constants of Bézout identities are written out."""
    ring, raw = x._ring, x._raw
    target = ring_to_sage(ring)
    if hasattr(ring, "_sage_parent"):
        return raw
    if ring is ZZ or ring is QQ or isinstance(ring, GF):
        return target(_to_rational(raw) if ring is QQ else int(raw))
    if isinstance(ring, NumberField):
        return target(target.polynomial_ring()([_to_rational(c) for c in raw.coeffs()]))
    if isinstance(ring, FiniteField):
        return target(target.polynomial_ring()(ring._state(raw)))
    if isinstance(ring, MultivariateRing):
        return target(_terms(ring._host(x), len(ring.variable_names())))
    if isinstance(ring, LaurentPolynomialRing):
        numerator, denominator = ring._as_quotient(raw)
        return target(element_to_sage(numerator)).shift(-denominator.degree())
    if isinstance(ring, Hosted):
        return element_to_sage(ring._host(x))
    if isinstance(ring, RationalPolynomials | ModularPolynomials):
        whole = sage_object("rings.integer.Integer")  # SageMath's polynomials overflow on Python's long integers
        above, below = (raw.numer(), raw.denom()) if isinstance(ring, RationalPolynomials) else (raw, 1)
        return target([whole(int(c)) for c in above.coeffs()]) * ~target.base_ring()(whole(int(below)))
    if isinstance(ring, PolynomialRing):
        return target([element_to_sage(c) for c in x.coefficients()])
    if isinstance(ring, FractionField):
        return target(element_to_sage(x.numerator()), element_to_sage(x.denominator()))
    if not hasattr(ring, "_delay"):
        return _formula_to_sage(written_out(raw), target)
    s = target.symbol("s")
    return _formula_to_sage(written_out(raw), target, (s, (-_formula_to_sage(ring._delay, target) * s).exp()))
