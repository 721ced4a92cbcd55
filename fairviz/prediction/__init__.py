"""From a graph to a scorer, and from a scorer to each node's list of suggestions."""
