"""The members of an older study file, rewritten as the next version has them."""

from typing import Any

from fairviz.studyfile.checks import column, record, require, single

_FIXES = {"original": "none", "repair": "repair", "random": "random"}


def settings_from_version_1(value: Any, place: str) -> dict[str, Any]:
    settings = single(value, dict, place)
    return {
        "predictor" if name == "embedder" else name: stored for name, stored in settings.items()
    }


def results_from_version_1(value: Any) -> list[dict[str, Any]]:
    """There a result had a treatment beside its settings, which is now their fix."""
    results = []
    for at, entry in enumerate(single(value, list, "results.json")):
        place = f"results[{at}]"
        result = dict(single(entry, dict, place))
        treatment = result.pop("treatment", None)
        require(treatment in list(_FIXES), f"{place} has an unknown treatment")
        settings = settings_from_version_1(result.get("settings"), f"{place}.settings")
        settings["fix"] = _FIXES[treatment]
        results.append(result | {"settings": settings, "groups": None})
    return results


def graph_from_version_2(value: Any) -> dict[str, Any]:
    """Up to that version every graph was undirected."""
    graph = record(value, ("name", "notes", "group_by", "groups", "nodes", "edges"), "graph.json")
    return graph | {"kind": "undirected", "items": None}


def graph_from_version_3(value: Any) -> dict[str, Any]:
    """Up to that version a note was one text, any of which may be private."""
    graph, mark = dict(single(value, dict, "graph.json")), "Check: "
    graph["notes"] = [
        {"doubt": text.startswith(mark), "parts": [{"private": text.removeprefix(mark)}]}
        for text in column(graph.get("notes"), str, "notes")
    ]
    return graph


def results_from_version_2(value: Any) -> list[dict[str, Any]]:
    results = []
    for at, entry in enumerate(single(value, list, "results.json")):
        place = f"results[{at}]"
        result = dict(single(entry, dict, place))
        if result.get("groups") is not None:
            groups = record(result["groups"], ("candidates", "places", "recall"), f"{place}.groups")
            result["groups"] = groups | {"distance": [], "ndcg": []}
        results.append(result)
    return results


def results_from_version_3(value: Any) -> list[dict[str, Any]]:
    """Up to that version a result had `reached`, and its counts lacked the places due."""
    results = []
    for at, entry in enumerate(single(value, list, "results.json")):
        result = dict(single(entry, dict, f"results[{at}]"))
        result.pop("reached", None)
        if result.get("groups") is not None:
            result["groups"] = single(result["groups"], dict, f"results[{at}].groups") | {
                "due": None
            }
        results.append(result)
    return results
