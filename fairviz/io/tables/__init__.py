"""Tables of text, as people save them.

`fairviz.io.datasets` turns a document into grids: rows of trimmed text, whatever the
encoding, separator or workbook. `header.as_table` finds a grid's header and gives named columns.
`Table.numbers` reads a column under either decimal mark, and `cleaning.ids.match_ids` finds
the nodes that its ids mean.
"""
