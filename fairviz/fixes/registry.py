"""The fixes by name."""

from fairviz.fixes.calibration import calibrated, reweight
from fairviz.fixes.each_list import EachList
from fairviz.fixes.fix import Fix
from fairviz.fixes.overall import Overall
from fairviz.fixes.random_links import random_links
from fairviz.fixes.repair import repair
from fairviz.fixes.rivals import crosswalk, fairdrop
from fairviz.fixes.settings import AUTO

_BUILT_IN = (
    Fix(name="none", title="No fix", description="The model learns from the graph as it is."),
    Fix(
        name="repair",
        title="The paper's repair",
        description="Each node borrows links from similar nodes of other groups before the model "
        "learns.",
        for_items="Each person borrows items from similar people of other groups before the "
        "model learns.",
        fix_graph=repair,
        depends_on=("repair",),
    ),
    Fix(
        name="calibrated",
        title="Calibrated repair",
        description="A light repair, after which the links between each pair of groups are "
        "weighted until the chosen model's suggestions are even.",
        for_items="The repair, just strong enough for the chosen model to show the groups the "
        "same items, or to come as near to that as it can.",
        fix_graph=calibrated,
        aims_at_goal=True,
        depends_on=("repair", "lists"),
        defaults={"strength": AUTO},
    ),
    Fix(
        name="reweight",
        title="Reweighted links",
        description="No link is added. Those between each pair of groups are weighted until the "
        "chosen model's suggestions are even.",
        for_items="Adds no link. Those from each group of people to each group of items are "
        "weighted until the chosen model shows the groups of items evenly.",
        fix_graph=reweight,
        aims_at_goal=True,
        depends_on=("lists",),
        needs="groups at both ends",
    ),
    Fix(
        name="each-list",
        title="Re-rank each list",
        description="Every list takes the best of each group, in proportion to its candidates. "
        "The model stays as it is.",
        for_items="Every list takes the best of each group of items, in proportion to its "
        "candidates. The model stays as it is.",
        fix_lists=EachList,
        aims_at_goal=True,
        needs="groups at both ends",
    ),
    Fix(
        name="overall",
        title="Re-rank overall",
        description="It evens out all lists taken together, by changing those in which it costs "
        "least. The model stays as it is.",
        for_items="Evens out how often each group of people is shown each group of items, by "
        "changing the lists in which it costs least. The model stays as it is.",
        fix_lists=Overall,
        depends_on=("limits",),
        aims_at_goal=True,
        needs="groups at both ends",
    ),
    Fix(
        name="random",
        title="Random links",
        description="It adds as many links between groups as the repair does, with the same total "
        "weight, at random. It shows whether the choice of links matters.",
        for_items="Adds as many links from people to items as the repair does, with the same "
        "total weight, at random. It shows whether the choice of links matters.",
        fix_graph=random_links,
        depends_on=("repair", "seed"),
        is_rival=True,
    ),
    Fix(
        name="fairdrop",
        title="FairDrop",
        description="It drops links at random before the model learns, more of them within groups "
        "than between them (Spinelli et al. 2021).",
        fix_graph=fairdrop,
        needs="links within groups",
        depends_on=("seed",),
        is_rival=True,
    ),
    Fix(
        name="crosswalk",
        title="CrossWalk",
        description="It gives more weight to links that cross between groups or lead towards "
        "their border (Khajehnejad et al. 2022).",
        fix_graph=crosswalk,
        needs="links within groups",
        is_rival=True,
    ),
)
FIXES = {fix.name: fix for fix in _BUILT_IN}
REPAIR = FIXES["repair"]
WITH_LIMITS = next(fix for fix in _BUILT_IN if fix.takes_limits)
