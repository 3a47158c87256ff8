"""Matrices over ℰ along the imaginary axis, in floating point. It proposes and describes, and decides nothing."""
