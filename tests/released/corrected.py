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
        r"suggest two-mode|compare directed",
        r"^after\.list_distance$|\+overall\.metrics\.exposure_gini\.",
        "overall chooses other lists, as it now solves for all of them together.",
    ),
    (
        r"audit (given|scores advice)",
        r"^advice\.settings\.fix$",
        "Where recall cannot be told apart, the advice prefers the better agreement.",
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
    (
        r"audit( top-k| given| directed| embeddings.*| two-mode( embeddings)?| plain items)?",
        r"^outcome$|^(model|after)\.(?!kind|fix|rule|auc|nodes|trainings|file|.*(recall|ndcg)"
        r"|tpr_gap\.mean|true_positive_rates\..*(links|pairs|mean)$|.*\.(name|nodes|by|column)$"
        r"|.*followed)",
        "A fitted model's fairness is that of its served lists, and not of lists on splits.",
    ),
    (
        r"audit scores( advice| top-k)?",
        r"^(model|after)\.(pairs|di\.|parity_difference|link_rates|filled_by_lot|intersections"
        r"|by_group\.(di|matrix|worst_served|groups\[.*\]\.(di|outcome|is_outside|top_k)))"
        r"|^after\.outcome",
        "Existing links are never suggestions.",
    ),
    (
        r"audit scores top-k",
        r"^model\.(tpr_gap|true_positive_rates)",
        "The file's real links are all in the graph, so no list can hold one.",
    ),
    (
        r"audit( directed)? log",
        r"^model\.(by_group\.|given\[0\]\.)?(di|di_same_value|share_of_disparity)\b|\]\.di\."
        r"|top_k\.(share_of_nodes|ratio)|ratio_to_other_pairs",
        "The places due are those of a lottery among each owner's own candidates.",
    ),
    (
        r"audit log",
        r"^model\.by_group\.(matrix\[día, 夜\]|matrix\[夜, día\]|worst_served)",
        "A cell of lists goes by whose list it is.",
    ),
    (
        r"audit (log|directed|directed log|two-mode.*|plain items)",
        r"^(model|after)\..*\.(low|high|is_outside)$",
        "All intervals come from the one jackknife, with one rule for too little data.",
    ),
    (
        r"audit two-mode (log|retrained)",
        r"chance_distance|distance_above_chance|overlap\.|share\.ratio\.mean",
        "Chance comes from the one permutation test, and shares are set against the places due.",
    ),
    (
        r"audit( given| scores advice| directed| two-mode| plain items)?",
        r"^(advice|recommendation)\.(status|outcome|moved|settings\.strength|after\.|change\."
        r"|before\.(di|overlap|by_group\..*exposure)|(tried|retraining)\[.*\]\.(?!fix|lam|floor"
        r"|two_sided))",
        "Fixes are tried on the served lists and priced on the first split, against the one goal.",
    ),
    (
        r"audit scores advice",
        r"^advice\.before\.(auc|edges_added)",
        "A file's labels give its AUC here too.",
    ),
    (r"audit plain items", r"^people\[", "The advised fix, whose effect is listed, is another."),
    (
        r"(repair|evaluate|sweep).*",
        r"^(stops\[.*\]\.)?reached$",
        "It is a count of the served lists against the one goal, whatever the fix.",
    ),
    (
        r"(evaluate|sweep|compare).*",
        r"\.(di_at_k|least_exposure)\.|by_group\.(\w+\.)?(exposure\.|worst_cell"
        r"|cells\[\d+\]\.(mean|low|high|expected_places))",
        "The places due are those of a lottery among each owner's own candidates.",
    ),
    (
        r"repair (auto|calibrated|reweight)",
        r"^(strength|multipliers\[.*\]\.value|assortativity\.after)$",
        "An automatic strength and a calibration aim at the lottery's places, and at DI too.",
    ),
    (
        r"evaluate (directed|two-mode|study)|sweep auto",
        r"(^|\.)after\.|^glass_ceiling\.most_followed_in_fixed_graph|^audiences\.items\[",
        "These figures are of a graph that such a fix gives.",
    ),
    (r"evaluate directed study", r"^after\.di\.(low|high)", "Its strength is automatic."),
    (
        r"compare.*",
        r"\.meets_tolerance$|^tolerance\[",
        "The tolerance is the audit's, and lists that are not shown to be on one side have null.",
    ),
    (
        r"compare (fixes|plain items)",
        r"\.non_dominated$|^winner$|^best(_without_groups)?\.",
        "Methods are ranked by their served lists, and the best must reach the one goal.",
    ),
]

# Single values that replace those of a release, by release and case.
VALUES = {
    "0.1.0": {
        "audit": {"decision.rule": "top-k"},
        # A plan that is nearer the optimum than the release's takes one more link over the floor.
        "repair laplacian": {"edges_added": 6683, "edges.after": 9084},
    },
    "0.2.0": {
        # It was the word "chance_margin", and is the range that every other graph has.
        "compare two-mode": {"tolerance": []},
        "compare plain items": {"tolerance": []},
    },
}

# Defaults that gave a misleading audit, and what they are now. The former values remain choices.
OPTION_DEFAULTS = {"fairviz audit": {"--rule": "auto", "--spare": "recall"}}
PARAMETERS = {("audit", "rule"): {"default": "auto"}, ("audit", "spare"): {"default": "recall"}}


def is_corrected(case, path):
    return any(re.fullmatch(cases, case) and re.search(paths, path) for cases, paths, _ in PATHS)
