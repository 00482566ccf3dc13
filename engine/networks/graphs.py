"""Links from a graph of networkx, and from the files that networkx reads."""

import io
import re
from collections.abc import Callable, Hashable
from importlib import import_module
from typing import Any

import numpy as np

from engine.networks.links import Links, links_of, require_size
from engine.util.errors import InputError, clipped

_PAJEK = re.compile(r"(?im)^\s*\*vertices\s+(\d+)")
_GML = re.compile(r"(?m)^\s*graph\s*\[")


def from_graph(graph: Any, names: list[Hashable] | None = None) -> Links:
    """The agents have the names of its nodes, unless others are given in the same order."""
    require_size(len(graph), 0 if graph.is_directed() or graph.is_multigraph() else graph.number_of_edges())
    position = {node: place for place, node in enumerate(graph)}
    edges = list(graph.edges(data="weight"))
    pairs = [(position[a], position[b]) for a, b, weight in edges if weight not in (0, "0", "0.0")]
    notes = ["directions"] if graph.is_directed() else []
    notes += ["weights"] if any(weight not in (None, 1) for _, _, weight in edges) else []
    notes += [f"{len(edges) - len(pairs):,} of weight zero"] if len(pairs) < len(edges) else []
    data = [own for _, own in graph.nodes(data=True)]
    attributes = {
        str(name): [own[name] for own in data]
        for name in (data[0] if data else ())
        if all(name in own and isinstance(own[name], Hashable) for own in data)
    }
    return links_of(names or list(graph), np.array(pairs), attributes, notes)


def from_graph_file(text: str) -> Links | None:
    """None if it is none of GraphML, GEXF, GML and Pajek."""
    head = text[:100_000]
    if head.lstrip().startswith("<") and (root := re.search(r"<(graphml|gexf)\b", head)):
        return _read("GraphML" if root[1] == "graphml" else "GEXF", _from_xml, text)
    if _PAJEK.search(head):
        return _read("Pajek", _from_pajek, text)
    return _read("GML", _from_gml, text) if _GML.search(head) else None


def _read(form: str, parse: Callable[[Any, str], Any], text: str) -> Links:
    try:
        graph = parse(import_module("networkx"), text)
    except InputError:
        raise
    except Exception as error:  # its parsers raise errors of every kind
        raise InputError(f"It looks like {form}, but cannot be read as that: {str(error)[:200]}.") from None
    return from_graph(graph, _labels(graph) or list(map(str, graph)))


def _labels(graph: Any) -> list[Hashable] | None:
    """These formats number their nodes, and keep what people call them as a label."""
    for key in ("label", "Label", "name", "Name"):
        labels = [label for _, label in graph.nodes(data=key)]
        if None not in labels and len(set(map(str, labels))) == len(labels):
            return list(map(str, labels))
    return None


def _from_xml(nx: Any, text: str) -> Any:
    require_size(len(re.findall(r"<node\s", text)), len(re.findall(r"<edge\s", text)) // 2)
    text = re.sub(r"\A\s*<\?xml[^>]*>", "", text)  # which may name the encoding that it had
    if "<graphml" in text[:100_000]:
        return nx.parse_graphml(text)
    # The versions of GEXF differ in nothing that is read here, and networkx knows only some of them.
    for name, address in (("xmlns", ""), ("xmlns:viz", "/viz")):
        text = re.sub(rf'\b{name}="[^"]*gexf[^"]*"', f'{name}="http://www.gexf.net/1.2draft{address}"', text)
    return nx.read_gexf(io.BytesIO(text.encode()))


def _from_gml(nx: Any, text: str) -> Any:
    """networkx refuses any letter beyond ASCII, and a repeated link unless the file says `multigraph`."""
    require_size(len(re.findall(r"\bnode\s*\[", text)), len(re.findall(r"\bedge\s*\[", text)) // 2)
    text = _GML.sub(r"\g<0> multigraph 1 ", re.sub(r"(?m)^\s*multigraph\s+\d", "", text), 1)
    return nx.parse_gml(text.encode("ascii", "xmlcharrefreplace").decode(), label=None)


def _from_pajek(nx: Any, text: str) -> Any:
    """networkx needs a line for each vertex with a label of its own, and one section of links."""
    sections: dict[str, list[str]] = {}
    lines: list[str] = []
    for line in map(str.strip, text.splitlines()):
        if line.startswith("*"):
            lines = sections.setdefault(line.split()[0].lower(), [])
        elif line and not line.startswith("%"):
            lines.append(line)
    for name in sections.keys() - {
        "*network",
        "*vertices",
        "*edges",
        "*arcs",
        "*matrix",
        "*partition",
        "*vector",
    }:
        raise InputError(f"Pajek's {clipped(name)} is not read: save the network with *Edges or *Arcs.")
    count = int(_PAJEK.findall(text)[0])
    links = [*sections.get("*edges", ()), *sections.get("*arcs", ())]
    require_size(count, len(links) // 2)
    labels = dict(re.findall(r'(?m)^(\d+)\s+("[^"\n]*"|\S+)', "\n".join(sections["*vertices"])))
    body = ["*matrix", *sections["*matrix"]] if "*matrix" in sections else ["*edges", *links]
    vertices = [f"{number} {number}" for number in range(1, count + 1)]
    graph = nx.parse_pajek([f"*vertices {count}", *vertices, *body])
    nx.set_node_attributes(graph, {number: label.strip('"') for number, label in labels.items()}, "label")
    return graph
