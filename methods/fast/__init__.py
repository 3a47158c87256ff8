"""Fast methods for particular rings, registered with the generic algorithms on import."""

from bezout.methods.fast import (  # noqa: F401
    annihilator,
    constant,
    elimination,
    exponents,
    fields,
    forms,
    from_popov,
    integers,
    known_multiple,
    lifts,
    one_symbol,
    primitive,
    ranks,
    sparse,
    staircase,
)
