"""Fast methods for particular rings, registered with the generic algorithms on import."""

from bezout.methods.fast import (
    annihilator,
    constant,
    elimination,
    fields,
    forms,
    integers,
    known_multiple,
    one_symbol,
    ranks,
    staircase,
)  # noqa: F401
