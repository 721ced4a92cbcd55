"""Split, fix the graph, fit a scorer, make lists, measure: the steps and their settings."""
