import networkx
from hypothesis import given
from hypothesis import strategies as st

from translate.support.graphs import components


@given(st.lists(st.lists(st.integers(0, 7), max_size=3), min_size=8, max_size=8))
def test_components_agree_with_networkx(edges):
    graph = dict(enumerate(edges))
    found = components(graph)
    expected = networkx.strongly_connected_components(networkx.DiGraph(graph))
    assert sorted(map(sorted, found)) == sorted(map(sorted, expected))
    place = {node: index for index, nodes in enumerate(found) for node in nodes}
    assert all(place[other] <= place[node] for node in graph for other in graph[node])
