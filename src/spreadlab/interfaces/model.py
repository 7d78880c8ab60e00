"""How something spreads."""

import copy
import inspect
import math
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from types import MethodType
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from spreadlab.base.arrays import Integers, Scores
from spreadlab.base.errors import Declined, SpreadlabError, did_you_mean
from spreadlab.graph.core import Graph
from spreadlab.interfaces.component import Component, declared, one_pass_seconds
from spreadlab.interfaces.model_arguments import names_argument, takes_value
from spreadlab.interfaces.model_sources import runs_by_source
from spreadlab.outcomes.arrivals import (
    Arrivals,
    RunArrivals,
    checked_arrivals,
    checked_sources,
    checked_until,
)
from spreadlab.outcomes.outbreaks import Outbreaks, ReverseSets, reached_sets
from spreadlab.outcomes.scores import checked_scores

ABILITIES = (
    "arrivals",
    "reached",
    "risk",
    "value",
    "live_arcs",
    "reverse_sets",
    "roots",
    "sentinels",
    "rate",
)

# Each optional method that runs or prices the spread, with the methods that it must agree with.
# `risk`, `live_arcs` and `reverse_sets` are absent: released subclasses count on inheriting them.
_AGREES_WITH = {
    "influence": ("simulate",),
    "influence_of": ("simulate",),
    "cost": ("simulate",),
    "influence_of_cost": ("simulate",),
    "outbreak_cost": ("simulate",),
    "simulate_from_each": ("simulate",),
    "arrivals": ("simulate",),
    "arrivals_from": ("simulate", "arrivals"),
    "reached": ("simulate",),
    "risk_from_each": ("simulate", "risk"),
    "percolation_chance": ("simulate", "live_arcs"),
}


