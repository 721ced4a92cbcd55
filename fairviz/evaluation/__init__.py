"""The split-first protocol: splits, link prediction, metrics and intervals."""
