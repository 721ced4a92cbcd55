import os
import stat

from fairviz.run.execution.worker import Worker


class LookAtStandardInput:
    def attempt(self, _cache):
        return stat.S_ISFIFO(os.fstat(0).st_mode)


def test_requests_do_not_arrive_on_standard_input():
    """On Windows, a thread that waits on a pipe there keeps NumPy from loading."""
    worker = Worker()
    try:
        assert worker.run(LookAtStandardInput()) is False
    finally:
        worker.close()
