"""The page's name for each command option, so that a message points at a control."""

import re

from fairviz.ui.text import plain

LABELS = {
    "group": "Group by",
    "id": "Node id",
    "source": "Source",
    "target": "Target",
    "weight": "Weight",
    "linked": "Column that marks links",
    "id-offset": "Add to the node ids",
    "kind": "Kind of graph",
    "items": "Items",
    "item-group": "Items' groups",
    "item-category": "Items' categories",
    "source-group": "Source's group",
    "target-group": "Target's group",
    "bands": "Bands",
    "cuts": "Or start bands at",
    "merge": "Groups to merge or rename",
    "merge-below": "Merge groups smaller than",
    "keep-unknown": "Keep nodes with no group",
    "missing": "Values that mean no group",
    "layout": "Each row is",
    "sheet": "Links",
    "nodes-sheet": "Nodes",
    "header": "Header of the links",
    "nodes-header": "Header of the nodes",
    "skip-rows": "Rows above the links",
    "nodes-skip-rows": "Rows above the nodes",
    "separator": "Separator",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
}
_PHRASES = {
    **{flag: f"“{label}”" for flag, label in LABELS.items()},
    "nodes": "another upload",
    "no-weights": "“Weight” set to none",
    "no-header": f"“{LABELS['header']}” set to No",
    "no-nodes-header": f"“{LABELS['nodes-header']}” set to No",
}
_FLAG = re.compile(r"(?<=[ (])--([a-z-]+)")


def flags_in(message: str) -> set[str]:
    return {flag.removeprefix("no-") for flag in _FLAG.findall(message)}


def on_page(message: str) -> str:
    """A note or an error as plain text, with controls in place of options."""
    message = message.replace("read the graph with --kind directed", "set --kind to directed")
    message = message.replace("with --items", "as another upload")
    message = _FLAG.sub(lambda match: _PHRASES.get(match[1], match[0]), message)
    return plain(re.sub(r"(set “[^”]+”) set to", r"\1 to", message))
