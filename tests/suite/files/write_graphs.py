"""Has NetworkX, pandas and NumPy write seeded graphs into a folder, in each of their formats.

Prints a line for each file: its name, the graph6 of the graph, and `read` if stabcheck must read it
or `either` if it may also refuse it.
"""

import json
import random
import sys
from pathlib import Path

import networkx as nx
import numpy as np

NAMES = {
    "integer": lambda node: node,
    "string": lambda node: f"{'abcé'[node % 4]}{node}",
    "tuple": lambda node: (node // 3, node % 3),
    "mixed": lambda node: (f"rack {node // 2}", node % 2),
    "spaced": lambda node: f"{['New', 'Old', 'San'][node % 3]} Town{node}",
    "hashed": lambda node: f"#{node}" if node % 2 else f"n{node}",
}


def graphs():
    yield from [nx.path_graph(2), nx.path_graph(3), nx.path_graph(6), nx.star_graph(4), nx.petersen_graph()]
    yield from [nx.cycle_graph(size) for size in (3, 4, 5)] + [nx.complete_graph(size) for size in (4, 5)]
    for seed in range(26):
        rng = random.Random(seed)
        size = rng.randint(3, 12)
        graph = nx.random_labeled_tree(size, seed=seed)
        graph.add_edges_from(rng.sample(range(size), 2) for _ in range(rng.choice([0, 1, size])))
        yield graph


def dump(form):
    return lambda graph, path: Path(path).write_text(json.dumps(form(graph)))


def table(**options):
    return lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path, **options)


def matrix(**options):
    return lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path, **options)


def flat(graph):
    """pandas would spread a tuple over several rows and columns of a header."""
    return nx.relabel_nodes(graph, str)


def weighted(write):
    def with_weights(graph, path):
        graph = graph.copy()
        for place, edge in enumerate(graph.edges):
            graph.edges[edge].update(weight=place % 5 + 1.5, kind="a, b")
        write(graph, path)

    return with_weights


# The extension, the writer, and whether it leaves names as they are, without quotes.
WRITERS = [
    ("edgelist", nx.write_edgelist, True),
    ("edgelist", weighted(nx.write_edgelist), True),
    ("edgelist", lambda graph, path: nx.write_edgelist(graph, path, data=False), True),
    ("edgelist", weighted(nx.write_weighted_edgelist), True),
    ("csv", weighted(lambda graph, path: nx.write_edgelist(graph, path, delimiter=",")), True),
    ("tsv", lambda graph, path: nx.write_edgelist(graph, path, delimiter="\t", data=False), True),
    ("adjlist", nx.write_adjlist, True),
    ("adjlist", lambda graph, path: nx.write_adjlist(graph, path, delimiter=";"), True),
    ("adjlist", lambda graph, path: nx.write_adjlist(graph.to_directed(), path), True),
    ("adjlist", lambda graph, path: Path(path).write_text("\n".join(nx.generate_adjlist(graph))), True),
    ("adjlist", nx.write_multiline_adjlist, True),
    ("adjlist", weighted(nx.write_multiline_adjlist), True),
    ("gml", weighted(nx.write_gml), False),
    ("graphml", weighted(nx.write_graphml), False),
    ("gexf", nx.write_gexf, False),
    ("g6", nx.write_graph6, False),
    ("s6", nx.write_sparse6, False),
    ("json", dump(nx.node_link_data), False),
    ("json", dump(lambda graph: nx.node_link_data(graph, edges="links")), False),
    ("json", dump(nx.adjacency_data), False),
    ("json", dump(nx.cytoscape_data), False),
    ("json", dump(lambda graph: nx.to_dict_of_lists(flat(graph))), False),
    ("csv", table(), False),
    ("csv", weighted(table(index=False, sep=";")), False),
    ("csv", lambda graph, path: matrix()(flat(graph), path), False),
    ("csv", lambda graph, path: matrix(index=False, header=False)(flat(graph), path), False),
    ("mat", lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph)), False),
    ("mat", weighted(lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph), fmt="%g")), False),
    ("net", nx.write_pajek, False),
]


def main(folder):
    for number, plain in enumerate(graphs()):
        code = nx.to_graph6_bytes(plain, nodes=sorted(plain), header=False).decode().strip()
        for kind, name in NAMES.items():
            graph = nx.relabel_nodes(plain, name)
            for place, (extension, write, is_bare) in enumerate(WRITERS):
                # Every other graph has no extension to go by.
                file = f"{number}-{kind}-{place}.{extension if number % 2 else 'txt'}"
                is_numbered = extension in ("g6", "s6")
                write(plain if is_numbered else graph, str(folder / file))
                is_tiny_matrix = extension == "mat" and len(graph) == 2
                is_doubtful = kind == "spaced" and is_bare or kind == "hashed" and (is_bare or extension == "csv")
                print(file, code, "either" if is_doubtful or is_tiny_matrix or extension == "net" else "read")


main(Path(sys.argv[1]))
