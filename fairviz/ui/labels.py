"""The pages' name for each option, so that a note points at a control."""

from fairviz.notes import Option
from fairviz.run.settings import SETTINGS

LABELS = {
    # The Data page
    "group": "Group by",
    "id": "Node id",
    "source_column": "Source",
    "target_column": "Target",
    "weight": "Weight",
    "time": "Time of each link",
    "date_order": "Order of dates",
    "test": "Your own test links",
    "linked": "Column that marks links",
    "id_offset": "Add to the node ids",
    "kind": "Kind of graph",
    "only": "Only the rows with",
    "node_key": "The table names nodes by",
    "loose_ids": "Ignore case and padding in ids",
    "transpose": "Turn the links round",
    "items": "Items",
    "item_group": "Items' groups",
    "item_category": "Items' categories",
    "source_group": "Source's group",
    "target_group": "Target's group",
    "bands": "Bands",
    "cuts": "Or start bands at",
    "merge": "Groups to merge or rename",
    "merge_below": "Merge groups smaller than",
    "keep_unknown": "Keep nodes with no group",
    "missing": "Values that mean no group",
    "layout": "Each row is",
    "sheet": "Links",
    "nodes_sheet": "Nodes",
    "header": "Header of the links",
    "nodes_header": "Header of the nodes",
    "skip_rows": "Rows above the links",
    "nodes_skip_rows": "Rows above the nodes",
    "separator": "Separator",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
    # The Audit page
    "scores": "My scores",
    "embeddings": "My embeddings",
    "retrained": "The same after retraining",
    "baseline": "Baseline",
    "rule": "What counts as suggested",
    "threshold": "Threshold",
    "directed": "Pairs go one way",
    "candidates": "The file holds exactly the eligible pairs",
    "tolerance": "Tolerance",
    "intersect": "Divide the groups by",
    "given": "Compare only … alike in",
    "spare": "At the least cost in",
    "recommend": "Include a recommendation",
    "name_people": "Name the most affected people",
    "model_source": "Source column",
    "model_target": "Target column",
    "model_score": "Score column",
    "model_label": "Label column",
    "model_rank": "Rank column",
    "model_count": "Column of impressions",
    "model_only": "Only the rows with",
    "model_loose_ids": "Ignore case and padding in ids",
    "model_id": "Id column",
    "model_id_offset": "Add to ids",
    "model_form": "The values are",
    "model_sheet": "Sheet",
    "model_encoding": "Encoding",
    "model_separator": "Separator",
    "model_decimal": "Decimal mark",
    "model_header": "Header",
    "model_skip_rows": "Rows to skip",
    # The sidebar
    **{name: setting.label for name, setting in SETTINGS.items()},
}
RULES = {
    "auto": "Automatic",
    "top-k": "Each node's best",
    "threshold": "Above a threshold",
    "listed": "Every row of my file",
}
_CHOICES = {"rule": RULES, **{name: setting.choices or {} for name, setting in SETTINGS.items()}}


def on_page(option: Option) -> str:
    """The `Audience` of the pages: a control's label, and what to choose there."""
    if option.name == "nodes":
        return "another upload"
    if option.name == "time":  # The other pages name it too.
        return f"“{LABELS['time']}” on the Data page"
    label = f"“{LABELS.get(option.name) or option.name.replace('_', ' ').capitalize()}”"
    if option.value is None or option.value is True or option.name == "candidates":  # a switch
        return label
    if option.value is False:
        return f"{label} = {'none' if option.name == 'weight' else 'No'}"
    choice = _CHOICES.get(option.name, {}).get(str(option.value), str(option.value))
    return f"{label} = {choice if isinstance(choice, str) else choice.title}"
