"""Explore and repair unfairness in link prediction with optimal transport."""
