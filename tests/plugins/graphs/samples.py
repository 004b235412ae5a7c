"""One small graph in every format, and reading as a solve does it."""

from cutprice.io import InputOptions, Source
from cutprice_graphs import as_graph, cutprice_readers

WEIGHTED = {(1, 2): 1.5, (1, 3): -2.0, (2, 3): 4.0, (3, 4): 7.0, (4, 5): 10.0}
PATTERN = dict.fromkeys(WEIGHTED, 1.0)

FILES = {
    "rudy": "5 5\n1 2 1.5\n3 1 -2\n2 3 4\n3 4 7\n4 5 10\n",
    "edge-list": "source,target,weight\n1,2,1.5\n3,1,-2\n2,3,4\n3,4,7\n4,5,10\n",
    "adjacency-matrix": "0 1.5 -2 0 0\n1.5 0 4 0 0\n-2 4 0 7 0\n0 0 7 0 10\n0 0 0 10 0\n",
    "dimacs": "c it's \"small\np edge 5 5\ne 1 2 1.5\ne 3 1 -2\nc\ne 2 3 4\ne 3 4 7\ne 4 5 10\n",
    "matrix-market": (
        "%%MatrixMarket matrix coordinate real symmetric\n%small\n5 5 5\n"
        "2 1 1.5\n3 1 -2\n3 2 4\n4 3 7\n5 4 10\n"
    ),
    "harwell-boeing": (
        "A SMALL MATRIX\n 4 1 1 2\nRSA 5 5 5 0\n(6I1) (5I2) (1P,3D8.1)\n"
        "134566\n 2 3 3 4 5\n 1.5D+00-2.0D+00 0.4+001\n 7.0D+00   100.0\n"
    ),
    "graphml": (
        '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        '<key id="d0" for="edge" attr.name="Weight"><default>10</default></key>\n<graph>\n'
        + "".join(f'<node id="{node}"/>\n' for node in range(1, 6))
        + "".join(
            f'<edge source="{i}" target="{j}"><data key="d0">{weight}</data></edge>\n'
            for (i, j), weight in list(WEIGHTED.items())[:-1]
        )
        + '<edge source="4" target="5"/>\n</graph></graphml>\n'
    ),
    "mtx-rnd": "Nombre del problema: small\n5 5 5\n1 2\n3 1\n2 3\n3 4\n4 5\n",
    "gra": "5\n5\n2 2 3 2 1\n1 2 0 2 0 1 3 2 4 3 -1\n0 2 4 7 9 10\n",
}


def read(data, prefer_pattern=False, input_options=None, **options):
    """The graph, the name of the reader that claimed the file, and the notes."""
    data = data.encode() if isinstance(data, str) else data
    source = Source.from_bytes(data, "file", InputOptions(**(input_options or {})))
    reader = type(max(cutprice_readers(), key=lambda one: one.detect(source)))(**options)
    source.notes.clear()
    graph = as_graph(reader.read(source), prefer_pattern=prefer_pattern)
    return graph, reader.name, " | ".join(source.notes)


def edges(graph):
    return {
        tuple(sorted((graph.labels[i], graph.labels[j]))): weight
        for (i, j), weight in zip(graph.edges.tolist(), graph.weights.tolist(), strict=True)
    }
