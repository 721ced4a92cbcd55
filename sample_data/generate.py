"""Write the synthetic files in this folder: `python sample_data/generate.py [FOLDER]`.

Nobody in them is real. Each is a workplace where people link mostly inside their team, and inside
and across teams mostly to their own gender. So there is a bias to remove, and teams remain to be
predicted once it is gone.
"""

import sys
from datetime import datetime
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

OFFICES = ("East", "North", "South")

# Name: (people, share of women, the office where most of them sit).
WORKPLACE = {
    "Data": (32, 0.35, "North"),
    "Design": (30, 0.50, "East"),
    "Engineering": (44, 0.30, "North"),
    "Finance": (28, 0.45, "South"),
    "Legal": (26, 0.50, "South"),
    "Marketing": (32, 0.50, "East"),
    "Operations": (34, 0.35, "South"),
    "Sales": (40, 0.35, "East"),
    "Support": (34, 0.45, "North"),
}
EXAMPLE = {"Design": (12, 0.5, "East"), "Sales": (14, 0.4, "North"), "Support": (14, 0.4, "South")}

# How many times the rate of links goes up for two people who share this.
AFFINITY = {"team": 60.0, "gender": 7.0, "office": 1.6}


def draw_people(
    teams: dict[str, tuple[int, float, str]], random: np.random.Generator
) -> pd.DataFrame:
    rows = []
    for team, (size, share_of_women, office) in teams.items():
        for number, rank in enumerate(random.permutation(size), start=1):
            rows.append(
                {
                    "id": f"{team} {number:02}",
                    "gender": "woman" if rank < round(share_of_women * size) else "man",
                    "office": office if random.random() < 0.6 else OFFICES[random.integers(3)],
                    "age": round(random.triangular(21, 32, 65)),
                    "team": team,
                }
            )
    return pd.DataFrame(rows)


def draw_links(people: pd.DataFrame, degree: float, random: np.random.Generator) -> pd.DataFrame:
    """A degree-corrected block model with the given mean degree, in which nobody is alone."""
    activity = random.lognormal(sigma=0.6, size=len(people))
    age = people["age"].to_numpy()
    rate = np.outer(activity, activity) * np.exp(-abs(age[:, None] - age) / 40)
    for column, factor in AFFINITY.items():
        values = people[column].to_numpy()
        rate *= np.where(values[:, None] == values, factor, 1.0)

    # Each pair meets after a random wait. Those who meet first link, and so does each person
    # with the first one they meet.
    waits = np.triu(random.exponential(size=rate.shape) / rate, k=1)
    waits = waits + waits.T + np.diag(np.full(len(people), np.inf))
    linked = waits <= np.sort(waits, axis=None)[round(degree * len(people)) - 1]
    linked[np.arange(len(people)), waits.argmin(axis=1)] = True
    sources, targets = np.nonzero(np.triu(linked | linked.T))
    ids = people["id"].to_numpy()
    return pd.DataFrame({"source": ids[sources], "target": ids[targets]})


def write_csv(table: pd.DataFrame, path: Path) -> None:
    table.to_csv(path, index=False, lineterminator="\n")


def write_workplace(folder: Path) -> None:
    random = np.random.default_rng(0)
    people = draw_people(WORKPLACE, random)
    write_csv(people, folder / "workplace_nodes.csv")
    write_csv(draw_links(people, 16, random), folder / "workplace_edges.csv")


def write_examples(folder: Path) -> None:
    """One small weighted graph, in each of the shapes that people usually have."""
    random = np.random.default_rng(1)
    people = draw_people(EXAMPLE, random)
    links = draw_links(people, 6, random)
    links["weight"] = random.geometric(0.5, len(links))
    write_csv(people, folder / "example_nodes.csv")
    write_csv(links, folder / "example_edges.csv")

    gender = people.set_index("id")["gender"]
    ends = {f"{end}_gender": links[end].map(gender) for end in ("source", "target")}
    write_csv(links.assign(**ends), folder / "example_one_table.csv")

    with pd.ExcelWriter(folder / "example.xlsx", engine="xlsxwriter") as writer:
        writer.book.set_properties({"created": datetime(2000, 1, 1)})  # the same bytes each run
        for name, table in (("edges", links), ("nodes", people)):
            table.to_excel(writer, sheet_name=name, index=False)
            writer.sheets[name].autofit()

    graph = nx.Graph()
    graph.add_nodes_from(people.set_index("id").to_dict("index").items())
    graph.add_weighted_edges_from(links.itertuples(index=False))
    nx.write_graphml_xml(graph, folder / "example.graphml")


if __name__ == "__main__":
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    write_workplace(target)
    write_examples(target)
