"""The fixes: those to the training graph, and those to the lists."""
