"""Integers, rationals and prime fields, and the polynomials and fractions of any ring."""
