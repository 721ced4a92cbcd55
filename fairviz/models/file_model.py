"""A file of scores, a log or a file of node vectors, as a model like any other."""

from functools import partial

from fairviz.io.model_table import ModelFile
from fairviz.models.model import Model
from fairviz.models.rule import Rule
from fairviz.models.supplied import file_key
from fairviz.models.supplied_scores import fit_scores
from fairviz.models.supplied_vectors import fit_vectors


def file_model(file: ModelFile, rule: Rule) -> Model:
    """The file is read when the model is fitted, which for a page is in a worker process."""
    has_vectors = file.kind == "embeddings"
    return Model(
        name=file.document.name,
        title=file.document.name,
        fit=partial(fit_vectors if has_vectors else fit_scores, file, rule),
        identity=(*file_key(file), rule),
        can_refit=False,
        is_tested_on_splits=has_vectors,
        has_vectors=has_vectors,
        uses_rules=not has_vectors,
    )
