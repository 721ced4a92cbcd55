"""What parity buys: each fix learns from biased links and is scored against unbiased ones.

Run `python -m benchmarks.parity_gain`. Each seed draws its own synthetic workplace, its links with
the preference for one's own gender, and one split of them. The same lists are then scored against:

    held out     the split's held-out links, as everywhere else
    biased       a second draw with the preference: the cost, measured as the gain is
    unbiased     an independent draw without the preference: the result
    evened       that draw, thinned until its links are as common across groups as within. People
                 have used up more of their own group, so the links left to find lean across.
    coupled      a draw without the preference from the biased graph's own random numbers. Most of
                 its new links cross groups, so it rewards overshooting.

With `--preference 1` there is no bias, and no fix should gain.
"""

import argparse
from collections import defaultdict
from copy import deepcopy

import numpy as np
from threadpoolctl import threadpool_limits

from fairviz.criteria.tally import as_value, tally_lists
from fairviz.criteria.values import Value
from fairviz.fixes.registry import FIXES
from fairviz.fixes.settings import AUTO
from fairviz.measure.intervals import estimate, show_estimate
from fairviz.measure.list_metrics import recall_at_k
from fairviz.models.registry import PREDICTORS
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.samples.population import PREFERENCE, draw_population
from fairviz.teaching.lesson.parity_gain import evened, gain, lean, recall_against

CHOICES = {name: {"fix": name} for name in FIXES} | {
    "repair": {"strength": AUTO},
    "random": {"fix": "random", "strength": AUTO},
    "repair, strength 1": {},
}
TARGETS = ("held out", "biased", "unbiased", "evened", "coupled")


def measure(
    seed: int, predictors: list[str], preference: float
) -> dict[tuple[str, str, str], Value]:
    """By predictor, fix and target. The fix "targets" stands for the targets' own DI."""
    random = np.random.default_rng([1, seed])
    people = draw_population(random)
    targets = {"coupled": people.draw_links(deepcopy(random), 1)}
    pipeline = Pipeline(people.graph(people.draw_links(random, preference)))
    targets["biased"] = people.draw_links(random, preference)
    targets["unbiased"] = unbiased = people.draw_links(random, 1)

    plain = pipeline.experiment(Trial(Settings(fix="none", predictor="popularity", seed=seed), 0))
    targets["evened"] = evened(plain, unbiased, random)

    values: dict[tuple[str, str, str], Value] = {
        ("", "targets", name): lean(plain, links) for name, links in targets.items()
    }
    for predictor in predictors:
        for fix, given in CHOICES.items():
            settings = Settings.from_keywords(predictor=predictor, seed=seed, **given)
            experiment = pipeline.experiment(Trial(settings, 0))
            served = tally_lists(pipeline.predictions(Trial(settings)), pipeline.graph.membership)
            values[predictor, fix, "di"] = as_value(served.di)
            values[predictor, fix, "held out"] = recall_at_k(experiment)
            for name, links in targets.items():
                values[predictor, fix, name] = recall_against(experiment, links)
    return values


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    usual = ["spectral", "resource-allocation", "pagerank"]
    parser.add_argument("--predictors", nargs="+", choices=PREDICTORS, default=usual)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--preference", type=float, default=PREFERENCE)
    given = parser.parse_args()

    runs = defaultdict(list)
    with threadpool_limits(1):
        for seed in range(given.seeds):
            for key, value in measure(seed, given.predictors, given.preference).items():
                runs[key].append(value)

    print("DI of the links left to find:")
    for target in TARGETS[1:]:
        print(f"  {target}: {show_estimate('di_at_k', estimate(runs['', 'targets', target]))}")
    for predictor in given.predictors:
        print(f"\n{predictor}: recall without a fix, and its change in % with a 95% interval\n")
        print(f"| fix | DI of the served lists | {' | '.join(TARGETS)} |\n{'|---' * 7}|")
        for fix in CHOICES:
            cells = [fix, show_estimate("di_at_k", estimate(runs[predictor, fix, "di"]))]
            for target in TARGETS:
                result = gain(runs[predictor, fix, target], runs[predictor, "none", target])
                change = result.change
                cells.append(
                    show_estimate("recall_at_k", result.recall)
                    if fix == "none"
                    else "{:+.1f} ({:+.1f} to {:+.1f})".format(
                        *(100 * (x or 0) for x in (change.mean, change.low, change.high))
                    )
                )
            print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
