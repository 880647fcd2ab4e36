"""Writes predicted pairs as networks that Cytoscape and networkx read."""

from collections.abc import Iterable
from html import escape
from typing import NamedTuple, TextIO

from sprint_stream.formats.display import visible


class Edge(NamedTuple):
    """A row of the view `predictions`."""

    rank: int
    protein_a: str
    protein_b: str
    score: float
    known: int
    confidence: float | None
    gene_a: str | None
    gene_b: str | None


_GRAPHML_HEAD = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="name" for="node" attr.name="name" attr.type="string"/>
  <key id="gene" for="node" attr.name="gene" attr.type="string"/>
  <key id="rank" for="edge" attr.name="rank" attr.type="long"/>
  <key id="score" for="edge" attr.name="score" attr.type="double"/>
  <key id="known" for="edge" attr.name="known" attr.type="boolean"/>
  <key id="confidence" for="edge" attr.name="confidence" attr.type="double"/>
  <graph id="predictions" edgedefault="undirected">
"""
_GRAPHML_FOOT = "  </graph>\n</graphml>\n"


def write_sif(file: TextIO, edges: Iterable[Edge]) -> None:
    """Tabs part the fields, which lets a name hold spaces."""
    for edge in edges:
        file.write(f"{visible(edge.protein_a)}\tpp\t{visible(edge.protein_b)}\n")


def write_graphml(file: TextIO, edges: Iterable[Edge]) -> None:
    """Each node is declared just before its first edge, so the edges can stream."""
    file.write(_GRAPHML_HEAD)
    declared: set[str] = set()
    for edge in edges:
        for name, gene in ((edge.protein_a, edge.gene_a), (edge.protein_b, edge.gene_b)):
            if name not in declared:
                declared.add(name)
                file.write(f'    <node id="{_xml(name)}">{_data(name=name, gene=gene)}</node>\n')
        ends = f'source="{_xml(edge.protein_a)}" target="{_xml(edge.protein_b)}"'
        data = _data(
            rank=edge.rank,
            score=edge.score,
            known="true" if edge.known else "false",
            confidence=edge.confidence,
        )
        file.write(f"    <edge {ends}>{data}</edge>\n")
    file.write(_GRAPHML_FOOT)


def _data(**values: object) -> str:
    return "".join(
        f'<data key="{key}">{_xml(value) if isinstance(value, str) else value}</data>'
        for key, value in values.items()
        if value is not None
    )


def _xml(text: str) -> str:
    return escape(visible(text))
