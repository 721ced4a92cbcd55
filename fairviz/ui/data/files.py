"""Getting a visitor's files: uploaded, pasted, or one of the examples. Never from a path."""

from collections.abc import Sequence

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.io import Document, ReadOptions
from fairviz.io.datasets import has_edges, open_datasets
from fairviz.io.limits import LIMITS
from fairviz.io.study_names import is_study_name
from fairviz.samples import EXAMPLE_FILES, ExampleFiles
from fairviz.ui import saving, shell
from fairviz.ui.data.draft import Draft
from fairviz.ui.text import plain

_FORMATS = (
    "CSV or text tables, Excel, Parquet, GML, GraphML, GEXF, GDF, Pajek, UCINET, JSON, NumPy or "
    "MATLAB, also in .zip or .gz; or a saved study (.fairviz)."
)


def documents(work: Draft) -> tuple[Document, ...]:
    documents: tuple[Document, ...] = work.choices.get("files", ())
    return documents


def _use(work: Draft, files: Sequence[Document]) -> None:
    """Other files start from fresh guesses."""
    work.choices = {"files": tuple(files)}
    work.forget()


def _hold_edges(files: Sequence[Document]) -> bool:
    for file in files:
        try:
            if any(map(has_edges, open_datasets(file, ReadOptions()))):
                return True
        except FairvizError:
            continue
    return False


def add_files(work: Draft, new: Sequence[Document]) -> None:
    """Add to the files, unless these are the edges of another network, which starts afresh."""
    by_name = {file.name: file for file in new}
    old = [file for file in documents(work) if file.name not in by_name]
    if old and _hold_edges(old) and _hold_edges(new):
        old = []
    _use(work, [*old, *by_name.values()][-LIMITS["files"] :])


def _uploader(work: Draft) -> None:
    # Uploads are moved to the draft and the widget is renewed, as it forgets them between pages.
    number = st.session_state.setdefault("data-uploads", 0)
    key = f"data-upload-{number}"

    def uploaded() -> None:
        new = [Document(file.name, file.getvalue()) for file in st.session_state[key]]
        if any(is_study_name(file.name) for file in new):
            saving.receive(new)
        else:
            add_files(work, new)
        st.session_state["data-uploads"] = number + 1

    label = "Add another file" if documents(work) else "Upload a network, or its links and nodes"
    st.file_uploader(label, accept_multiple_files=True, key=key, on_change=uploaded, help=_FORMATS)
    if saving.outcome():
        shell.go_to("explore")


def _file_list(work: Draft) -> None:
    files = documents(work)
    with st.container(horizontal=True, gap="xsmall"):
        for at, file in enumerate(files):
            st.button(
                plain(file.name),
                key=f"data-remove-{at}",
                icon=":material/close:",
                help="Remove this file",
                on_click=_use,
                args=(work, files[:at] + files[at + 1 :]),
            )


def _paste(work: Draft) -> None:
    def pasted() -> None:
        texts = {name: st.session_state[f"data-paste-{name}"] for name in ("links", "nodes")}
        files = [
            Document(f"pasted_{name}.txt", text.encode(errors="replace"))
            for name, text in texts.items()
            if text.strip()
        ]
        _use(work, files)

    with st.expander("Or paste a list of links"), st.form("data-paste", border=False):
        for column, name, label, example in zip(
            st.columns(2),
            ("links", "nodes"),
            ("Links, one a line", "Nodes with their group"),
            ("Ann Bob\nBob Cleo\nCleo Dan", "Ann sales\nBob sales\nCleo design\nDan design"),
            strict=True,
        ):
            column.text_area(
                label, key=f"data-paste-{name}", placeholder=example, height=140,
                persist_state="session",
            )  # fmt: skip
        st.form_submit_button("Read the text", on_click=pasted)


def _open_example(work: Draft, example: ExampleFiles) -> None:
    _use(work, [Document(path.name, path.read_bytes()) for path in example.paths])
    work.choose("group", example.group)


def _examples(work: Draft) -> None:
    with st.expander("Example files", expanded=True):
        st.caption("One small synthetic network, saved in four ways. Copy the one that suits you.")
        for at, example in enumerate(EXAMPLE_FILES):
            with st.container(gap=None):
                st.markdown(f"**{example.title}.** {example.description}")
                with st.container(horizontal=True):
                    st.button(
                        "Open",
                        key=f"data-example-{at}",
                        icon=":material/folder_open:",
                        type="tertiary",
                        on_click=_open_example,
                        args=(work, example),
                    )
                    for path in example.paths:
                        st.download_button(
                            plain(path.name),
                            path.read_bytes,
                            path.name,
                            icon=":material/download:",
                            type="tertiary",
                            on_click="ignore",
                        )


def show(work: Draft) -> None:
    _uploader(work)
    if documents(work):
        _file_list(work)
    else:
        st.caption(f"{_FORMATS} Files go only to the computer that runs fairviz.")
        _paste(work)
        _examples(work)
