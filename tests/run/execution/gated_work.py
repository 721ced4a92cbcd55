"""Work for the scheduler's tests, whose progress the test controls through files."""

import os
import time

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError


def until_released(_pipeline, folder, name, *, interruptible=True):
    (folder / f"{name}.started").write_text(str(os.getpid()))
    try:
        while not (folder / f"{name}.release").exists():
            if interruptible:
                checkpoint()
            time.sleep(0.01)
    finally:
        (folder / f"{name}.ended").touch()
    return name


def stubborn(pipeline, folder, name):
    return until_released(pipeline, folder, name, interruptible=False)


def refuse(_pipeline):
    raise FairvizError("bad input")


def count_nodes(pipeline):
    print("a library's stray output")
    return pipeline.graph.node_count


def ballast(_pipeline, folder, name, kilobytes):
    with (folder / "runs").open("a") as runs:
        print(name, file=runs)
    return bytes(kilobytes * 1000)


def has_step(pipeline, name, _attempt):
    """Whether this worker had the step already. It has it afterwards."""
    known = pipeline.cache.peek(pipeline.key(name)) is True
    pipeline.cache.put(pipeline.key(name), True)
    return known
