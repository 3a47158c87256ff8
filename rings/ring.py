"""Rings as objects. `domains` adds the abilities that decide which algorithms apply to them.

A ring computes on *raw* values of its own choice through the methods named ``raw_…``; `Element` wraps a raw value and
adds operators, coercion and the treatment of zero operands.
"""

from __future__ import annotations

import abc
import weakref
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from bezout.proofs.errors import InputError, MissingAbility
from bezout.rings import services
from bezout.rings.element import Element
from bezout.rings.guards import Guard
from bezout.rings.locks import LOCK
from bezout.rings.naming import by_names
from bezout.rings.powers import Powers

if TYPE_CHECKING:
    from bezout.rings.domains import BezoutDomain, EuclideanDomain, Field, Polynomials, RingWithDegree

Raw = Any
RawMap = Callable[[Raw], Raw]
Ability = TypeVar("Ability", bound="Ring")

_rings: weakref.WeakValueDictionary[Hashable, Any] = weakref.WeakValueDictionary()
_MAX_EMBEDDINGS = 200


class _Unique(abc.ABCMeta):
    """Equal arguments give the very same ring, so that ``is`` compares parents, in any process."""

    def _instance(cls, *args: Any, **kwargs: Any) -> Any:
        missing = ", ".join(sorted(cls.__abstractmethods__))
        if missing:
            raise MissingAbility(f"{cls.__name__} must define {missing}", missing)
        ring = super().__call__(*args, **kwargs)
        if not isinstance(ring, cls):  # the class had another one make the ring
            return ring
        ring._arguments = (args, kwargs)
        try:
            with LOCK:
                return _rings.setdefault((cls, ring._key()), ring)
        except TypeError:  # an argument is not hashable
            return ring

    if not TYPE_CHECKING:  # a type checker then reads each ring's own constructor
        __call__ = _instance


