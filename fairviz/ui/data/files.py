"""Getting a visitor's files: uploaded, pasted, or one of the examples. Never from a path."""

import streamlit as st

from fairviz.io import Document
from fairviz.io.study_names import is_study_name
from fairviz.samples import EXAMPLE_FILES, ExampleFiles
from fairviz.ui import saving, shell, uploads
from fairviz.ui.data import file_set
from fairviz.ui.data.draft import Draft
from fairviz.ui.data.file_set import documents
from fairviz.ui.text import plain
from fairviz.wording import listed

_FORMATS = (
    "CSV or text tables, Excel, Parquet, GML, GraphML, GEXF, GDF, Pajek, UCINET, JSON, NumPy or "
    "MATLAB, also in .zip or .gz; or a saved study (.fairviz)."
)


def _uploader(work: Draft) -> None:
    # Uploads are moved to the draft and the widget is renewed, as it forgets them between pages.
    number = st.session_state.setdefault("data-uploads", 0)
    key = f"data-upload-{number}"

    def uploaded() -> None:
        new = uploads.take(key)
        if any(is_study_name(file.name) for file in new):
            saving.receive(new)
        elif new:
            file_set.add(work, new)
        st.session_state["data-uploads"] = number + 1

    label = "Add another file" if documents(work) else "Upload a network, or its links and nodes"
    st.file_uploader(label, accept_multiple_files=True, key=key, on_change=uploaded, help=_FORMATS)
    if saving.outcome():
        shell.go_to("explore")


def _file_list(work: Draft) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for at, file in enumerate(documents(work)):
            st.button(
                plain(file.name),
                key=f"data-remove-{at}",
                icon=":material/close:",
                help="Remove this file",
                on_click=file_set.remove,
                args=(work, file.name),
            )
    if gone := work.choices.get("set aside"):
        st.caption(plain(f"The new upload took the place of {listed(gone)}."))


def _paste(work: Draft) -> None:
    def pasted() -> None:
        texts = {name: st.session_state[f"data-paste-{name}"] for name in ("links", "nodes")}
        files = [
            Document(f"pasted_{name}.txt", text.encode(errors="replace"))
            for name, text in texts.items()
            if text.strip()
        ]
        file_set.start(work, files)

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
    file_set.start(work, [Document(path.name, path.read_bytes()) for path in example.paths])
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
