"""Four people's ratings of seven films, in several forms."""

import networkx as nx
import numpy as np

from tests.io.helpers import (
    document,
    read,
)

# Person 2 and item 2 are different things, and item 7 has no person of its number.
RATINGS = [
    (1, 1, 5), (1, 2, 3), (1, 7, 1), (2, 2, 4), (2, 3, 2), (2, 6, 2),
    (3, 1, 1), (3, 5, 5), (3, 6, 4), (4, 2, 2), (4, 4, 3), (4, 7, 5),
]  # fmt: skip
RATED = {(str(person), str(item)): float(stars) for person, item, stars in RATINGS}
SEX = {1: "f", 2: "f", 3: "m", 4: "m"}
RATERS = "id,sex\n1,f\n2,f\n3,m\n4,m\n"
ITEMS = (
    "id,title,genres,studio\n1,Up,Comedy|Family,big\n2,Heat,Crime,big\n3,Big,Comedy,small\n"
    "4,Ran,War|Drama,\n5,Elf,Family,big\n6,Pi,Drama,small\n7,Her,,small\n8,Jaws,Horror,big\n"
)
RATING_MATRIX = np.zeros((4, 7), dtype=int)
for person, item, stars in RATINGS:
    RATING_MATRIX[person - 1, item - 1] = stars


def rating_rows(pattern):
    return "".join(
        pattern.format(p=p, i=i, r=r, s=SEX[p], j=i + 4, t=1_600_000_000 + 977 * p * i) + "\n"
        for p, i, r in RATINGS
    )


def bipartite():
    found = nx.Graph()
    found.add_nodes_from((f"i{item}", {"bipartite": 1}) for item in range(1, 8))
    found.add_nodes_from((f"p{p}", {"bipartite": 0, "sex": sex}) for p, sex in SEX.items())
    found.add_weighted_edges_from((f"p{p}", f"i{i}", r) for p, i, r in RATINGS)
    return found


def with_items(items=ITEMS, **options):
    return read(*TWO_MODE["named"], items=document("films.csv", items), **options)


TWO_MODE = {
    "named": ("userId,movieId,rating,timestamp\n" + rating_rows("{p},{i},{r},{t}"), RATERS),
    "RecBole": (
        "user_id:token\titem_id:token\trating:float\n" + rating_rows("{p}\t{i}\t{r}"),
        RATERS.replace("id,sex", "user_id:token,sex:token"),
    ),
    "no header": (rating_rows("{p}\t{i}\t{r}\t{t}"), RATERS.replace(",", "|")),
    "people second": (rating_rows("{i} {p} {r}"), RATERS),
    "item first": ("film,viewer,stars\n" + rating_rows("{i},{p},{r}"), RATERS),
    "values first": ("time,rating,film,user\n" + rating_rows("{t},{r},{i},{p}"), RATERS),
    "ids with a point": ("user,item,rating\n" + rating_rows("{p}.0,{i}.0,{r}"), RATERS),
    "one table": ("user,item,rating,sex\n" + rating_rows("{p},{i},{r},{s}"), None),
    "KONECT": ("% bip posweighted\n" + rating_rows("{p} {i} {r}"), RATERS),
    "Matrix Market": (
        "%%MatrixMarket matrix coordinate integer general\n4 7 12\n" + rating_rows("{p} {i} {r}"),
        RATERS,
    ),
}
