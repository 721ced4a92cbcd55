"""A study to the bytes of its file, and back."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import fairviz
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.measure.catalogue import split_measures
from fairviz.models.embedding.projection import PROJECTIONS
from fairviz.run.settings import Settings
from fairviz.studyfile.archive import MOST_BYTES, Archive, TooLarge, pack
from fairviz.studyfile.checks import Invalid, record, require, single
from fairviz.studyfile.graph_record import graph_record, read_graph
from fairviz.studyfile.migration import (
    graph_from_version_2,
    graph_from_version_3,
    results_from_version_1,
    results_from_version_2,
    results_from_version_3,
    settings_from_version_1,
)
from fairviz.studyfile.result_records import (
    Result,
    read_results,
    read_settings,
    result_records,
    settings_record,
)

FORMAT = "fairviz study"
VERSION = 4
_RELEASE = re.compile(r"[0-9A-Za-z.+-]{1,40}")


@dataclass(frozen=True, eq=False, kw_only=True)
class SavedStudy:
    """`results` are those on splits, and `made_by` is the release that computed them."""

    graph: Graph
    settings: Settings
    projection: str = "groups"
    results: tuple[Result, ...] = ()
    made_by: str = field(default_factory=lambda: fairviz.__version__)

    def reusable(self) -> dict[Hashable, Result]:
        """By the trial's key. Another release may compute otherwise, and figures must not mix."""
        if self.made_by != fairviz.__version__:
            return {}
        needed = split_measures(self.graph).keys()
        return {
            trial.key: (trial, scores)
            for trial, scores in self.results
            if scores.values.keys() >= needed
            and scores.groups is not None
            and scores.groups.counts.lottery is not None
        }

    def results_note(self) -> str:
        """What becomes of the results when this is opened."""
        if not self.results:
            return "The study holds no finished results."
        if count := len(self.reusable()):
            return (
                f"The study's {count:,} finished results are used as saved, without being checked."
            )
        if self.made_by == fairviz.__version__:
            return "The study's results lack some figures, so they are computed again."
        return (
            f"The study's results are from fairviz {self.made_by} and do not fit this release "
            f"({fairviz.__version__}), so they are computed again."
        )


def study_bytes(saved: SavedStudy) -> bytes:
    header = {
        "format": FORMAT,
        "version": VERSION,
        "made_by": saved.made_by,
        "settings": settings_record(saved.settings),
        "projection": saved.projection,
    }
    data = pack(
        {
            "study.json": header,
            "graph.json": graph_record(saved.graph),
            "results.json": result_records(saved.results),
        }
    )
    # A file that will not open should be refused today, not on the day that it is needed.
    try:
        _read(Archive(data), saved.graph.name)
    except Invalid as error:
        raise FairvizError(
            f"Cannot save a study of {saved.graph.name}: {error}. "
            "Leave out attributes that you do not need, or use a smaller graph."
        ) from None
    return data


def read_study(data: bytes, name: str) -> SavedStudy:
    """`name` is the file's, for messages."""
    try:
        return _read(Archive(data), name)
    except TooLarge as error:
        raise FairvizError(
            f"{name}: this study is too large to open: {error}. Save a smaller graph."
        ) from None
    except Invalid as error:
        raise FairvizError(
            f"{name}: this is a damaged study file, or none at all: {error}. "
            "Get a fresh copy, or save the study again."
        ) from None


def _read(archive: Archive, name: str) -> SavedStudy:
    header = archive.read("study.json")
    _check_version(header, name)
    record(header, ("format", "version", "made_by", "settings", "projection"), "study.json")
    require(
        sorted(archive.names) == sorted(MOST_BYTES), "it must hold its three members, once each"
    )
    require(_RELEASE.fullmatch(single(header["made_by"], str, "made_by")), "made_by is no release")
    projection = single(header["projection"], str, "projection")
    require(projection in PROJECTIONS, "the projection is unknown")
    settings, results = header["settings"], archive.read("results.json")
    if header["version"] == 1:
        settings = settings_from_version_1(settings, "settings")
        results = results_from_version_1(results)
    stored = archive.read("graph.json")
    if header["version"] <= 2:
        stored, results = graph_from_version_2(stored), results_from_version_2(results)
    if header["version"] <= 3:
        stored, results = graph_from_version_3(stored), results_from_version_3(results)
    graph = read_graph(stored)
    return SavedStudy(
        settings=read_settings(settings, "settings"),
        graph=graph,
        projection=projection,
        results=read_results(results, graph),
        made_by=header["made_by"],
    )


def _check_version(header: Any, name: str) -> None:
    """Before all else, since only these two keys mean the same in every version."""
    require(single(header, dict, "study.json").get("format") == FORMAT, "its format is another")
    version = single(header.get("version"), int, "version")
    require(1 <= version < 10**6, "its version is no version")
    if version > VERSION:
        raise FairvizError(
            f"{name}: this study was saved by a newer fairviz, in format version {version}. This "
            f"one ({fairviz.__version__}) reads up to version {VERSION}. Update fairviz to open it."
        )
