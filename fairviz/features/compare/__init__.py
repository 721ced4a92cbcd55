"""Several methods measured side by side on the same splits."""
