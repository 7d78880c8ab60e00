"""Table 1: the fifteen networks."""

from spreadlab.studies import Lab
from spreadlab_degree_distance.study.terms import SAMPLING, graph, table


def conduct(lab: Lab) -> None:
    lab.chapter("Networks", f"Each is whole, simple and undirected. {SAMPLING}")

    def figure(network: str, what: str) -> float:
        found = graph(lab, network)
        return {
            "nodes": found.n_nodes,
            "edges": found.n_edges,
            "mean degree": float(found.degrees.mean()),
            "max degree": int(found.degrees.max()),
        }[what]

    why: dict[str | tuple[str, ...], str] = {
        ("Hamsterster", "mean degree"): "A misprint: the table's own counts give 13.492.",
        ("Advogato", "nodes"): "Two node numbers appear in no row of the published file.",
        (): "The table counts a file's rows, with loops, repeats and both directions.",
    }
    lab.numbers("Table 1", "Sizes and degrees", table("Table 1"), figure, why=why)
