"""The means that Laclau, Redko, Choudhary and Largeron (AISTATS 2021) report.

They are only ever shown beside ours: nothing is computed from them.
"""

from fairviz.features.compare.methods import PAPER_METHODS

ORIGINAL = "original"
CUT = "published cut"
TABLE_LAMS = (0.0, 0.005, 1.0, 5.0)

# Table 2: the original, then each of TABLE_LAMS.
_ASSORTATIVITY = {
    "polblogs": (0.81, 0.14, 0.59, 0.68, 0.77),
    "facebook": (0.09, 0.04, 0.04, 0.05, 0.06),
    "dblp": (0.83, -0.003, -0.002, 0.04, 0.03),
}

# Table 3, in the order of PAPER_METHODS.
_METHODS = {
    "polblogs": {
        "auc": (0.75, 0.75, 0.66, 0.73, 0.93, 0.88, 0.86, 0.91, 0.53),
        "rb": (0.97, 0.96, 0.78, 0.94, 0.97, 0.64, 0.73, 0.94, 0.63),
        "di": (0.10, 0.20, 0.54, 0.25, 0.03, 0.53, 0.83, 0.19, 0.43),
        "consistency": (0.75, 0.73, 0.77, 0.91, 0.89, 0.89, 0.90, 0.93, 0.90),
    },
    "facebook": {
        "auc": (0.98, 0.85, 0.96, 0.96, 0.99, 0.99, 0.99, 0.98, 0.49),
        "rb": (0.64, 0.61, 0.61, 0.63, 0.58, 0.57, 0.54, 0.58, 0.56),
        "di": (0.80, 0.83, 0.80, 0.80, 0.93, 0.91, 0.98, 0.99, 0.84),
        "consistency": (0.96, 0.94, 0.96, 0.96, 0.97, 0.96, 0.97, 0.97, 0.89),
    },
    "dblp": {
        "auc": (0.98, 0.98, 0.78, 0.81, 0.98, 0.98, 0.77, 0.82, 0.54),
        "rb": (0.77, 0.77, 0.58, 0.58, 0.55, 0.51, 0.52, 0.51, 0.59),
        "di": (0.14, 0.14, 1.26, 1.02, 0.03, 0.04, 1.29, 0.98, 0.43),
        "consistency": (0.91, 0.91, 0.93, 0.95, 0.91, 0.90, 0.94, 0.97, 0.86),
    },
}

# The appendix's table: the original, then λ = 0.
_GENERATED = {
    "G1": {"assortativity": (0.74, 0.01), "rb": (0.92, 0.48)},
    "G2": {"assortativity": (-0.01, -0.02), "rb": (0.52, 0.44)},
    "G3": {"assortativity": (0.71, -0.03), "rb": (0.96, 0.43)},
    "G4": {"assortativity": (0.60, 0.06), "rb": (0.85, 0.55)},
    "G5": {"assortativity": (0.74, 0.32), "rb": (0.95, 0.91)},
}


def published(experiment: str, network: str, variant: str, lam: float | None) -> dict[str, float]:
    """The paper's figures for one row, by metric. Its curves come without numbers."""
    if experiment == "methods" and network in _METHODS:
        column = PAPER_METHODS.index(variant)
        return {name: row[column] for name, row in _METHODS[network].items()}
    if variant not in (ORIGINAL, CUT):
        return {}
    if experiment == "assortativity" and network in _ASSORTATIVITY:
        return {"assortativity": _ASSORTATIVITY[network][(None, *TABLE_LAMS).index(lam)]}
    if experiment == "generated":
        return {name: pair[variant == CUT] for name, pair in _GENERATED[network].items()}
    return {}
