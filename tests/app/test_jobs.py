"""The server's own workers, which always start by spawn, as on Windows."""

import os
import socket
import subprocess
import sys
import time
from urllib.parse import urlsplit

import pytest

from dashboard.config import Config
from dashboard.store.runs import SILENCE_MEANS_CRASH
from dashboard.store.workspace import Workspace
from tests.graphs import HARD_GRAPH, HARD_REQUEST
from tests.servers import Server, is_alive, wait_for
from tests.tab import Tab

EASY = {"model": "min-core", "query": ["Valjean"], "k": 3}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("jobs"), "--max-searches", 1) as running:
        yield running


def busy_tab(server):
    return Tab(server.url).upload(HARD_GRAPH).search(**HARD_REQUEST).wait_for_bounds()


def stored(server, tab):
    return Workspace(Config(server.data)).runs.open(tab.run)


def sweeping_tab(server, count=4, seconds=0.3):
    tab = Tab(server.url).upload(HARD_GRAPH).finish()
    return tab.sweep("max_size", 50, 49 + count, count, ["exact"], **{**HARD_REQUEST, "time_limit": seconds})


def endings(run):
    return [outcome and outcome.interrupted_by for outcome in run.outcomes()]


def test_searches_beyond_the_cap_queue_in_order_and_do_not_mix(server):
    busy = busy_tab(server)
    names = ["Marius", "Cosette"]
    waiting = [Tab(server.url).search(**{**EASY, "query": [name]}) for name in names]
    assert [tab.activity[-21:] for tab in waiting] == ["number 1 in the queue", "number 2 in the queue"]
    stopped = busy.stop().result()
    assert (stopped["status"], stopped["interrupted_by"], stopped["communities"][0]["size"]) == (
        "feasible",
        "stop",
        50,
    )
    for name, tab in zip(names, waiting, strict=True):
        assert (
            tab.result()["request"]["query"] == [name] and name in tab.result()["communities"][0]["vertices"]
        )


def test_a_closed_tab_ends_its_search_and_keeps_the_answer(server):
    tab = busy_tab(server)
    tab.post(f"/api/runs/{tab.run}/leave")
    assert wait_for(lambda: stored(server, tab).outcome(0)).interrupted_by == "stop"


def test_a_visitor_who_moves_on_ends_nothing_but_the_starter_does(server):
    starter = sweeping_tab(server, seconds=200).wait_for_bounds()
    sweep, visitor = stored(server, starter), Tab(server.url).open(starter.address)
    quick = {**EASY, "query": HARD_REQUEST["query"], "k": 1}
    assert visitor.search(**quick).result()["objective"] == 2  # beside the sweep's long task
    starter.post(f"/api/runs/{sweep.id}/leave")
    assert sweep.states() == ["running", "waiting", "waiting", "waiting"] and sweep.is_watched
    starter.search(**HARD_REQUEST).wait_for_bounds()
    wait_for(lambda: endings(sweep) == ["stop", None, None, None])
    search = stored(server, starter)
    visitor.open(starter.address).open("")
    assert time.time() - (server.data / "watches" / search.id).stat().st_mtime < 60 and search.is_active
    starter.stop().finish()


def test_a_stopped_sweep_resumes_and_survives_its_server_with_no_page_open(server):
    tab = sweeping_tab(server, seconds=0.5).wait_for_bounds().stop().finish()
    run = stored(server, tab)
    assert tab.news["unfinished"] == f"{len(run.cut_short())} of 4 searches not finished"
    family = tab.resume().wait_for_bounds() and server.family()
    server.process.terminate()
    wait_for(lambda: not any(map(is_alive, family)))
    assert run.is_active
    for path in server.data.rglob("*"):
        os.utime(path, (time.time() - 3600,) * 2)
    server.start()
    wait_for(lambda: endings(run) == ["time_limit"] * 4)
    assert "unfinished" not in tab.finish().news


def test_a_paused_search_is_not_taken_for_dead(server):
    tab = busy_tab(server)
    claim, paused = server.data / "runs" / tab.run / "0.claim", server.searchers()
    for process in paused:
        process.suspend()
    try:
        os.utime(claim, (time.time() - 2 * SILENCE_MEANS_CRASH,) * 2)
        wait_for(lambda: tab.activity == "Searching")
    finally:
        for process in paused:
            process.resume()
    assert tab.stop().result()["status"] == "feasible"


def test_a_killed_search_is_tried_again_and_the_next_one_runs(server):
    tab = busy_tab(server)
    for process in server.searchers():
        process.kill()
    wait_for((server.data / "runs" / tab.run / "0.retry1").exists)
    assert tab.wait_for_bounds().stop().result()["status"] == "feasible"
    assert Tab(server.url).search(**EASY).result()["objective"] == 4


def test_a_worker_that_dies_while_idle_is_replaced_before_it_is_needed(server):
    Tab(server.url).search(**EASY).finish()
    killed = server.searchers()
    for process in killed:
        process.kill()
    wait_for(lambda: set(server.searchers()) - set(killed))


def test_a_new_process_imports_no_library_before_it_has_lowered_its_priority():
    program = "import sys, dashboard.__main__, dashboard.jobs.lifecycle; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_a_server_that_ends_mid_search_leaves_no_orphans_and_loses_nothing(server, ending):
    finished = Tab(server.url).search(**EASY)
    before, busy = finished.result(), busy_tab(server)
    family = server.family()
    getattr(server.process, ending)()
    wait_for(lambda: not any(map(is_alive, family)))
    server.start()
    assert finished.result() == before
    assert stored(server, busy.finish()).outcome(0).status == "feasible"


def test_a_kill_during_an_upload_leaves_the_library_as_it_was(server):
    graphs = Workspace(Config(server.data)).graphs
    Tab(server.url).upload(b"a b\nb c\n", "kept.txt").finish()
    before = graphs.entries()
    address = urlsplit(server.url)
    with socket.create_connection((address.hostname, address.port)) as upload:
        upload.sendall(b"POST /api/uploads HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99000000\r\n\r\n")
        upload.sendall(b"1 2\n" * 2_000_000)
        server.kill()
    server.start()
    assert graphs.entries() == before and graphs.open(before[0].id).edge_count == 2
    assert Tab(server.url).upload(b"1 2\n2 3\n").result()["status"] == "optimal"