class SpreadModel(Component):
    """Simulates how something spreads. A subclass sets `name` and implements `simulate`.

    Everything else is optional, and `offers` says what a model can do. One that adds `arrivals`
    also offers `reached`, risk and values. Callers cut the runs into batches, each with a random
    generator of its own. The methods take node indices, and the graph that `prepare` returns.

    Attributes:
        threaded: Set it to True to run the batches on several threads at once, which pays when the
            model's loops release the GIL.
        rate_parameters: The parameters that set how readily it spreads. A report draws models that
            differ only in these along one axis, which it names after the first.
        max_rate: The largest rate that it allows. It is 1 for a chance. Set it to `math.inf` for a
            rate per unit of time.
        monotone: Set it to False if more seeds can reach fewer nodes. Methods that count on the
            opposite then decline.
        bypasses_simulate: Set it to True if its `influence`, `risk` and other optional methods run
            the spread without calling `simulate`. A subclass that overrides `simulate` then gets
            the defaults for `influence` and `arrivals`, which call its own `simulate` or decline.
    """

    kind = "model"
    supports_directed = True
    threaded: ClassVar[bool] = False
    rate_parameters: ClassVar[tuple[str, ...]] = ("beta", "p")
    max_rate: ClassVar[float] = 1.0
    monotone: ClassVar[bool] = True
    bypasses_simulate: ClassVar[bool] = False

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        for name, originals in _AGREES_WITH.items():
            if any(_is_outdated(cls, name, original) for original in originals):
                setattr(cls, name, getattr(SpreadModel, name))

    @classmethod
    def suggested_for(cls, graph: Graph) -> Self | None:
        """The model that `compare` should use on a graph with times when the user names none.

        `compare` shows any `note` from here beside the model's name.
        """
        return None

    def offers(self, name: str) -> bool:
        """Whether the model has an ability. Using one that it lacks raises `Declined`.

        The answer follows from the methods that the model implements. Override this only if an
        ability depends on the model's parameters. Keep the argument's name, and leave the other
        abilities to `super()`.

        Args:
            name: "arrivals", "reached", "risk", "live_arcs" or "reverse_sets" for that method;
                "value" for `value=` in `spreadlab.simulate` and the like; "roots" or "sentinels"
                for that argument of `reverse_sets`; or "rate" for `with_rate`.

        Returns:
            True if the ability can be used.
        """
        offers = declared(self, "offers")
        match name:
            case "arrivals" | "live_arcs" | "reverse_sets":
                return _implements(self, name)
            case "reached":
                return _implements(self, "reached") or offers("arrivals")
            case "risk":
                return _implements(self, "risk") or offers("reached")
            case "value":
                return offers("reached") or takes_value(self, "simulate")
            case "roots" | "sentinels":
                return offers("reverse_sets") and names_argument(self.reverse_sets, name)
            case "rate":
                return _implements(self, "with_rate") or _replaceable_rate(self) is not None
        raise SpreadlabError(
            f"A model has no ability {name!r}.{did_you_mean(str(name), ABILITIES)} "
            f"The abilities are {', '.join(ABILITIES)}."
        )

    @abstractmethod
    def simulate(
        self, graph: Graph, seeds: Integers, runs: int, rng: np.random.Generator
    ) -> Outbreaks:
        """Run `runs` independent outbreaks on `graph`, drawing from `rng`.

        Each starts from `seeds`, which are distinct node indices. A model that adds a parameter
        `value` here or to `influence` is handed each node's value, to sum in place of counting.
        """

    def influence(self, graph: Graph, runs: int, rng: np.random.Generator) -> Scores:
        """Each node's mean outbreak size as the sole seed. Override it with a faster way."""
        alone = np.arange(graph.n_nodes).reshape(-1, 1)
        return np.array([self.simulate(graph, seeds, runs, rng).mean for seeds in alone])

    def influence_of(
        self,
        graph: Graph,
        nodes: Integers,
        runs: int,
        rng: np.random.Generator,
        value: Scores | None = None,
    ) -> Scores:
        """The influence of `nodes` alone, which is asked for while their places are in doubt.

        By default it calls `simulate` for each, on the same draws. If a few nodes can share work,
        override it and `influence_of_cost`. `value` is given only if `simulate` takes it.
        """
        options = {} if value is None else {"value": value}
        means = []
        for node in nodes:
            same_draws = copy.deepcopy(rng)
            means.append(self.simulate(graph, np.array([node]), runs, same_draws, **options).mean)
        return np.array(means)

    def simulate_from_each(
        self,
        graph: Graph,
        sources: ArrayLike,
        rng: np.random.Generator,
        value: Scores | None = None,
    ) -> Outbreaks:
        """One independent run from each of `sources` as the sole seed, as from a random source.

        By default it calls `simulate` once for each distinct source. Override it with a faster way.

        Args:
            graph: The graph.
            sources: A node index for each run. They may repeat. A run whose source is -1 has the
                size 0 at every step. It keeps its place, so that blocking a source need not change
                the draws of the other runs.
            rng: The generator to draw from.
            value: Each node's value, to sum in place of counting. It is given only to a model whose
                `simulate` takes it.

        Returns:
            The runs, in the order of `sources`.
        """
        options = {} if value is None else {"value": value}
        places, parts = [], []
        for seeds, runs, own_rng in runs_by_source(sources, graph.n_nodes, rng):
            places.append(runs)
            if len(seeds):
                parts.append(self.simulate(graph, seeds, len(runs), own_rng, **options))
            else:
                parts.append(Outbreaks(np.zeros(len(runs), np.int64), curve=[0], curve_std=[0]))
        together = Outbreaks.concatenate(parts)
        sizes = together.sizes[np.argsort(np.concatenate(places))]
        return Outbreaks(sizes, together.curve, together.curve_std, notes=together.notes)

    def arrivals(
        self, graph: Graph, seeds: Integers, runs: int, rng: np.random.Generator
    ) -> Iterable[RunArrivals]:
        """For each run as in `simulate`, the nodes reached and their times, as `(nodes, times)`.

        Times count from the run's own start, so the seeds are at 0. Only a model in which a node
        stays reached has arrivals. Return an `Arrivals`, which `Arrivals.from_runs` makes from one
        dict for each run, or yield the pairs.
        """
        raise Declined(f"{self.spec} offers no arrivals: it does not say when a node is reached.")

    def arrivals_from(
        self,
        graph: Graph,
        sources: ArrayLike,
        rng: np.random.Generator,
        *,
        until: float | None = None,
    ) -> Arrivals:
        """One independent run from each of `sources` as the sole seed, in one call.

        By default it calls `arrivals` once for each source. Override it with a faster way.

        Args:
            graph: The graph.
            sources: A node index for each run. They may repeat.
            rng: The generator to draw from.
            until: Leave out the nodes that are reached after this time. None keeps them all.

        Returns:
            The runs, in the order of `sources`.
        """
        arrivals, n = declared(self, "arrivals"), graph.n_nodes
        last_time = checked_until(until)

        def run_from(source: int) -> RunArrivals:
            run = checked_arrivals(arrivals(graph, np.array([source]), 1, rng), 1, n, self.spec)
            return run.until(last_time)[0]

        return Arrivals.from_runs(run_from(source) for source in checked_sources(sources, n))

    def reached(
        self, graph: Graph, seeds: Integers, runs: int, rng: np.random.Generator
    ) -> Iterable[Sequence[int] | Integers]:
        """For each run as in `simulate`, the nodes that count in its final size.

        By default they come from `arrivals`. This one method gives a model values and risk.
        """
        if not declared(self, "offers")("arrivals"):
            raise Declined(
                f"{self.spec} does not say which nodes it reaches. Its author can add the method "
                "`arrivals` or `reached`, and either gives both values and risk."
            )
        given = declared(self, "arrivals")(graph, seeds, runs, rng)
        return [nodes for nodes, _ in checked_arrivals(given, runs, graph.n_nodes, self.spec)]

    def risk(self, graph: Graph, seeds: Integers, runs: int, rng: np.random.Generator) -> Scores:
        """For each node, the share of `runs` outbreaks that reach it. By default from `reached`."""
        given = declared(self, "reached")(graph, seeds, runs, rng)
        counts = np.zeros(graph.n_nodes)
        for nodes in reached_sets(given, runs, graph.n_nodes, self.spec):
            counts[nodes] += 1
        return counts / runs

    def risk_from_each(self, graph: Graph, sources: ArrayLike, rng: np.random.Generator) -> Scores:
        """For each node, the share of the runs of `simulate_from_each` that reach it.

        By default it calls `risk` once for each distinct source. Override it with a faster way.
        """
        risk, counts = declared(self, "risk"), np.zeros(graph.n_nodes)
        for seeds, runs, own_rng in runs_by_source(sources, graph.n_nodes, rng):
            if len(seeds):
                shares = risk(graph, seeds, len(runs), own_rng)
                counts += len(runs) * checked_scores(shares, graph, f"{self.spec}: risk")
        return counts / np.size(sources)

    def live_arcs(
        self, graph: Graph, seeds: Integers, runs: int, rng: np.random.Generator
    ) -> Iterable[tuple[Integers, Integers]]:
        """For each run, the tails and heads of the arcs that would pass the spread on.

        They are all such arcs that leave a node which `seeds` reach, also into nodes that are
        reached already. Only a model whose outbreak is whatever these arcs reach can give them.
        """
        raise Declined(f"{self.spec} cannot list the arcs that pass a spread on.")

    def reverse_sets(self, graph: Graph, count: int, rng: np.random.Generator) -> ReverseSets:
        """`count` independent reverse-reachable sets, if the model can sample them.

        A model that adds a parameter `roots` may be handed the node to start each set from. One
        that adds `sentinels` may be handed nodes that are sure to be seeds. It can end a set at the
        first of them that it meets, and give that node alone, which keeps large outbreaks cheap.
        """
        raise Declined(f"{self.spec} offers no reverse sampling.")

    def rate_on(self, graph: Graph) -> float:
        """The one rate at which the model spreads on `graph`, or NaN if it has none.

        By default it is the first of `rate_parameters` that holds a number. Override this where
        the rate is worked out from the graph, and then add `with_rate` too.
        """
        name = _rate_parameter(self)
        return math.nan if name is None else float(getattr(self, name))

    def with_rate(self, rate: float) -> Self:
        """The same model at another rate, from 0 to `max_rate`. `rate_on` gives the present one.

        By default it replaces the first of `rate_parameters` that holds a number.
        """
        name = _replaceable_rate(self)
        if name is None:
            raise Declined(f"{self.spec} has no single rate that could be changed.")
        arguments = {each: getattr(self, each) for each in _constructor_arguments(self)}
        arguments[name] = rate
        return type(self)(**arguments)

    def percolation_chance(self, graph: Graph) -> float | None:
        """The chance of every edge, if an outbreak is its seed's cluster under bond percolation.

        That needs an undirected graph whose edges each pass the spread on independently, with one
        chance. `greedy`, and settling the top spreaders of a large graph, then take far less work.
        Else None.
        """
        return None

    def uses_in_degrees(self) -> bool:
        """Whether an arc's chance may depend on the other arcs into its head.

        If not, blocking a node can keep an undirected graph undirected, which is faster.
        """
        return True

    def cost(self, graph: Graph) -> float:
        """Roughly how many seconds one run of `influence` takes on one core."""
        return graph.n_nodes * one_pass_seconds(graph)

    def influence_of_cost(self, graph: Graph, nodes: Integers, size: float) -> float:
        """The same for `influence_of`, if the runs from `nodes` end with `size` nodes."""
        return len(nodes) * float(declared(self, "outbreak_cost")(graph, size))

    def outbreak_cost(self, graph: Graph, size: float) -> float:
        """Roughly how many seconds one run of `simulate` takes, if runs end with `size` nodes."""
        return 1e-7 + 5e-8 * size


