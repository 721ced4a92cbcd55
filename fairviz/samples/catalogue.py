"""Every sample by name."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

from fairviz.errors import FairvizError
from fairviz.graph import Graph, Kind
from fairviz.io.cleaning.build import as_raw, build_graph
from fairviz.io.cleaning.grouping import Grouping
from fairviz.notes import Remedy
from fairviz.samples import bundled, real
from fairviz.samples.job_board import draw_job_board
from fairviz.samples.mentoring import mentoring
from fairviz.samples.nine import nine
from fairviz.samples.presets import PRESETS
from fairviz.samples.recipe import format_recipe, is_recipe, parse_recipe
from fairviz.wording import counted


@dataclass(frozen=True, kw_only=True)
class Sample:
    """A named graph.

    `kind` says where it comes from: a "synthetic" one is generated on demand, a "bundled" one is
    installed with fairviz, and a "real" one is downloaded on first use. `graph_kind` is the kind
    of graph that it is. `is_synthetic` says that its people are made up, as a bundled one's may be.
    """

    title: str
    description: str
    kind: Literal["synthetic", "bundled", "real"]
    credit: str
    load: Callable[[], Graph] = field(repr=False)
    graph_kind: Kind = Kind.UNDIRECTED
    is_synthetic: bool = False


def _preset(name: str, title: str, description: str) -> Sample:
    return Sample(
        title=f"{name}: {title}",
        description=description,
        kind="synthetic",
        is_synthetic=True,
        credit="Synthetic, with the settings of Laclau, Redko, Choudhary and Largeron 2021",
        load=lambda: PRESETS[name].generate(name),
    )


CATALOGUE: dict[str, Sample] = {
    "workplace": Sample(
        title="Workplace",
        description="300 made-up colleagues in nine teams. They work mostly with their own team "
        "and their own gender, so there is bias to remove and still something left to predict.",
        kind="bundled",
        is_synthetic=True,
        credit="Synthetic, generated for fairviz",
        load=bundled.workplace,
    ),
    "karate": Sample(
        title="Zachary's karate club",
        description="34 members of a real club that split in two. The group is the side that each "
        "took. Small enough to follow every link.",
        kind="bundled",
        credit="Zachary 1977, as shipped with networkx",
        load=bundled.karate,
    ),
    "nine": Sample(
        title="Nine colleagues",
        description="Nine made-up people, four on the day shift and five on the night shift. The "
        "Learn page repairs them by hand. Too few for the model's scores to mean much.",
        kind="bundled",
        is_synthetic=True,
        credit="Synthetic, made for fairviz",
        load=nine,
    ),
    "job-board": Sample(
        title="Job board",
        description="600 made-up people and the 300 jobs that they could apply to. Men and women "
        "are equally qualified, but the men have applied more often to the higher-paid jobs.",
        kind="bundled",
        is_synthetic=True,
        credit="Synthetic, generated for fairviz",
        load=lambda: draw_job_board().graph(),
        graph_kind=Kind.TWO_MODE,
    ),
    "mentoring": Sample(
        title="Mentoring scheme",
        description="600 made-up employees, with levels, teams, origin and skills. Few of the "
        "senior staff are women, and some newcomers know nobody yet. It suits rules and limits.",
        kind="bundled",
        is_synthetic=True,
        credit="Synthetic, generated for fairviz",
        load=mentoring,
    ),
    "G1": _preset(
        "G1",
        "two separate groups",
        "Two equal communities that nearly match the groups. The groups are the only pattern, so "
        "a fair predictor can do no better than chance.",
    ),
    "G2": _preset(
        "G2",
        "no bias",
        "The same two communities, with the groups dealt out at random. Nothing needs repair.",
    ),
    "G3": _preset(
        "G3",
        "a small minority",
        "A large community and a small, close-knit one, which nearly match the groups.",
    ),
    "G4": _preset(
        "G4",
        "one mixed community",
        "Three communities and two groups. Two communities follow the groups; the third is mixed.",
    ),
    "G5": _preset("G5", "three groups", "Three communities that nearly match three groups."),
    "polblogs": Sample(
        title="Political blogs",
        description="1,490 US political blogs and the links between them. Liberal and conservative "
        "blogs rarely link to each other.",
        kind="real",
        credit="Adamic and Glance 2005",
        load=real.POLBLOGS.load,
    ),
    "polblogs-directed": Sample(
        title="Political blogs, directed",
        description="1,490 US political blogs, with the direction of each link kept: a blog "
        "follows those that it links to. Liberal and conservative blogs rarely follow each other.",
        kind="real",
        credit="Adamic and Glance 2005",
        load=real.POLBLOGS_DIRECTED.load,
        graph_kind=Kind.DIRECTED,
    ),
    "facebook": Sample(
        title="Facebook friendships",
        description="4,035 Facebook users, grouped by anonymised gender. Friendships lean only "
        "slightly to one's own group.",
        kind="real",
        credit="McAuley and Leskovec 2012 (SNAP); gender table from the BiaScope project",
        load=real.FACEBOOK.load,
    ),
    "dblp": Sample(
        title="DBLP co-authors",
        description="3,980 computer scientists and who wrote with whom, grouped by continent. Five "
        "very unequal groups that keep mostly to themselves.",
        kind="real",
        credit="Buyl and De Bie 2020; copy from the FairDrop project",
        load=real.DBLP.load,
    ),
    "deezer": Sample(
        title="Deezer listeners",
        description="28,281 users of a music service, grouped by gender. By far the largest "
        "sample, with little bias.",
        kind="real",
        credit="Rozemberczki and Sarkar 2020",
        load=real.DEEZER.load,
    ),
    "copenhagen": Sample(
        title="Copenhagen students",
        description="787 university students and their Facebook friendships, grouped by gender. "
        "Women are about a fifth, and friendships lean a little to one's own group.",
        kind="real",
        credit="Sapiezynski, Stopczynski, Lassen and Lehmann 2019; copy from GESIS's compsoc",
        load=real.COPENHAGEN.load,
    ),
    "copenhagen-messages": Sample(
        title="Copenhagen text messages, directed",
        description="787 university students and who sent text messages to whom, grouped by "
        "gender. A link's weight is its number of messages. About a third have no link.",
        kind="real",
        credit="Sapiezynski, Stopczynski, Lassen and Lehmann 2019; copy from GESIS's compsoc",
        load=real.COPENHAGEN_MESSAGES.load,
        graph_kind=Kind.DIRECTED,
    ),
    "office": Sample(
        title="Office contacts, with times",
        description="232 people in 12 departments of one office, and who met whom face to face "
        "over two weeks in 2015. A link has the time of its first meeting, so models can be "
        "tested on later links.",
        kind="real",
        credit="Génois and Barrat 2018 (SocioPatterns)",
        load=real.OFFICE.load,
    ),
}

_BY_LOWER_CASE = {name.lower(): sample for name, sample in CATALOGUE.items()}
# The sample that has the same data as another kind of graph.
_AS_KIND: dict[tuple[str, str | None], str] = {
    ("polblogs", Kind.DIRECTED): "polblogs-directed",
    ("polblogs-directed", Kind.UNDIRECTED): "polblogs",
}


def is_sample(name: str) -> bool:
    """Whether `name`, in any case, is in the catalogue or is a generator's recipe."""
    return name.strip().lower() in _BY_LOWER_CASE or is_recipe(name)


