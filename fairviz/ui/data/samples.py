"""The samples and the real networks, by name."""

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.samples import CATALOGUE, load_sample
from fairviz.ui import background
from fairviz.ui.data.draft import Draft, Source


def _title(name: str) -> str:
    sample = CATALOGUE[name]
    tags = {
        "people and items": sample.graph_kind.has_items,
        "synthetic" if sample.is_synthetic else "real": True,
        "downloaded once": sample.kind == "real",
    }
    return f"{sample.title} :gray[· {', '.join(tag for tag, fits in tags.items() if fits)}]"


def show(work: Draft) -> Source:
    name = work.control(
        st.radio, "sample", "Sample", next(iter(CATALOGUE)), options=list(CATALOGUE),
        format_func=_title, label_visibility="collapsed", resets=("",),
    )  # fmt: skip
    sample = CATALOGUE[name]
    st.caption(f"{sample.description} *{sample.credit}.*")
    retry = st.container()
    with background.in_place(name, f"Getting {sample.title}…"):
        try:
            return work.remember("source", name, lambda: Source.of_graph(load_sample(name), name))
        except FairvizError:
            retry.button("Try again", icon=":material/refresh:", on_click=work.forget)
            raise
