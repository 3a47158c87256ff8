"""Formulas, the raw values of constants and of ℰ: fractions in symbols that each have a definition and a ball."""
