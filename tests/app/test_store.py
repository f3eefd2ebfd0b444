import errno
import io
import json
import os
import shutil
import stat
from pathlib import Path

import numpy as np
import pytest

from dashboard.config import Config
from dashboard.engine import InputError, load, search
from dashboard.jobs import admission, plans, worker
from dashboard.store import results
from dashboard.store.files import DISK_FULL, NotFound
from dashboard.store.workspace import Workspace
from tests.graphs import HARD_GRAPH, HARD_REQUEST

EDGES = "source,target,layer\n007,美羽,work\n美羽,c,play\nc,007,work\n".encode()
VERTICES = b"id,label,../../x\n007,Bond,1\nc,,2\n"
REQUEST = {"model": "min-core", "query": ["007"], "k": 2}


def upload(workspace, content, name):
    return workspace.graphs.received(workspace.graphs.receive(io.BytesIO(content)), name)


def add(workspace):
    return workspace.graphs.add([upload(workspace, EDGES, "../e.csv")], upload(workspace, VERTICES, "v.csv"))


def solve(workspace, graph_id, **changes):
    run = admission.enqueue(
        workspace, plans.search(graph_id, plans.checked(workspace, graph_id, REQUEST | changes))
    )
    assert run.claim(0) and not run.claim(0)
    worker.perform(workspace, run, 0)
    return run


def test_a_graph_reopens_whole_after_a_restart_beside_its_original(workspace):
    graph_id = add(workspace)
    workspace.graphs.open(graph_id)
    graphs = Workspace(workspace.config).graphs
    edges, vertices = graphs.sources(graph_id)
    stored, read = graphs.open(graph_id), load(edges, vertices)
    assert edges[0].path.read_bytes() == EDGES
    for name in ("indptr", "indices", "core", "onion", "attribute_lines", "id_order"):
        assert np.array_equal(getattr(stored, name), getattr(read, name))
    assert (list(stored.ids), list(stored.labels), stored.report) == (
        list(read.ids),
        list(read.labels),
        read.report,
    )
    assert list(stored.attributes["../../x"]) == list(read.attributes["../../x"])
    assert stored.layers.names == read.layers.names and np.array_equal(stored.layers.edges, read.layers.edges)


def test_a_directory_in_format_1_opens_whole(tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "stored/format-1.zip", tmp_path)
    workspace = Workspace(Config(tmp_path))
    (run,) = map(workspace.runs.open, workspace.runs.ids())
    graph = workspace.graphs.open(run.plan.graph)
    assert (list(graph.ids), graph.name(0), graph.layers.names) == (
        ["007", "美羽", "c"],
        "Bond",
        ("work", "play"),
    )
    assert (graph.edge_count, list(graph.attributes["../../x"])) == (3, ["1", "", "2"])
    assert workspace.graphs.sources(run.plan.graph)[0][0].path.read_bytes() == EDGES
    assert (run.outcome(0).status, run.result(0).communities[0].vertices) == ("optimal", list(graph.ids))
    assert search(graph, **run.plan.request).objective == 3


def test_uploading_a_file_again_after_an_upgrade_reads_it_anew_and_keeps_the_old_graph(tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "stored/format-1.zip", tmp_path)
    workspace = Workspace(Config(tmp_path))
    (run,) = map(workspace.runs.open, workspace.runs.ids())
    again = workspace.graphs.add(*workspace.graphs.sources(run.plan.graph))
    assert again != run.plan.graph and "notes" in workspace.graphs.open(again).report
    assert "notes" not in workspace.graphs.open(run.plan.graph).report and run.result(0).objective == 3


def test_the_same_upload_is_the_same_graph_and_a_refused_one_is_kept(workspace):
    assert add(workspace) == add(workspace)
    refused = workspace.graphs.add([upload(workspace, b"<graphml><graph><node", "cut.graphml")])
    with pytest.raises(InputError, match="cut.graphml"):
        workspace.graphs.open(refused)
    assert [entry.title for entry in workspace.graphs.entries()] == ["cut.graphml", "../e.csv"]
    assert not list(workspace.data.scratch.iterdir())


