"""Auditing any model by its decisions: rates, top-k lists, and intervals that resample nodes."""
