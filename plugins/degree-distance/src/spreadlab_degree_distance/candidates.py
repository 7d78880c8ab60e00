"""The order in which a selector tries the nodes: by degree or another measure, and then by ties."""

import attrs
import numpy as np

from spreadlab import (
    Context,
    Graph,
    Integers,
    Measure,
    Ranking,
    SeedSelector,
    SpreadlabError,
    SpreadModel,
    parameters,
)


@attrs.frozen(kw_only=True)
class OrderedSelector(SeedSelector):
    """A selector that goes through the nodes in an order that no spread model affects."""

    uses_model = False

    by: Measure | None = parameters.measure(
        None, doc="Go through the nodes by this measure, in place of degree."
    )
    ties: Measure | SeedSelector | None = parameters.method(
        None, doc="A measure that breaks ties, or random. By default node order does."
    )

    def __attrs_post_init__(self) -> None:
        if isinstance(self.ties, SeedSelector) and self.ties.uses_model:
            raise SpreadlabError(
                f"ties of {self.name} must be a measure, or a selector such as random that needs "
                f"no spread model; got {self.ties.spec}."
            )

    def _candidates(self, graph: Graph, context: Context) -> Integers:
        """All nodes, best first."""
        if self.by is None:
            places = graph.degrees.max() - graph.degrees
        else:
            places = _places(self.by, graph, context)
        if self.ties is None:  # NumPy sorts numbers of up to 16 bits by counting, which is quicker
            return np.argsort(places.astype(np.min_scalar_type(places.max())), kind="stable")
        return np.lexsort((_places(self.ties, graph, context), places))

    def _ordering_cost(self, graph: Graph, model: SpreadModel) -> float:
        seconds = 0.0
        for method in (self.by, self.ties):
            if isinstance(method, Measure):
                seconds += method.cost(method.prepare(graph))
            elif method is not None:
                seconds += method.cost(method.prepare(graph), graph.n_nodes, model)
        return seconds


def _places(method: Measure | SeedSelector, graph: Graph, context: Context) -> Integers:
    """Each node's place by `method`, from 0 for the best. Tied nodes share one."""
    if isinstance(method, SeedSelector):
        return np.argsort(method.select(method.prepare(graph), graph.n_nodes, context))
    scores = method.compute(graph, context.rng)
    return Ranking(graph, scores, name=method.spec, higher_is_better=method.higher_is_better).levels
