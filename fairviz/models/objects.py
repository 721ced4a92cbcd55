"""A user's Python object as a model: `fit(graph)` returns something with `score(sources)`."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from typing import Any
from uuid import uuid4

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.factored import FactoredWeights, Weights
from fairviz.models.model import Model
from fairviz.models.scorer import Scorer, Training


def training_graph(graph: Graph, weights: Weights) -> Graph:
    """The graph with these links, and with nothing else that could tell of a held-out one."""
    links = weights.above(0) if isinstance(weights, FactoredWeights) else weights
    return graph._with_links(links, notes=(), examples=())


class UserObject:
    """Calls a user's model or fix, so that whatever goes wrong in it is told under its name."""

    def __init__(self, given: Any, role: str, method: str, name: str | None = None) -> None:
        own = given.__name__ if isinstance(given, type) else type(given).__name__
        self.name, self._given, self._method = name or own, given, method
        self.label = f"The {role} {own}" if self.name == own else f"The {role} {name!r} ({own})"
        if isinstance(given, type):
            raise FairvizError(f"{self.label} is a class. Pass an instance of it, such as {own}().")
        if not callable(getattr(given, method, None)):
            raise FairvizError(
                f"{self.label} has no method {method}(graph). Give the name of a built-in {role}, "
                "or an object with that method."
            )
        # Whose graph the object itself saw last, if it could not be copied.
        self.last_caller: object = None

    def call(self, graph: Graph, caller: object = None) -> Any:
        """On a copy where possible, so that nothing learnt from one graph reaches the next."""
        try:
            fresh = deepcopy(self._given)
        except Exception:
            fresh, self.last_caller = self._given, caller
        return self.guarded(self._method, getattr(fresh, self._method), graph)

    def guarded(self, name: str, method: Callable[[Any], Any], argument: Any) -> Any:
        try:
            return method(argument)
        except MemoryError:
            raise
        except Exception as error:
            raise FairvizError(
                f"{self.label} raised {type(error).__name__} in {name}: {error}. Mend that method."
            ) from error

    def numbers(self, value: Any, method: str, rows: int, graph: Graph) -> Any:
        """`value` as a matrix with a column for each node. One for each item will do too."""
        try:
            is_sparse = sparse.issparse(value)
            matrix = sparse.csr_array(value, dtype=float) if is_sparse else np.asarray(value, float)
        except (TypeError, ValueError):
            matrix = np.empty(())
        shapes = [
            (rows, graph.node_count),
            *([(rows, graph.item_count)] if graph.item_count else []),
        ]
        if matrix.shape not in shapes:
            got = f"the shape {matrix.shape}" if matrix.shape else f"a {type(value).__name__}"
            raise FairvizError(
                f"{self.label} returned {got} from {method}. It must return numbers of the shape "
                f"{' or '.join(map(str, shapes))}, with nodes in the order of graph.ids."
            )
        if matrix.shape == shapes[0]:
            return matrix
        people = sparse.csr_array((rows, graph.first_item))
        return (
            sparse.hstack([people, matrix], "csr")
            if is_sparse
            else np.hstack([people.toarray(), matrix])
        )


class _ObjectScorer(Scorer):
    is_single_precision = False

    def __init__(self, user: UserObject, training: Training) -> None:
        super().__init__(training.graph.node_count)
        self._graph = training_graph(training.graph, training.weights)
        # In a closure, since the cache measures a scorer by walking its attributes.
        self._user = lambda: user
        self._fit()

    def _fit(self) -> None:
        user = self._user()
        fitted = user.call(self._graph, caller=self)
        if not callable(getattr(fitted, "score", None)):
            raise FairvizError(
                f"{user.label} returned {type(fitted).__name__} from fit, which has no method "
                "score(sources). Return the fitted model from fit, for example with `return self`."
            )
        self._score = lambda sources: user.guarded("score", fitted.score, sources)

    def rows(self, owners: np.ndarray) -> np.ndarray:
        user = self._user()
        if user.last_caller not in (None, self):  # it has since been fitted on another graph
            self._fit()
        scores = user.numbers(self._score(owners.copy()), "score", len(owners), self._graph)
        rows = scores.toarray() if sparse.issparse(scores) else scores
        # A node's score for itself is never used, and is often 0 / 0.
        is_unusable = np.isnan(rows) | (rows == np.inf)
        is_unusable[np.arange(len(owners)), owners] = False
        if is_unusable.any():
            raise FairvizError(
                f"{user.label} returned NaN or infinity from score. Return finite numbers, and "
                "minus infinity for a pair that must not be suggested."
            )
        return np.asarray(rows)

    def tiles(self, owners: np.ndarray) -> Iterator[tuple[int, sparse.csr_array]]:
        """As sparse entries, which are ranked in double precision: probabilities near 1 need it."""
        rows, size = self.rows(owners), self.node_count
        columns, starts = np.tile(np.arange(size), len(owners)), np.arange(len(owners) + 1) * size
        yield 0, sparse.csr_array((rows.ravel(), columns, starts), rows.shape)


def object_model(given: Any, name: str | None = None) -> Model:
    user = UserObject(given, "predictor", "fit", name)
    return Model(
        name=user.name,
        title=user.name,
        fit=lambda training: _ObjectScorer(user, training),
        identity=uuid4().hex,
        runs_in_caller=True,
    )
