"""Whatever the list of scores, the audit gives sound figures, a report and JSON."""

import json
import pickle

import numpy as np
from fairviz.features.audit.decision import RULES, Decision
from fairviz.features.audit.wording.findings import summary_lines
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fairviz.errors import FairvizError
from fairviz.features.audit import figures
from fairviz.features.audit.assembly import findings_of
from fairviz.features.audit.record import audit_record
from fairviz.features.audit.report import report_html
from fairviz.features.audit.request import Request
from fairviz.features.audit.wording import tables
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
        decision = Decision(rule=rule, threshold=threshold, top_k=2)
        file = model_file("\n".join([header, *rows]))
        request = Request(model=file, retrained=file, decision=decision)
        return findings_of(graph, Settings(), request, run_for(graph))

    try:
        audit = audited(rows)
    except FairvizError as error:
        assert rule == "listed" and "none is a suggestion" in str(error)
        return
    record = json.loads(json.dumps(audit_record(audit), allow_nan=False))
    for found in estimates(record):
        known = [found[part] for part in ("low", "mean", "high") if found[part] is not None]
        assert known == sorted(known)
        assert len(known) == 3 or found["reason"]
    text = report_html(audit) + " ".join(summary_lines(audit))
    assert not {"nan", "None", "inf", "nan%"} & set(
        text.replace("(", " ").replace(">", " ").split()
    )
    scale = tables.scale(audit, None)
    assert scale is None or len(figures.share_scale(scale).data) == 1

    shuffled = audited(np.random.default_rng(0).permutation(rows).tolist()).model.findings
    assert shuffled.links.across.links == audit.model.findings.links.across.links
    assert [member.top for member in shuffled.groups.members] == [
        member.top for member in audit.model.findings.groups.members
    ]


def test_the_work_can_be_sent_to_other_machines():
    def elsewhere(jobs, _label):
        results = [job.run(Cache(2**26)) for job in pickle.loads(pickle.dumps(jobs))]
        return pickle.loads(pickle.dumps(results))

    graph, chosen = block_graph([20, 15], 0), Settings(splits=2)
    far = findings_of(graph, chosen, Request(), elsewhere)
    assert far == findings_of(graph, chosen, Request(), run_for(graph))
