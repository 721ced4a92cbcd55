"""Optimal transport between the groups' rows: costs, coupling solvers and the barycenter."""
