"""The limits on each node's load that an audit was given, and whether the model keeps to them."""

from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.wording.numbers import names
from fairviz.wording import counted

_ASKED = {"cap": "No candidate may stand in more", "least": "No candidate may stand in fewer"}


def sentences(audit: Audit) -> list[str]:
    lines, model = [], audit.model
    for name, asked in _ASKED.items():
        if (limit := getattr(audit.settings, name)) is None:
            continue
        if isinstance(limit, str):
            lines.append(f"{asked} lists than the column {names([limit])} says.")
        else:
            lines.append(f"{asked} than {counted(limit, 'list')}.")
        if not model.findings.of_lists:
            continue
        if name in model.broken_limits:
            is_number = name == "cap" and not isinstance(limit, str)
            most = f", and put one in {model.served.most_load:,}" if is_number else ""
            lines.append(f"The model's own lists break that limit{most}.")
        else:
            lines.append("The model's own lists keep to that limit.")
    return lines
