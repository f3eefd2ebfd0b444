"""Sharing, labelling and deleting what is stored, also where Windows would refuse."""

import dataclasses
import errno
import gc
import json
import os
import shutil
import threading
from pathlib import Path

import numpy as np
import pytest

from dashboard.config import Config
from dashboard.engine import InputError, search
from dashboard.jobs import admission, plans
from dashboard.store import files, inventory, known_groups
from dashboard.store.files import InUse, NotFound
from dashboard.store.overviews import Overview
from dashboard.store.run_records import Outcome
from dashboard.store.runs import Label
from dashboard.store.workspace import Workspace
from tests.app.test_store import REQUEST, add, solve, upload
from tests.servers import wait_for
from tools.build_stored import RING, STORED

needs_proc = pytest.mark.skipif(not Path("/proc/self/maps").exists(), reason="Reads /proc")


def add_ring(workspace):
    edges = "".join(f'"{u}","{v}"\n' for u, v in zip(RING, RING[1:] + RING[:1], strict=True))
    return workspace.graphs.add([upload(workspace, f"source,target\n{edges}".encode(), "ring.csv")])


def copies(workspace):
    return {path.stat().st_ino for path in workspace.data.root.rglob("*.members")}


def is_mapped(path):
    return str(path) in Path("/proc/self/maps").read_text()


def test_a_directory_in_format_2_opens_whole(tmp_path):
    shutil.unpack_archive(STORED / "format-2.zip", tmp_path)
    workspace = Workspace(Config(tmp_path))
    comparison, again, large, small = sorted(
        map(workspace.runs.open, workspace.runs.ids()), key=lambda run: -run.created
    )
    graph = workspace.graphs.open(graph_id := small.plan.graph)
    assert (graph.vertex_count, graph.edge_count, graph.name(graph.position("007"))) == (203, 203, "Bond")
    assert known_groups.of_graph(workspace, graph_id).column == "team"
    assert Overview(workspace, graph_id).map_of(()).groups
    assert (small.label, small.outcome(0).objective) == (Label("Bond's circle", is_kept=True), 3)
    assert comparison.states()[:2] == ["done", "skipped"] and comparison.result(0).objective == 3
    assert workspace.runs.delete_unless_needed([small.id, large.id]) == {small.id}
    assert set(again.result(0).communities[0].vertices) == set(RING)  # though the archive has no links
    assert search(graph, **again.plan.request).objective == 200


