"""Taking files out of an uploader, so that Streamlit keeps no copy of them."""

from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from fairviz.io import Document


def take(key: str) -> list[Document]:
    """For the callback of the uploader with this key, which must then get a new one.

    Streamlit itself frees an upload only if the browser deletes it or the session ends.
    """
    context: Any = get_script_run_ctx()
    value, documents = st.session_state[key], []
    for file in value if isinstance(value, list) else [value]:
        if isinstance(file, UploadedFile):
            documents.append(Document(file.name, file.getvalue()))
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)
    return documents
