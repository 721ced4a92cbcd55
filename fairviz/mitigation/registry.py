"""The fixes by name."""

from fairviz.mitigation.fix import Fix
from fairviz.mitigation.random_links import random_links
from fairviz.mitigation.repair import repair

FIXES: dict[str, Fix] = {
    "none": Fix(title="No fix", description="The model learns from the graph as it is."),
    "repair": Fix(
        title="The paper's repair",
        description="Each node borrows links from similar nodes of other groups before the model "
        "learns.",
        fix_graph=repair,
        depends_on=("repair",),
    ),
    "random": Fix(
        title="Random links",
        description="Adds as many links between groups as the repair does, at random. It shows "
        "whether the choice of links matters.",
        fix_graph=random_links,
        depends_on=("repair", "seed"),
    ),
}