def title_of(name: str) -> str:
    """What a page calls the graph of this name: a sample's title, or a recipe in words."""
    if name in CATALOGUE:
        return CATALOGUE[name].title
    try:
        model = parse_recipe(name)
    except FairvizError:
        return name
    preset = format_recipe(model).partition(":")[0]
    if preset in PRESETS and model.noise == PRESETS[preset].noise:
        title = CATALOGUE[preset].title
    else:
        title = f"Synthetic graph of {counted(len(model.sizes), 'block')}"
    return f"{title} (seed {model.seed})" if model.seed else title


def load_sample(name: str, kind: str | None = None) -> Graph:
    """The graph of that name or recipe. Without a `kind`, its own `name` loads it again."""
    if not is_sample(name):
        raise FairvizError(
            f"There is no sample named {name[:80]!r}. Choose one of {', '.join(CATALOGUE)}, "
            "or a recipe such as G1:seed=3."
        )
    key = name.strip().lower()
    sample = _BY_LOWER_CASE.get(_AS_KIND.get((key, kind), key))
    own = sample.graph_kind if sample else Kind.UNDIRECTED
    if sample and (own, kind) == (Kind.DIRECTED, Kind.UNDIRECTED):
        return build_graph(replace(as_raw(sample.load()), kind=Kind.UNDIRECTED), Grouping())
    if kind not in (None, own):
        others = [other for other, entry in CATALOGUE.items() if entry.graph_kind == kind]
        raise FairvizError(
            f"The sample {name[:80]!r} is {own} and cannot be read as {kind}. "
            + Remedy("Leave out {kind}, ")
            + f"or choose a sample that is {kind}, such as {' or '.join(others[:2])}."
        )
    if sample:
        return sample.load()
    model = parse_recipe(name)
    return model.generate(format_recipe(model))
