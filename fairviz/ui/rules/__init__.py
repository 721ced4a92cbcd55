"""The sidebar's panel of rules and limits."""
