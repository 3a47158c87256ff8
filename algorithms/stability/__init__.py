"""Stability, proved: the number of unstable roots, and the delays for which there is none."""