def test_an_upgrade_changes_only_the_mark_of_the_format(tmp_path):
    shutil.unpack_archive(STORED / "format-1.zip", tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    workspace = Workspace(Config(tmp_path))
    (run,) = workspace.inventory.newest_first()
    workspace.runs.create_passing(workspace.runs.open(run.id).plan)
    assert [path.name for path in before if path.read_bytes() != before[path]] == ["tightknit.json"]
    assert json.loads((tmp_path / "tightknit.json").read_text()) == {"format": files.FORMAT}


def test_large_members_are_stored_once_and_go_with_their_last_run(workspace):
    graph_id = add_ring(workspace)
    first, second = (solve(workspace, graph_id, query=[query]) for query in RING[:2])
    assert not second.outcome(0).is_cached and len(copies(workspace)) == 1
    assert [run.result(0).request["query"] for run in (first, second)] == [RING[:1], RING[1:2]]
    sizes = [run.sizes for run in workspace.inventory.newest_first()]
    assert inventory.total(sizes) < sum(inventory.total([each]) for each in sizes)

    result = second.result(0)
    workspace.runs.delete(first)
    assert second.result(0) == workspace.results.get(graph_id, result.request) == result
    workspace.runs.delete(second)
    assert not copies(workspace) and workspace.results.get(graph_id, result.request) is None
    solve(workspace, add(workspace))
    assert not copies(workspace)


@pytest.mark.parametrize(("most_links", "expected"), [(1, 6), (4, 2)])
def test_members_are_stored_where_hard_links_are_lacking_or_few(workspace, monkeypatch, most_links, expected):
    def link(new, existing):
        if existing.stat().st_nlink >= most_links:
            raise OSError(errno.EMLINK, "Too many links")
        os.link(existing, new)

    graph_id = add_ring(workspace)
    monkeypatch.setattr(Path, "hardlink_to", link)
    runs = [solve(workspace, graph_id, query=RING[:1]) for _ in range(6)]
    assert {run.result(0).communities[0].size for run in runs} == {200} and len(copies(workspace)) == expected
    workspace.runs.delete_unless_needed(run.id for run in runs)
    assert not copies(workspace) and not list(workspace.data.scratch.iterdir())


def test_a_run_deleted_while_it_finishes_leaves_no_members(workspace):
    run = solve(workspace, add_ring(workspace), query=RING[:1])
    result = run.result(0)
    workspace.runs.delete(run)
    with pytest.raises(FileNotFoundError):
        run.finish(0, Outcome.of(result, is_cached=False), result)
    assert not copies(workspace)


def test_deleting_spares_what_is_kept_or_under_way(workspace):
    graph_id = add(workspace)
    kept, loose = solve(workspace, graph_id), solve(workspace, graph_id)
    awaited = admission.enqueue(workspace, kept.plan)
    request = plans.checked(workspace, graph_id, REQUEST)
    abandoned = [workspace.runs.create(plan) for plan in (kept.plan, plans.comparison(graph_id, request))]
    kept.relabel(Label("<b>美羽</b>", is_kept=True))
    with pytest.raises(InputError, match="at most 80"):
        kept.relabel(Label("x" * 81))
    with pytest.raises(InputError, match="kept runs"):
        workspace.delete_graph(graph_id)
    ids = [run.id for run in (kept, loose, loose, awaited, *abandoned)]
    assert workspace.runs.delete_unless_needed(ids) == set(workspace.runs.ids()) == {kept.id, awaited.id}
    assert Workspace(workspace.config).runs.open(kept.id).label.name == "<b>美羽</b>"


def test_the_inventory_reads_a_run_again_only_when_it_has_changed(workspace):
    run = solve(workspace, add(workspace))
    workspace.runs.create_passing(run.plan)
    os.utime(workspace.runs.folder / run.id, (0, 0))
    (first,), (second,) = (list(workspace.inventory.newest_first()) for _ in range(2))
    assert first is second
    for label in (Label("a"), Label("b", is_kept=True)):
        Workspace(workspace.config).runs.open(run.id).relabel(label)
        assert [each.label for each in workspace.inventory.newest_first()] == [label]


def test_deleting_a_graph_leaves_the_cached_results_of_others(workspace):
    doomed, other = add_ring(workspace), add(workspace)
    solve(workspace, doomed, query=RING[:1])
    solve(workspace, other)
    (workspace.data.root / "results" / ("0" * 64)).write_text(RING[0])  # as release 1.0.0 names an entry
    workspace.delete_graph(doomed)
    assert solve(workspace, other).outcome(0).is_cached
    stored = [path for path in workspace.data.root.rglob("*") if path.is_file()]
    assert not [path for path in stored if RING[0].encode() in path.read_bytes()]


@needs_proc
def test_a_graph_deleted_elsewhere_is_let_go_even_if_it_is_uploaded_again(workspace):
    graph_id = add(workspace)
    workspace.graphs.open(graph_id, ["work"])
    folder = workspace.data.root / "graphs" / graph_id
    shutil.copytree(folder, twin := workspace.data.scratch_path())
    assert is_mapped(workspace.data.root)
    workspace.data.remove_folder(folder)
    twin.rename(folder)
    wait_for(lambda: not is_mapped(workspace.data.root), 10)
    assert workspace.graphs.open(graph_id).edge_count == 3


@needs_proc
def test_a_graph_deleted_while_it_opens_is_let_go(workspace, monkeypatch):
    graph_id, load = add(workspace), np.load
    workspace.graphs.open(graph_id)

    def load_and_delete(*arguments, **options):
        loaded = load(*arguments, **options)
        workspace.data.remove_folder(workspace.data.root / "graphs" / graph_id)
        return loaded

    def fail_to_open():
        try:
            Workspace(workspace.config).graphs.open(graph_id)
        except FileNotFoundError as error:
            kept = error  # a cycle through the traceback, as error handlers make
        return kept.filename

    monkeypatch.setattr(np, "load", load_and_delete)
    gc.disable()
    try:
        workspace.graphs._reopen.cache_clear()
        assert fail_to_open().endswith(".npy")
        wait_for(lambda: not is_mapped(workspace.data.root), 10)
    finally:
        gc.enable()


@pytest.fixture
def windows(monkeypatch):
    """Refuses to rename, replace or delete whatever this process has open or mapped, or a folder of such."""

    def is_open(path):
        held = [os.path.realpath(each) for each in Path("/proc/self/fd").iterdir()]
        return is_mapped(path) or any(Path(each).is_relative_to(path) for each in held)

    def refusing(action):
        def act(*paths, **options):
            if any(Path(path).is_absolute() and is_open(path) for path in paths):
                refusals.append(paths)
                raise PermissionError(errno.EACCES, "Access is denied")
            return action(*paths, **options)

        return act

    refusals = []
    for name in ("rename", "replace", "unlink"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    monkeypatch.setattr(files, "_REFUSES_OPEN_FILES", True)
    return refusals


@needs_proc
def test_on_windows_a_mapped_graph_is_deleted_once_all_have_let_go(workspace, windows, monkeypatch):
    graph_id = add(workspace)
    held = workspace.graphs.open(graph_id)
    with monkeypatch.context() as patch, pytest.raises(InUse):
        patch.setattr(files, "_PATIENCE_SECONDS", 0.01)
        workspace.delete_graph(graph_id)
    assert Workspace(workspace.config).graphs.open(graph_id).edge_count == held.edge_count
    del held
    workspace.graphs.open(graph_id)
    windows.clear()
    workspace.delete_graph(graph_id)
    assert windows and not list(workspace.data.root.rglob("*.npy"))
    with pytest.raises(NotFound):
        workspace.graphs.open(graph_id)


@needs_proc
@pytest.mark.parametrize("change", ["save", "delete"])
def test_on_windows_a_change_waits_for_a_reader(workspace, windows, change):
    done = solve(workspace, add(workspace))
    run, result = workspace.runs.create(done.plan), done.result(0)
    run.save_draft(0, dataclasses.replace(result, objective=9))
    with (workspace.runs.folder / run.id / "0.result.json").open() as reader:
        threading.Thread(target=lambda: wait_for(lambda: windows) and reader.close()).start()
        if change == "save":
            run.finish(0, done.outcome(0), result)
            assert run.result(0) == result
        else:
            assert not workspace.runs.delete_unless_needed([run.id]) and workspace.runs.ids() == [done.id]
    assert windows and not list(workspace.data.scratch.iterdir())


def test_only_on_windows_is_a_refused_read_tried_again(workspace, monkeypatch):
    def read_bytes(_):
        if not (content := next(replies)):
            raise PermissionError(errno.EACCES, "Access is denied")
        return content

    replies = iter([None, None, b'{"format": 1, "a": 2}'])
    monkeypatch.setattr(Path, "read_bytes", read_bytes)
    monkeypatch.setattr(files, "_REFUSES_OPEN_FILES", False)
    with pytest.raises(PermissionError):
        files.read_record(Path("record"))
    monkeypatch.setattr(files, "_REFUSES_OPEN_FILES", True)
    assert files.read_record(Path("record")) == {"a": 2}
