"""`fairviz serve`, with a look into its memory: write a question to `ask`, and read `answer`."""

import gc
import json
import sys
import threading
import time
from pathlib import Path

from fairviz.cli.main import main
from fairviz.run.execution.scheduler import shared_scheduler
from fairviz.ui.sessions import shared_keep

KINDS = ("Graph", "Document", "UploadedFileRec", "UploadedFile", "MemoryFile")


def held(word):
    """The kinds of object that are named with this word. Nothing is collected first."""
    objects = gc.get_objects()
    types = {kind for kind in set(map(type, objects)) if kind.__name__ in (*KINDS, "JobScheduler")}
    objects = [one for one in objects if type(one) in types]
    return {
        "kinds": sorted(
            {
                type(one).__name__
                for one in objects
                if type(one).__name__ in KINDS
                and word in str(getattr(one, "name", None) or getattr(one, "filename", ""))
            }
        ),
        "results": sum(
            len(one.results._entries) for one in objects if type(one).__name__ == "JobScheduler"
        ),
    }


def keep_for(seconds):
    shared_keep().seconds = seconds


def end_work():
    """The jobs of a closed tab would otherwise go on until its lease runs out."""
    for visitor in list(shared_scheduler()._visitors):
        shared_scheduler().leave(visitor)


def watch(folder):
    while True:
        time.sleep(0.05)
        if (folder / "ask").exists():
            name, *arguments = json.loads((folder / "ask").read_text())
            answer = {"held": held, "keep_for": keep_for, "end_work": end_work}[name](*arguments)
            (folder / "draft").write_text(json.dumps(answer))
            (folder / "ask").unlink()
            (folder / "draft").replace(folder / "answer")


if __name__ == "__main__":
    threading.Thread(target=watch, args=(Path(sys.argv[1]),), daemon=True).start()
    main(["serve", *sys.argv[2:]])
