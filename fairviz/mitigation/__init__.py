"""From couplings to a repaired graph, and the random baseline."""
