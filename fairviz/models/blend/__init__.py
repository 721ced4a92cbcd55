"""The blend: boosted trees over cheap link scores, after Ghasemian et al. (2020)."""