def _rebuild(cls: type, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    return cls(*args, **kwargs)


class Ring(metaclass=_Unique):
    """An integral domain with exact division. Calling it converts numbers, text and elements of other rings.

    A subclass defines `raw_from_int` and `raw_divide`. Arithmetic, equality, hashing and printing default to those of
    the raw values.
    """

    _ability: ClassVar[str] = "exact division"
    _is_integers: ClassVar[bool] = False
    _has_costly_zero_test: ClassVar[bool] = False  # then elimination, which must find its pivots, is best avoided
    _element_class: ClassVar[type[Element]] = Element
    _arguments: tuple[tuple[Any, ...], dict[str, Any]]
    _host: Ring | None = None  # a ring that holds this one, and through which it coerces
    _converts_by_names: ClassVar[bool] = False

    # What a ring supplies

    @abc.abstractmethod
    def raw_from_int(self, n: int) -> Raw:
        """The raw value of an integer."""

    @abc.abstractmethod
    def raw_divide(self, a: Raw, b: Raw) -> Raw | None:
        """a/b for nonzero b, or None when that is not in the ring."""

    def raw_add(self, a: Raw, b: Raw) -> Raw:
        return a + b

    def raw_neg(self, a: Raw) -> Raw:
        return -a

    def raw_sub(self, a: Raw, b: Raw) -> Raw:
        return self.raw_add(a, self.raw_neg(b))

    def raw_mul(self, a: Raw, b: Raw) -> Raw:
        return a * b

    def raw_equal(self, a: Raw, b: Raw) -> bool:
        return bool(a == b)

    def raw_is_zero(self, a: Raw) -> bool:
        return self.raw_equal(a, self._zero._raw)

    def raw_hash(self, a: Raw) -> int:
        return hash(a)

    def raw_str(self, a: Raw) -> str:
        return str(a)

    def _long_latex(self, a: Raw) -> str | None:
        """LaTeX for an element that SymPy would take long to write."""
        return None

    def raw_unit(self, a: Raw) -> Raw:
        """The unit u for which a/u is the preferred associate of the nonzero a. The default only turns units to 1."""
        return a if self.raw_divide(self._one._raw, a) is not None else self._one._raw

    def raw_factor(self, a: Raw) -> list[tuple[Raw, int]]:
        """The prime factors of the nonzero a, with their exponents. Optional."""
        raise self._lacks("factorization", "factoring")

    def _factorizations(
        self, elements: Sequence[Element], right_of: object, box: object
    ) -> Sequence[list[tuple[Element, int]]]:
        """Those of some nonzero elements, into one system of primes."""
        if right_of is not None or box is not None:
            raise InputError(f"a half plane or a box selects primes in ℰ only, not in {self}")
        found = ([(self.element(p).normalized(), k) for p, k in self.raw_factor(x._raw)] for x in elements)
        lists = (sorted(powers, key=lambda pair: (self._weight(pair[0]._raw), str(pair[0]))) for powers in found)
        return [Powers(powers)._answering("prime factors", x, None, None) for powers, x in zip(lists, elements)]

    def raw_random(self, rng: Random) -> Raw:
        """A small random value, for tests. The default is a random polynomial in `names`."""
        total = self(rng.randint(-4, 4))
        for generator in self.names().values():
            total = total * (generator if rng.random() < 0.4 else 1) + rng.randint(-3, 3) * generator
            total += rng.randint(-2, 2)
        return total._raw

    def raw_to_sympy(self, a: Raw) -> Any:
        """The SymPy expression of a. The default parses `raw_str`."""
        return services.text_to_sympy(self.raw_str(a), self.names())

    def names(self) -> Mapping[str, Element]:
        """The elements that text may call by name."""
        return {}

    def raw_coercion(self, source: Ring) -> Callable[[Element], Raw] | None:
        """The natural map from another ring, as a function from its elements to raw values. Optional.

        Mixed arithmetic and ``==`` then bring those elements here. The integers need no such map.
        """
        return None

    # What every ring offers

    def __call__(self, value: Any = 0) -> Element:
        if isinstance(value, Element):
            return value if value._ring is self else self._convert(value)
        if type(value) is int:
            return self.element(self.raw_from_int(value))
        return services.read(value, self)

    def element(self, raw: Raw) -> Element:
        """Wrap a raw value, unchecked."""
        return self._element_class(self, raw)

    def zero(self) -> Element:
        return self._zero

    def one(self) -> Element:
        return self._one

    def random_element(self, rng: Random | None = None) -> Element:
        """A small random element. Pass a seeded `random.Random` to repeat it."""
        return self.element(self.raw_random(rng or Random()))

    def fraction_field(self) -> Field:
        """The field of quotients."""
        return self._fraction_field

    def to_sage(self) -> Any:
        """The SageMath ring that holds the elements of this one. It needs SageMath or passagemath."""
        return services.ring_to_sage(self)

    def sage_parent(self) -> Any:
        """This ring itself as a parent of SageMath, with our arithmetic and our algorithms behind its matrices."""
        return services.sage_parent(self)

    def is_field(self) -> bool:
        return False

    def __getitem__(self, variable: str | tuple[str, ...]) -> Polynomials:
        """The ring of polynomials in one variable, or in several, as in ``QQ["s", "z"]``."""
        return services.polynomial_ring(self, variable)

    __iter__ = None

    def __contains__(self, value: Any) -> bool:
        try:
            self(value)
        except InputError:
            return False
        return True

    def __repr__(self) -> str:
        return type(self).__name__

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (type(self), *self._arguments)

    # Abilities

    def _lacks(self, ability: str, purpose: str) -> MissingAbility:
        return MissingAbility(f"{purpose} needs {ability}, which {self} does not have", ability)

    def _as(self, ability: Callable[..., Ability], purpose: str) -> Ability:
        """This ring, seen as one of the classes below, or the error that names what is missing."""
        cls: Any = ability
        if not isinstance(self, cls):
            raise self._lacks(cls._ability, purpose)
        ring: Any = self
        return ring

    def _bezout(self, purpose: str) -> BezoutDomain:
        raise self._lacks("an extended gcd (a Bézout domain)", purpose)

    def _has_gcd(self) -> bool:
        return hasattr(self, "raw_gcd")

    def _gcd_method(self) -> Callable[[Raw, Raw], Raw]:
        return self._bezout("a gcd").raw_gcd

    def _euclidean(self, purpose: str) -> EuclideanDomain:
        raise self._lacks("division with remainder (a Euclidean domain)", purpose)

    def _graded(self, purpose: str) -> RingWithDegree:
        raise self._lacks("a degree", purpose)

    # Refinements for the library's own rings

    def _key(self) -> Hashable:
        args, kwargs = self._arguments
        return args, tuple(sorted(kwargs.items()))

    @cached_property
    def _zero(self) -> Element:
        return self.element(self.raw_from_int(0))

    @cached_property
    def _one(self) -> Element:
        return self.element(self.raw_from_int(1))

    @cached_property
    def _fraction_field(self) -> Field:
        self._require_laws()
        return services.fraction_field(self)

    @cached_property
    def _is_users(self) -> bool:
        """Whether the ring rests on a user's code, so that its laws are not taken on trust."""
        return not type(self).__module__.startswith("bezout.")

    @cached_property
    def _guard(self) -> Guard:
        return Guard(self)

    def _require_laws(self, elements: Iterable[Element] = (), domain: bool = True) -> None:
        if self._is_users:
            self._guard.require(elements, domain)

    def _quotient(self, a: Raw, b: Raw) -> Raw:
        """a/b when a theorem says that b divides a. A ring may skip its test of membership."""
        if self._is_users:
            self._guard.require_divisor(b, a)
        quotient = self.raw_divide(a, b)
        if quotient is None:
            raise InputError(f"{self.raw_str(b)} does not divide {self.raw_str(a)} in {self}")
        return quotient

    def _is_plainly_zero(self, a: Raw) -> bool:
        """A cheap test that may miss a zero, and never raises `Undecided`. For skipping work."""
        return self.raw_is_zero(a)

    def _assume_nonzero(self, a: Raw) -> None:
        """Record what parameters must satisfy for a to stay nonzero."""
        return None

    def _assume_defined(self, values: Iterable[Raw]) -> None:
        """Record what parameters must satisfy for these to have values."""
        return None

    def _weight(self, a: Raw) -> int:
        """A cheap measure of how costly a is to compute with, for choosing pivots."""
        return 0

    def _raw_power(self, a: Raw, n: int) -> Raw:
        result = self._one._raw
        for bit in bin(n)[2:]:
            result = self.raw_mul(result, result)
            if bit == "1":
                result = self.raw_mul(result, a)
        return result

    def _state(self, a: Raw) -> Any:
        """A form of a that pickles."""
        return a

    def _restore(self, state: Any) -> Raw:
        return state

    # Numbers

    def _no_number(self, a: Raw) -> InputError:
        return InputError(f"{self.raw_str(a)} is not a number")

    def _sign(self, a: Raw) -> int:
        raise self._no_number(a)

    def _approximation(self, a: Raw, digits: int) -> Any:
        raise self._no_number(a)

    def _integer(self, a: Raw) -> int:
        smaller = self._retract(a)
        if smaller is None:
            raise InputError(f"{self.raw_str(a)} is not in ZZ")
        return int(smaller)

    def _conjugate(self, a: Raw) -> Raw:
        raise self._lacks("complex conjugation", "this operation")

    def _is_real(self, a: Raw) -> bool:
        return self.raw_equal(a, self._conjugate(a))

    # Reading

    def _reading_ring(self) -> Ring:
        return self

    def _from_rational(self, value: Any) -> Element:
        return self(int(value.p)) if value.q == 1 else self(int(value.p))._fraction(self(int(value.q)))

    def _constant(self, name: str) -> Element:
        raise InputError(f"{name} is not in {self}")

    def _apply(self, function: str, argument: Element) -> Element:
        raise InputError(f"{self} has no exp, log, roots or other functions; ConstantField() has them")

    # Coercion

    def _embedding(self, source: Ring) -> RawMap | None:
        """The natural map from another ring into this one."""
        if (given := self.raw_coercion(source)) is not None:
            return lambda a: given(source.element(a))
        return (lambda a: self.raw_from_int(int(a))) if source._is_integers else None

    def _enlargements(self, other: Ring) -> Iterable[Ring]:
        """Rings that contain this one and might contain the other too."""
        return ()

    def _retract(self, a: Raw) -> Element | None:
        """a as an element of the ring that this one is built on, if it is one."""
        return None

    def _to_host(self, a: Raw) -> Raw:
        return a

    def _relations(self) -> Iterable[str]:
        """Texts that stand for zero here, and so must wherever elements go by their names."""
        return [str(self._guard.characteristic)] if self._is_users else []

    def _parameters(self) -> tuple[str, ...]:
        return ()

    def _is_modular(self) -> bool:
        """Whether the ring is built on GF(p)."""
        return False

    def _common(self, other: Ring) -> Ring:
        return common_ring(self, other)

    @cached_property
    def _embeddings(self) -> dict[Ring, RawMap | None]:
        return {self: lambda a: a}

    def _map_from(self, source: Ring) -> RawMap | None:
        try:
            return self._embeddings[source]
        except KeyError:
            if len(self._embeddings) > _MAX_EMBEDDINGS:  # or QQ would keep alive every ring that it has met
                self._embeddings = {self: lambda a: a}
            found = self._embeddings[source] = self._embedding(source) or self._through_host(source)
            return found

    def _through_host(self, source: Ring) -> RawMap | None:
        onward = source._host and self._map_from(source._host)
        return None if onward is None else lambda a: onward(source._to_host(a))

    def _convert(self, value: Element) -> Element:
        source = value._ring
        embedding = self._map_from(source)
        if embedding is not None:
            return self.element(embedding(value._raw))
        raw = self._convert_by_structure(value)
        if raw is not None or (raw := self._convert_by_value(value)) is not None:
            return self.element(raw)
        smaller = source._retract(value._raw)
        is_named = any(ring._is_users or ring._converts_by_names for ring in (self, source))
        if smaller is not None and (not is_named or smaller in self):
            return self(smaller)
        reading = self._reading_ring()
        was_read = source is reading or source is vars(reading).get("_fraction_field")
        if is_named and not was_read and (named := by_names(value, self)) is not None:
            return named
        raise InputError(f"{value} is not in {self}")

    def _convert_by_value(self, value: Element) -> Raw | None:
        """Convert through a larger ring that holds both, if there is one."""
        return None

    def _convert_by_structure(self, value: Element) -> Raw | None:
        """Convert a fraction by dividing here; subclasses add polynomials."""
        if not value._ring.is_field() or not hasattr(value._ring, "_split"):
            return None
        numerator, denominator = value.numerator(), value.denominator()
        if numerator._ring is value._ring or self._map_from(numerator._ring) is None:
            return None
        divisor = self(denominator)
        return None if divisor.is_zero() else self.raw_divide(self(numerator)._raw, divisor._raw)


def common_ring(first: Ring, second: Ring) -> Ring:
    """The ring in which mixed arithmetic takes place."""
    found = _common_ring(first, second)
    if found is None:
        raise InputError(f"{first} and {second} have no common ring: convert one side first")
    return found


def _common_ring(first: Ring, second: Ring) -> Ring | None:
    for ring in (first, second):
        if ring._map_from(first) and ring._map_from(second):
            return ring
    for one, other in ((first, second), (second, first)):
        for ring in one._enlargements(other):
            if ring._map_from(first) and ring._map_from(second):
                return ring
    return None
