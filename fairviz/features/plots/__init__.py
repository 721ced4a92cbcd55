"""Colours, escaping, and the charts that several features share."""
