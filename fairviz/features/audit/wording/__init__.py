"""An audit in plain words, the same on the page, in the terminal and in the report."""
