"""Export of certificates to Coq. Nothing here is trusted, since Coq checks whatever it writes.

- export: from a certificate's JSON to the text of a file
- forms, polynomials: claims over ZZ, QQ and QQ[s]
- laws, static, stabilization, loops: claims about closed loops
- modes, half_plane: the formulas of a law that moves only some roots, and the search for the roots that stay
- theorem, conjugates: the claim and its proof as text, and that gains with complex constants are real
- membership, script: that a formula has no pole, and the facts about constants that this rests on
- symbols, values, enclosures: the constants of a certificate, exact arithmetic on them, and balls around them
- text: Coq's syntax, and the parts of the prelude
"""
