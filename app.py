"""The dashboard: `streamlit run app.py`, or `fairviz`."""

from fairviz.ui import shell

shell.run()
