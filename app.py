"""The dashboard: `streamlit run app.py`, or `fairviz`."""

import streamlit as st
from starlette.middleware import Middleware

from fairviz.ui import server

# Streamlit imports this file once to find the server, and then runs it to draw each page.
if __name__ == "__main__":
    from fairviz.ui import shell

    shell.run()
else:
    middleware = [Middleware(server.ExplainRefusal), Middleware(server.LoadEarly)]
    app = st.App(__file__, lifespan=server.lifespan, middleware=middleware)
