"""What a newcomer reads first is whole and true."""

import pytest
from click.testing import CliRunner

from fairviz.cli.main import main
from fairviz.features.forecast.summary import Figure
from fairviz.measure.intervals import Estimate


def said(*words):
    return " ".join(CliRunner().invoke(main, words).output.split())


def test_no_command_is_cut_short():
    commands = said("--help").partition("Commands:")[2]
    assert "as source, target, rank and score." in commands
    assert "..." not in commands


@pytest.mark.parametrize("command", ["suggest", "simulate", "evaluate"])
def test_the_default_strength_goes_by_the_fix(command):
    assert "1.0, or auto with --fix calibrated" in said(command, "--help-all")


def test_a_forecast_writes_a_minus_sign_but_none_before_zero():
    figure = Figure("assortativity", "assortativity", lambda shape: shape.mixing)
    assert figure.show(Estimate(-0.001, -0.07, 0.07)) == "0.00 (−0.07 to 0.07)"
