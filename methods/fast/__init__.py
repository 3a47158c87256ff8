"""Fast methods for particular rings, registered with the generic algorithms on import."""

from bezout.methods.fast import annihilator, constant, elimination, fields, forms, integers, one_symbol  # noqa: F401
