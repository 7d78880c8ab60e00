"""What the three algorithms promise, on a graph small enough to follow."""

from spreadlab.studies import Judgement, Lab, Listing, estimate, present
from spreadlab_degree_distance.study.terms import DD, DD_3, SPACED
from spreadlab_degree_distance.surroundings import within


def conduct(lab: Lab) -> None:
    lab.chapter(
        "An example",
        "The graphs of Figures 1 and 3 were not available to us, so this is our own, "
        "degree-distance-toy.",
    )
    results = lab.run(
        "example",
        graphs=["degree-distance-toy"],
        methods=["degree", *SPACED],
        models=["ic[p=0.5]"],
        metrics=["neighbourhood-overlap", "reach", "spread"],
        k=2,
        runs=10_000,
    )
    graph = results.graph()
    seeds = {method: present(results.seeds(method=method)) for method in results.methods}

    def listing() -> Listing:
        rows = [
            [
                method,
                *pair,
                *(estimate(results, method=method, metric=m).value for m in results.metrics),
            ]
            for method, pair in seeds.items()
        ]
        columns = ["method", "first", "second", *results.metrics]
        return Listing("Two seeds", "The spread is under ic[p=0.5].", columns, rows)

    def hops(method: str) -> int:
        first, second = map(graph.index, seeds[method])
        return next(d for d in range(1, graph.n_nodes) if second in within(graph, first, d))

    def apart(method: str) -> Judgement:
        return hops(method) >= (3 if method == DD_3 else 2), f"they are {hops(method)} hops apart"

    def keeps_neighbour(method: str) -> Judgement:
        return hops(method) == 1, "it chooses {} and {}".format(*seeds[method])

    lab.show(listing)
    lab.claim("Section 3.3", "DegreeDistance keeps its seeds apart", [DD, DD_3], apart)
    lab.claim(
        "Section 3.4",
        "FIDD accepts a seed's neighbour if they share few neighbours",
        ["fidd[distance=3]"],
        keeps_neighbour,
    )
