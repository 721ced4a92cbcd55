"""Write the synthetic files in this folder: `python sample_data/generate.py [FOLDER]`.

Nobody in them is real. The generators in `fairviz.samples` draw them.
"""

import sys
from datetime import datetime
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

from fairviz.graph.views import edge_list
from fairviz.samples.job_board import draw_job_board
from fairviz.samples.mentoring import mentoring
from fairviz.samples.population import WORKPLACE, Teams, draw_population

EXAMPLE = {"Design": (12, 0.5, "East"), "Sales": (14, 0.4, "North"), "Support": (14, 0.4, "South")}


def draw(
    teams: Teams, degree: float, random: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tables of the people and of their links."""
    people = draw_population(random, teams, degree)
    ends = people.columns["id"][people.draw_links(random)]
    return pd.DataFrame(people.columns), pd.DataFrame(ends, columns=["source", "target"])


def write_csv(table: pd.DataFrame, path: Path) -> None:
    table.to_csv(path, index=False, lineterminator="\n")


def write_workbook(people: pd.DataFrame, links: pd.DataFrame, path: Path) -> None:
    with pd.ExcelWriter(path, engine="xlsxwriter") as writer:
        writer.book.set_properties({"created": datetime(2000, 1, 1)})  # the same bytes each run
        for name, table in (("edges", links), ("nodes", people)):
            table.to_excel(writer, sheet_name=name, index=False)
            writer.sheets[name].autofit()


def write_workplace(folder: Path) -> None:
    people, links = draw(WORKPLACE, 16, np.random.default_rng(0))
    write_csv(people, folder / "workplace_nodes.csv")
    write_csv(links, folder / "workplace_edges.csv")
    write_workbook(people, links, folder / "workplace.xlsx")


def write_job_board(folder: Path) -> None:
    board = draw_job_board()
    person, job = board.applications.T
    applications = {"person": board.people["id"][person], "job": board.jobs["id"][job]}
    write_csv(pd.DataFrame(applications), folder / "job_board_applications.csv")
    write_csv(pd.DataFrame(board.people), folder / "job_board_people.csv")
    write_csv(pd.DataFrame(board.jobs), folder / "job_board_jobs.csv")


def write_mentoring(folder: Path) -> None:
    graph = mentoring()
    ends = np.array(graph.ids)[edge_list(graph.adjacency, graph.kind)[0]]
    write_csv(pd.DataFrame({"id": graph.ids, **graph.attributes}), folder / "mentoring_roster.csv")
    write_csv(pd.DataFrame(ends, columns=["source", "target"]), folder / "mentoring_contacts.csv")


def write_examples(folder: Path) -> None:
    """One small weighted graph, in each of the shapes that people usually have."""
    random = np.random.default_rng(1)
    people, links = draw(EXAMPLE, 6, random)
    links["weight"] = random.geometric(0.5, len(links))
    write_csv(people, folder / "example_nodes.csv")
    write_csv(links, folder / "example_edges.csv")

    gender = people.set_index("id")["gender"]
    ends = {f"{end}_gender": links[end].map(gender) for end in ("source", "target")}
    write_csv(links.assign(**ends), folder / "example_one_table.csv")

    write_workbook(people, links, folder / "example.xlsx")

    graph = nx.Graph()
    graph.add_nodes_from(people.set_index("id").to_dict("index").items())
    graph.add_weighted_edges_from(links.itertuples(index=False))
    nx.write_graphml_xml(graph, folder / "example.graphml")


if __name__ == "__main__":
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    write_workplace(target)
    write_job_board(target)
    write_mentoring(target)
    write_examples(target)