@pytest.mark.parametrize("name", ["..", "../graphs", "/etc", "a" * 24 + "/..", "", None, "0" * 24 + "\n"])
def test_an_id_cannot_name_a_path(workspace, name):
    for use in (workspace.graphs.open, workspace.graphs.delete, workspace.runs.open):
        with pytest.raises(NotFound):
            use(name)
    with pytest.raises(NotFound):
        workspace.graphs.received(name, "graph.csv")


@pytest.mark.parametrize(
    "record", ["tightknit.json", "source.json", "graph.json", "run.json", "0.result.json"]
)
def test_a_newer_format_is_refused_by_name(workspace, record):
    run = solve(workspace, add(workspace))
    (path,) = workspace.data.root.rglob(record)
    path.write_text(json.dumps({**json.loads(path.read_text()), "format": 99}))
    with pytest.raises(InputError, match="format 99 by a newer Tightknit"):
        reopened = Workspace(workspace.config)
        reopened.graphs.entry(run.plan.graph)
        reopened.graphs.open(run.plan.graph)
        reopened.runs.open(run.id).result(0)


def test_a_pickle_in_place_of_an_array_is_not_loaded(workspace):
    graph_id = add(workspace)
    workspace.graphs.open(graph_id)
    np.save(next(workspace.data.root.rglob("core.npy")), np.array([{}], object))
    with pytest.raises(ValueError, match="(?i)object"):
        Workspace(workspace.config).graphs.open(graph_id)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no permission bits")
def test_the_data_directory_is_private(workspace):
    for folder in (workspace.data.root, *filter(os.path.isdir, workspace.data.root.iterdir())):
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700


def test_a_full_disk_leaves_nothing_half_written_and_says_so(workspace, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    graph_id = add(workspace)
    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(os, "fsync", full)
        workspace.graphs.open(graph_id)
    assert not workspace.graphs.is_read(graph_id) and not list(workspace.data.scratch.iterdir())

    run = admission.enqueue(workspace, plans.search(graph_id, plans.checked(workspace, graph_id, REQUEST)))
    run.claim(0)
    monkeypatch.setattr(os, "fsync", full)
    worker.perform(workspace, run, 0)
    assert (run.outcome(0).message, run.is_active) == (DISK_FULL, False)


def test_a_finished_result_is_cached_and_one_cut_short_is_not(workspace):
    graph_id = add(workspace)
    assert [solve(workspace, graph_id, time_limit=limit).outcome(0).is_cached for limit in (5, 9)] == [
        False,
        True,
    ]
    hard = workspace.graphs.add([upload(workspace, HARD_GRAPH, "hard.txt")])
    cut = search(workspace.graphs.open(hard), **{**HARD_REQUEST, "time_limit": 0})
    assert cut.interrupted_by == "time_limit"
    workspace.results.put(hard, cut)
    assert workspace.results.get(hard, {**cut.request, "time_limit": 5.0}) is None


def test_deleting_a_graph_leaves_no_trace_of_its_names(workspace):
    graph_id = add(workspace)
    solve(workspace, graph_id)
    workspace.delete_graph(graph_id)
    assert not [
        path for path in workspace.data.root.rglob("*") if path.is_file() and b"007" in path.read_bytes()
    ]


@pytest.mark.parametrize("changes", [{"time_limit": 301}, {"k": 10**7}, {"query": ["007"] * 101}])
def test_the_server_has_ceilings(workspace, changes):
    with pytest.raises(InputError, match="This server") as refusal:
        plans.checked(workspace, add(workspace), REQUEST | changes)
    assert [refusal.value.field] == list(changes)


def test_the_result_cache_drops_its_oldest_entries(workspace, monkeypatch):
    monkeypatch.setattr(results, "_MOST_FILES", 2)
    monkeypatch.setattr(results, "_PRUNE_EVERY", 1)
    graph_id = add(workspace)
    solve(workspace, graph_id)
    os.utime(next((workspace.data.root / "results").iterdir()), (0, 0))
    queries = ("c", "美羽", "c", "007")
    cached = [solve(workspace, graph_id, query=[query]).outcome(0).is_cached for query in queries]
    assert cached == [False, False, True, False]
