"""The lesson, the theory and the paper's experiments."""
