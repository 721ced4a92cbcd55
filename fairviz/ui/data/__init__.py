"""The Data page: choose a graph, see how it was read, and put it to use."""
