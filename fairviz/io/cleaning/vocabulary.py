"""What the name of a column says that it holds."""

import re
import unicodedata
from functools import lru_cache

from fairviz.io.cleaning.names import name_key

# Names that leave no doubt. `MEANINGS` adds those that only hint, each list with the best first.
SURE_WEIGHTS = ("weight", "weights", "edgeweight")
SURE_SCORES = ("score", "scores", "probability", "prob", "proba", "yscore", "yprob", "linkscore")
USUAL_LABELS = (
    "label", "labels", "ytrue", "y", "truth", "groundtruth", "actual", "linked", "isedge",
)  # fmt: skip
SURE_IDS = (
    "id", "nodeid", "node", "vertexid", "vertex", "userid", "personid", "employeeid", "identifier",
    "key",
)  # fmt: skip
_MEANINGS = {
    "weight": """poids gewicht peso waga вес value strength count
        frequency freq wt w""",
    "score": """logit similarity
        confidence prediction predicted pred ypred sim likelihood affinity relevance probabilite
        wahrscheinlichkeit probabilidad probabilidade probabilita puntuacion punteggio ahnlichkeit
        similarite similitud""",
    "rank": """rank ranks ranking position pos order slot place rang platz platzierung
        reihenfolge rango posicion orden puesto ordre classement posizione posicao ordem ранг место
        排名 順位""",
    "distance": """distance distances dist dissimilarity cost loss error energy euclidean
        manhattan l1 l2 abstand distanz entfernung distancia distanza afstand расстояние 距离
        距離 pvalue pval""",
    "label": """islink link edge exists
        exist connected isconnected isfriend arefriends friends friend positive ispositive true real
        observed present class gt etiquette etiqueta etichetta rotulo verbunden existe existiert
        kante lien enlace vinculo метка 标签 target tie tied knows existing outcome relevant clicked
        accepted befreundet amis amigos wahr""",
    "trait": "same mutual reciprocal reciprocated directed sign sentiment type",
    "time": """time times timestamp ts t date datetime day year month week epoch unixtime created
        since zeit zeitstempel datum jahr temps annee fecha tiempo ano время дата 时间""",
    "nomination": """friend friends nomination nominations nominee choice choices pick alter
        alters contact contacts neighbor neighbors neighbour neighbours rec recs recommendation
        recommendations recommended suggestion suggestions suggested top freund freunde freundin
        wahl nennung ami amis amie choix amigo amigos amiga eleccion amico amici vriend друг""",
    "person": """user userid customer person people member student reader viewer buyer applicant
        candidate seeker author actor shopper learner listener nutzer benutzer kunde utilisateur
        client usuario cliente""",
    "item": """item itemid movie movieid film product book isbn asin song track artist album job
        course event article paper venue business game tag club artikel produkt produit producto
        pelicula livre libro buch kurs sku stockcode listing vacancy video""",
    "rating": "rating ratings stars score bewertung note valoracion",
    "tally": "plays playcount listens clicks views purchases quantity qty units messages calls",
    "direction": "follower followers followee followed follows following sender caller citing",
    "category": """category categories genre genres class tags topic topics sector department
        subject industry kategorie categorie categoria""",
    "membership": "members participants attendees authors coauthors cast users people",
    "relation": "relation relations relationship relationtype layer network tietype linktype",
    "model": "model models modelname algorithm algo method recommender system run",
    "occasion": "session request query impression",
    "id": """id nodeid userid node vertex key identifier name label code no nr num number idx index
        user person student employee member new old orig original graph""",
    "no tie": """never none stranger strangers unknown absent notie nolink nocontact notatall
        dontknow nie jamais nunca""",
    "hostility": """enemy enemies foe rival dislike dislikes disliked hate hates avoid avoids
        distrust distrusts conflict hostile""",
    "title": "title name titel titre titulo nom nombre",
}
_FIRST = {"weight": SURE_WEIGHTS, "score": SURE_SCORES, "label": USUAL_LABELS}
MEANINGS = {key: (*_FIRST.get(key, ()), *words.split()) for key, words in _MEANINGS.items()}
GROUP_NAMES = ("group", "gender", "sex", "team", "class", "community", "partition")
ID_NAMES = (*SURE_IDS, "name", "user", "username", "person", "label")
_FILLERS = ("is", "has", "are", "was", "a", "ground", "test", "train", "ist", "es", "est")
WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+")


def _unaccented(name: str) -> str:
    letters = unicodedata.normalize("NFD", name)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def words_of(name: str) -> tuple[str, ...]:
    """`isLink_2` is `is`, `link` and `2`."""
    return tuple(word.casefold() for word in WORD.findall(_unaccented(name[:200])))


def is_called(name: str, meaning: str) -> bool:
    """Whether the whole name is a usual one for the meaning."""
    return name_key(_unaccented(name[:200])) in MEANINGS[meaning]


def mentions(name: str, meaning: str) -> bool:
    """Whether the name, or a word in it, is. Single letters count only on their own."""
    words = (word for word in words_of(name) if len(word) > 1)
    return is_called(name, meaning) or any(word in MEANINGS[meaning] for word in words)


def only_says(name: str, meaning: str) -> bool:
    """Whether the name says nothing else: `has_edge` is a label, and `edge_type` is not."""
    words = [word for word in words_of(name) if word not in _FILLERS]
    return is_called(name, meaning) or (bool(words) and set(words) <= set(MEANINGS[meaning]))
