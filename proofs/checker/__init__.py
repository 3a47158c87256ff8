"""The checker of certificates. It imports only the standard library and SymPy.

Read it from the claims down:

- algebra, feedback, output, reach, stability, stabilization, delays, defined: one function for each claim
- the files that `claims` lists: the same, for claims that are built from `facts`
- winding, clusters: counts of zeros, and remainders at them
- reader, linear: rings and matrices
- curve, zeros, decide: interpolants, defined zeros, membership in ℰ, and the test for zero
- constants, roots, vectors, intervals, values, polynomials: enclosures and exact arithmetic
- verdict, document, names, syntax, errors: the file and the report
"""