def _is_outdated(cls: type[SpreadModel], name: str, original: str) -> bool:
    """Whether `cls` inherits the method `name` from a base whose method `original` it replaces."""
    owner = next(base for base in cls.__mro__ if name in vars(base))
    if owner is cls or not issubclass(owner, SpreadModel):
        return False
    is_replaced = getattr(cls, original) is not getattr(owner, original)
    return is_replaced and declared(owner, "bypasses_simulate") is True


def _implements(model: SpreadModel, method_name: str) -> bool:
    """Whether the model has a method of its own in place of the default of `SpreadModel`."""
    default = MethodType(getattr(SpreadModel, method_name), model)
    return bool(declared(model, method_name) != default)


def _rate_parameter(model: SpreadModel) -> str | None:
    """The first of `rate_parameters` that holds a number."""
    for name in declared(model, "rate_parameters"):
        if isinstance(getattr(model, name, None), int | float):
            return str(name)
    return None


def _replaceable_rate(model: SpreadModel) -> str | None:
    """The parameter that the default `with_rate` replaces, if that is sure to work.

    The model is built anew, so it must keep each argument of its constructor under the same name.
    """
    name, arguments = _rate_parameter(model), _constructor_arguments(model)
    if name not in arguments or _implements(model, "rate_on"):
        return None
    return name if all(hasattr(model, each) for each in arguments) else None


def _constructor_arguments(model: SpreadModel) -> list[str]:
    return list(inspect.signature(type(model)).parameters)
