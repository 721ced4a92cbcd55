"""From a source's listing of nodes and edges to a `Graph`, with a note for each step."""
