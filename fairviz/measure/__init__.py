"""Splits, metrics, intervals and the judge."""
