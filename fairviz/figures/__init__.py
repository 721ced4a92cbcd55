"""Results as figures. Nothing here knows Streamlit."""
