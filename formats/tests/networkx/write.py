"""Writes the files beside this one with networkx (3.4 or later) and PyYAML."""

import json
from pathlib import Path

import networkx as nx
import yaml

HERE = Path(__file__).parent


def write(name: str, text: str) -> None:
    (HERE / name).write_text(text.rstrip() + "\n", encoding="utf-8")


def one_graph_in_each_format() -> None:
    graph = nx.DiGraph(deadline=20, name="sample")
    odd = 'café "&"'
    graph.add_node("read", wcet=3, release=float("nan"), critical=True)
    graph.add_node(odd, wcet=5e-05, deadline=9)
    graph.add_node(7, wcet=2.5, colour="red")
    graph.add_edge("read", odd, size="4MB")
    graph.add_edge("read", 7)
    graph.add_edge(odd, 7, size=12)
    links = nx.node_link_data(graph, edges="links")
    write("edges.json", json.dumps(nx.node_link_data(graph, edges="edges"), indent=1))
    write("links.json", json.dumps(links))
    write("twice.json", json.dumps(json.dumps(links, indent=1)))
    write("links.yaml", yaml.dump(links))
    nx.write_graphml_xml(graph, HERE / "graph.graphml")
    nx.write_gml(graph, HERE / "graph.gml")


def lists_tuples_and_parallel_edges() -> None:
    graph = nx.MultiDiGraph()
    graph.add_node((0, 0), work=1, cores=[1])
    graph.add_node((0, 1), work=1, cores=[0, 2])
    graph.add_edge((0, 0), (0, 1), weight=2)
    graph.add_edge((0, 0), (0, 1), weight=3)
    write("multi.json", json.dumps(nx.node_link_data(graph, edges="edges")))
    nx.write_gml(graph, HERE / "multi.gml")


def defaults() -> None:
    graph = nx.DiGraph(node_default={"cost": 5}, edge_default={"size": 8})
    graph.add_node("a", cost=2)
    graph.add_edge("a", "b", size=1)
    graph.add_edge("b", "c")
    nx.write_graphml_xml(graph, HERE / "defaults.graphml")


if __name__ == "__main__":
    one_graph_in_each_format()
    lists_tuples_and_parallel_edges()
    defaults()
