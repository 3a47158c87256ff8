"""Coefficient assignment by realizable feedback (Sename, Lafay and Rabah 1995, section 5)."""
