"""Fields of constants: parameters, number fields, and the real and complex numbers."""
