"""The paper's theorem, checked on a graph."""
