"""Whatever the list of scores, the audit gives sound figures, a report and JSON."""

import json
import pickle

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fairviz.errors import FairvizError
from fairviz.features.audit.assembly import findings_of
from fairviz.features.audit.record import audit_record
from fairviz.features.audit.report import report_html
from fairviz.features.audit.request import Request
from fairviz.features.audit.wording import tables
from fairviz.features.audit.wording.details import summary_parts
from fairviz.features.plots.verdict import verdict_figure
from fairviz.models.rule import RULES, Rule
from fairviz.run.execution.cache import Cache
from fairviz.run.settings import Settings
from tests.features.audit.helpers import model_file, run_for, scores_text
from tests.graphs import block_graph


def estimates(record):
    if isinstance(record, dict) and "mean" in record:
        yield record
    elif isinstance(record, dict | list):
        for value in record.values() if isinstance(record, dict) else record:
            yield from estimates(value)


@settings(derandomize=True, database=None, deadline=None, max_examples=25)
@example([1, 1, 2], 30, 1, "threshold", 0.5)
@example([40, 30], 900, -30, "threshold", 0.3)
@given(
    st.lists(st.sampled_from([1, 2, 4, 12, 30]), min_size=2, max_size=8).filter(
        lambda s: sum(s) > 3
    ),
    st.sampled_from([6, 60, 900]),
    st.sampled_from([-30, 0, 1, 30]),
    st.sampled_from(RULES),
    st.sampled_from([0, 0.5, 0.97, 2]),
)
def test_any_list_is_audited(sizes, count, bias, rule, threshold):
    graph = block_graph(sizes, 0)
    header, *rows = scores_text(graph, count, bias=bias).splitlines()

    def audited(rows):
        file = model_file("\n".join([header, *rows]))
        request = Request(model=file, retrained=file, rule=Rule(name=rule, threshold=threshold))
        return findings_of(graph, Settings(top_k=2), request, run_for(graph))

    try:
        audit = audited(rows)
    except FairvizError as error:
        assert "every pair is a link" in str(error) or (
            rule in ("auto", "threshold") and "no score reaches" in str(error)
        )
        return
    record = json.loads(json.dumps(audit_record(audit), allow_nan=False))
    for figure in estimates(record):
        known = [figure[part] for part in ("low", "mean", "high") if figure[part] is not None]
        assert known == sorted(known)
        assert len(known) == 3 or figure["reason"]
    text = report_html(audit) + " ".join(map(" ".join, summary_parts(audit)))
    assert not {"nan", "None", "inf", "nan%"} & set(
        text.replace("(", " ").replace(">", " ").split()
    )
    if audit.model.findings.parity.has_interval:
        assert verdict_figure(tables.findings_by_side(audit, None), audit.request.tolerance).data

    shuffled = audited(np.random.default_rng(0).permutation(rows).tolist()).model.findings
    assert shuffled.tally == audit.model.findings.tally
    assert shuffled.exposures == audit.model.findings.exposures


def test_the_work_can_be_sent_to_other_machines():
    def elsewhere(jobs, _label):
        results = [job.run(Cache(2**26)) for job in pickle.loads(pickle.dumps(jobs))]
        return pickle.loads(pickle.dumps(results))

    graph, chosen = block_graph([20, 15], 0), Settings(splits=2)
    far = findings_of(graph, chosen, Request(), elsewhere)
    assert audit_record(far) == audit_record(findings_of(graph, chosen, Request(), run_for(graph)))
