"""The options for the output of a user's own model, which `audit` and `suggest` share."""

from typing import Any

import click

from fairviz.cli.help import Topic, file_under
from fairviz.io.model_table import FORMS
from fairviz.models.rule import CANDIDATES

_PARAMETERS = (
    click.option("--scores", metavar="FILE",
                 help="Your model's scored pairs: source, target, score and perhaps label."),
    click.option("--embeddings", metavar="FILE",
                 help="Your model's node vectors: a table or word2vec text."),
    click.option("--directed", is_flag=True,
                 help="A scored pair recommends its target to its source only."),
    click.option("--candidates", type=click.Choice(CANDIDATES), default=CANDIDATES[0],
                 help="file: --scores holds exactly the pairs that may be suggested. By default "
                      "those are all that the graph does not link."),
    *(
        click.option(f"--model-{name}", metavar="COLUMN", help=f"The model's column of {what}.")
        for name, what in (("source", "sources"), ("target", "targets"), ("score", "scores"),
                           ("label", "labels, or 'none'"), ("rank", "ranks, beside scores"),
                           ("count", "impressions, or 'none'"),
                           ("id", "ids beside vectors, or 'rows' if rows go in order"))
    ),
    *(
        click.option(f"--model-{name}", metavar="TEXT", help=f"As --{name}, for the model's files.")
        for name in ("sheet", "separator", "decimal", "encoding", "only")
    ),
    click.option("--model-form", type=click.Choice(FORMS),
                 help="What the file of --scores holds. Low ranks and distances are the best."),
    click.option("--model-id-offset", type=int, metavar="N",
                 help="Add N to the model's ids: 1 if they count from 0 and the graph from 1."),
    click.option("--model-skip-rows", type=click.IntRange(min=0), metavar="N",
                 help="As --skip-rows, for the model's files."),
    click.option("--model-loose-ids/--no-model-loose-ids", default=None,
                 help="As --loose-ids, for the model's files."),
    click.option("--model-header/--no-model-header", default=None,
                 help="As --header, for the model's files."),
)  # fmt: skip


def model_input(command: Any) -> Any:
    """The command gets them as keywords, which `api.model_arguments.given_model` takes."""
    file_under(Topic.COMMAND, command)
    for parameter in reversed(_PARAMETERS):
        command = parameter(command)
    return file_under(Topic.OWN_MODEL, command)
