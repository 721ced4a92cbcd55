"""What was changed on purpose after its release. The recorded data itself is never edited."""

import re

# Corrected figures, as (cases, paths, reason). Such a path must still be there with its type, or
# be null, but its value is free. `cases` must match a whole name in answers.CASES, and `paths` any
# part of a path as a failing test prints it. For example:
#     (r"audit directed.*", r"^model\.di\.", "It counted links that exist as suggestions."),
PATHS: list[tuple[str, str, str]] = [
    (
        r"suggest.*",
        r"^(before|after)\.(di_at_k|least_exposure|exposure\.|cells\[\d+\]\.(ratio|expected_places)"
        r"|worst_cell\.ratio)",
        "The places due are those of a lottery among each owner's own candidates.",
    ),
    (
        r"suggest( overall| embeddings| directed| two-mode)?",
        r"^(strength|written_lists\.|after\.(filled_by_lot|worst_cell\.))",
        "calibrated and overall aim at the lottery's places, and calibrated at DI too.",
    ),
    (
        r"suggest( none| two-mode)?",
        r"^reached$",
        "It is a count of the lists against the one goal, whatever the fix.",
    ),
    (
        r"suggest (two-mode|plain items)",
        r"\.(chance_distance|distance_above_chance)",
        "The distance by chance comes from the shuffles of the one permutation test.",
    ),
]

# Single values that replace those of a release, by release and case.
VALUES = {
    "0.1.0": {
        "audit": {"decision.rule": "top-k"},
        # A plan that is nearer the optimum than the release's takes one more link over the floor.
        "repair laplacian": {"edges_added": 6683, "edges.after": 9084},
    },
}

# Defaults that gave a misleading audit, and what they are now. The former values remain choices.
OPTION_DEFAULTS = {"fairviz audit": {"--rule": "auto", "--spare": "recall"}}
PARAMETERS = {("audit", "rule"): {"default": "auto"}, ("audit", "spare"): {"default": "recall"}}


def is_corrected(case, path):
    return any(re.fullmatch(cases, case) and re.search(paths, path) for cases, paths, _ in PATHS)
