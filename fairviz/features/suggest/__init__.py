"""Every node's list of suggestions, to hand out: from a model of fairviz or from the user's."""
