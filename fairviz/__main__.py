"""`python -m fairviz`."""

from fairviz.cli.main import main

main(prog_name="fairviz")
