"""What fairviz offers, each with its wording and charts beside it."""
