"""What fairness costs on a graph: the answer in a sentence, and a map over λ and strength."""
