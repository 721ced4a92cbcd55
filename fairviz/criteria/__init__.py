"""Tallies of the places given and due, and what is even for each kind of graph."""
