"""Every guess about what a table means, for graphs, node tables, scores and vectors alike.

Each module lists the candidates for one choice and gives them points for what speaks for or against
them: `layout`, `ends`, `edge_values` (weight and label), `joins` (id) and `scores`. `weighing`
takes a clear winner or asks. `column` says what a column looks like, `vocabulary` what its name
means, and `modes` whether the two ends are different kinds of thing.
"""
