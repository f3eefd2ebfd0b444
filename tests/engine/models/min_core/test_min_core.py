import networkx as nx
import numpy as np
import pytest

from dashboard.engine import search
from dashboard.engine.models.min_core import MODEL
from dashboard.engine.models.min_core.definition import Settings
from dashboard.engine.progress import Answer, Group
from dashboard.engine.request import to_fields
from dashboard.engine.solvers.decision import driver, prover
from tests.engine.subsets import clustered_graph, interruptions, small_graphs, some_ids
from tests.graphs import make_graph


def solve(graph, query, k, **more):
    return search(graph, model="min-core", query=query, k=k, **more)


def test_matches_brute_force_and_every_suggestion_works():
    for rng, graph, sets in small_graphs(1, 80):
        for k in (0, 1, 2, 2, 3, 3, 4, 5, 2**31 - 1):
            query = some_ids(rng, graph)
            sizes = [len(ids) for ids, degree, _ in sets if degree >= k and ids >= {*query}]
            result = solve(graph, query, k)
            if sizes:
                assert (result.status, result.objective) == ("optimal", min(sizes))
            else:
                assert result.status == "infeasible"
                assert solve(graph, query, result.suggestion["k"]).status == "optimal"
                assert solve(graph, query, result.suggestion["k"] + 1).status == "infeasible"


def test_a_search_cut_short_has_an_answer_and_true_bounds():
    graph, statuses = clustered_graph(), set()
    for query in (["700"], ["1400"], ["300", "900"]):
        best = solve(graph, query, 7)
        assert best.status == "optimal"
        for cut in interruptions():
            result = solve(graph, query, 7, **cut)
            assert result.lower_bound <= best.objective <= result.upper_bound == result.objective
            statuses.add(result.status)
    assert "feasible" in statuses


def test_ratio_stops_the_search_once_the_bounds_are_that_close():
    graph = clustered_graph()
    result, best = solve(graph, ["700"], 7, ratio=1.5), solve(graph, ["700"], 7).objective
    assert (result.status, result.interrupted_by) == ("feasible", None)
    assert result.lower_bound <= best <= result.upper_bound <= 1.5 * result.lower_bound


def test_a_second_core_gives_the_same_optimum(monkeypatch):
    graph, queries = clustered_graph(), [[str(v)] for v in range(100, 1500, 200)]
    monkeypatch.setattr(prover, "_has_second_core", lambda: False)
    alone = [solve(graph, query, 6).objective for query in queries]
    monkeypatch.setattr(prover, "_has_second_core", lambda: True)
    monkeypatch.setattr(driver, "_SECOND_CORE_AFTER", 0)
    monkeypatch.setattr(driver, "_SLICE", 20_000)
    monkeypatch.setattr(prover, "_SECOND_SLICE", 40_000)
    assert [solve(graph, query, 6).lower_bound for query in queries] == alone


def test_an_answer_may_be_in_pieces():
    result = solve(make_graph("01 02 12 23 34 45 46 56"), ["0", "6"], 2)
    assert sorted(result.communities[0].vertices) == ["0", "1", "2", "4", "5", "6"]


def test_proves_an_answer_of_thousands():
    result = solve(make_graph(nx.cycle_graph(3000).edges), ["0"], 2)
    assert (result.status, result.objective) == ("optimal", 3000)


@pytest.mark.parametrize(
    ("members", "size", "fault"),
    [([0, 1, 2], 3, None), ([0, 1, 2], 4, "size"), ([1, 2, 3], 3, "missing"), ([0, 1, 2, 3], 4, "fewer")],
)
def test_the_validity_check_names_the_broken_rule(members, size, fault):
    answer = Answer(size, [Group(np.array(members, np.int32))])
    found = MODEL.violation(make_graph("01 02 12 23 34"), Settings((0,), 2, 1.0), answer)
    assert found is None if fault is None else fault in found


@pytest.mark.parametrize("chosen", [{}, {"query": (0,)}, {"k": 0}])
def test_suggested_fields_keep_the_choice_and_can_be_proven(chosen):
    for graph in [clustered_graph(), *(graph for _, graph, _ in small_graphs(2, 15))]:
        values = MODEL.suggest(graph, chosen)
        assert values.items() >= chosen.items()
        assert search(graph, model="min-core", **to_fields(graph, values)).status == "optimal"
