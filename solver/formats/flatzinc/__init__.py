"""FlatZinc, which MiniZinc compiles its models to, for integer and Boolean variables.

Flattening names every subexpression. The reader undoes that: `syntax` and `predicates` give a flat model,
`simplify`, `definitions`, `partners`, `slack` and `bounds` find the real decisions in it, and `writer` puts
the expressions together again.
"""
