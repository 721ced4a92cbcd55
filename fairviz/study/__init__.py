"""Whole studies of a graph: cached steps, sweeps, comparisons, audits and background jobs."""
