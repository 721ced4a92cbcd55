"""A supplied model's lists, re-ranked and handed back."""

from dataclasses import replace
from functools import partial

import streamlit as st

from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.search import reranking_fixes
from fairviz.features.explore.downloads import result_file
from fairviz.features.people.sides import Sides
from fairviz.features.suggest import summary
from fairviz.features.suggest.lists import default_fix, suggest
from fairviz.io.export import table_bytes
from fairviz.io.export.xlsx_file import MAX_ROWS
from fairviz.run.execution.job import Job
from fairviz.ui import background, state
from fairviz.ui.audit.common import bullets, say
from fairviz.ui.audit.state import audit_state, in_background
from fairviz.ui.downloads import WORKBOOK, say_guard


def _reranked(audit: Audit) -> Sides:
    """By the sidebar's fix if that re-ranks, or else by the one that was last advised."""
    names = [fix.name for fix in reranking_fixes(state.current_graph(), audit.settings)]
    wanted = (
        audit.settings.fixer.name,
        audit_state().advised,
        default_fix(can_refit=False),
        *names,
    )
    settings = audit.settings.under(next((one for one in wanted if one in names), "none"))
    if settings.fixer.name == audit_state().advised:  # the advice spreads a fix wherever it can
        settings = replace(settings, spread=settings.fixer.takes_limits)
    return Sides.of(settings, audit.request.model, audit.request.rule)


def sides(audit: Audit) -> Sides:
    """For People: the audited lists, beside the retrained model's or those of the download."""
    request, both = audit.request, _reranked(audit)
    if audit.retrained is None:
        return both
    rule = replace(request.rule, name=audit.model.rule.name)
    return replace(both, after=Sides.of(audit.settings.unfixed, request.retrained, rule).before)


def show(audit: Audit) -> bool:
    """Returns whether it has drawn the main button, which downloads the advised change."""
    advice, here = audit.recommendation, state.visit()
    fixes = {fix.name: fix for fix in reranking_fixes(here.graph, audit.settings)}
    if not fixes or (advice and advice.is_idle):
        return False
    advised = audit_state().advised = advice.changes["fix"] if advice and advice.settings else None
    trial = _reranked(audit).after
    name = st.session_state["audit-rerank"] = trial.fix.name
    row = st.container(horizontal=True, vertical_alignment="bottom", gap="medium")
    row.radio(
        "How to re-rank",
        list(fixes),
        format_func=lambda name: fixes[name].title + (" (advised)" if name == advised else ""),
        help="\n".join(f"- **{f.title}**: {f.describe(here.graph.kind)}" for f in fixes.values()),
        key="audit-rerank",
        on_change=lambda: state.change_settings(fix=st.session_state["audit-rerank"]),
        horizontal=True,
    )
    job = Job(suggest, here.graph, (trial.settings,), (trial.lists_key, here.graph_token))
    (handout,) = in_background("audit")([job], "Re-ranking your model's lists")
    if not handout.moves.places_changed:
        say("This re-ranking replaces no suggestion, so there are no new lists to download.")
        return False
    row.download_button(
        "Download the re-ranked lists",
        lambda: table_bytes(handout.table, "csv"),
        f"lists-{name}.csv",
        "text/csv",
        type="primary" if name == advised else "secondary",
        icon=":material/download:",
        on_click="ignore",
    )
    if len(handout.table) < MAX_ROWS:
        row.download_button(
            "As a workbook",
            partial(table_bytes, handout.table, "xlsx"),
            f"lists-{name}.xlsx",
            WORKBOOK,
            type="tertiary",
            icon=":material/download:",
            on_click="ignore",
        )
    identity = ("reasons", trial.lists_key, here.graph_token)
    explained = Job(result_file, here.graph, (trial.settings, "reasons", "csv"), identity)
    row.download_button(
        "With reasons",
        background.on_click(explained),
        f"reasons-{name}.csv",
        "text/csv",
        type="tertiary",
        icon=":material/download:",
        on_click="ignore",
    )
    with row.popover("About these lists", type="tertiary"):
        bullets([*summary.findings(handout), *summary.notes(here.graph, handout)])
    say_guard()
    return name == advised
