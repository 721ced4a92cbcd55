"""Every guess about what a table means, for graphs, node tables, scores and vectors alike.

A guesser fills options of a `Plan` by the first of a few rules that applies, and gives that rule as
the reason. Where none does, it raises a `Question`. `column` says what a column looks like.
"""
