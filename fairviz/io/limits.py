"""How large an input may be. Each limit is checked before the work that it guards."""

from fairviz.errors import FairvizError

LIMITS = {
    "bytes": 256 * 2**20,
    "files": 200,
    "nodes": 1_000_000,
    "edges": 5_000_000,
    "rows": 5_001_000,  # the most edges, with room for titles and comments
    "cells": 30_000_000,
    "columns": 100_000,
    "attributes": 2_000,
    "groups": 256,
    "levels of nesting": 64,
}


def check_limit(what: str, count: int, place: str) -> None:
    """Refuse the input at `place` if it has more of `what` than fairviz reads."""
    if count > LIMITS[what]:
        raise FairvizError(
            f"{place}: this is over the limit of {LIMITS[what]:,} {what}. "
            "Save a smaller part of the network and load that."
        )
