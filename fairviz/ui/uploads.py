"""Taking files out of an uploader, so that Streamlit keeps no copy of them."""

import streamlit as st

from fairviz.io import Document
from fairviz.ui import streamlit_internals


def take(key: str) -> list[Document]:
    """For the callback of the uploader with this key, which must then get a new one.

    Streamlit itself frees an upload only if the browser deletes it or the session ends.
    """
    value, documents = st.session_state[key], []
    for file in value if isinstance(value, list) else [value]:
        if hasattr(file, "getvalue"):  # not None, nor the stand-in for a deleted file
            documents.append(Document(file.name, file.getvalue()))
            streamlit_internals.remove_upload(file.file_id)
    return documents
