"""Describing an experiment in plain values, so that its results can be read without its packs."""

import inspect
import math
import platform
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np
import scipy

from spreadlab.evaluation.guessed_rates import guess_note
from spreadlab.experiment.planning.inputs import Network
from spreadlab.experiment.planning.plan import Plan, PlannedComponent
from spreadlab.experiment.storage.descriptions import ComponentInfo, GraphInfo, TaskInfo
from spreadlab.graph.core import Graph
from spreadlab.graph.threshold import epidemic_threshold
from spreadlab.interfaces import Citation, Component, Metric, SpreadModel, Task, declared
from spreadlab.registry.discovery import CORE
from spreadlab.registry.identity import identify, pack_versions
from spreadlab.sources.datasets.catalogue import title_and_year


def describe_plan(plan: Plan) -> dict[str, Any]:
    """All that results say beside their records, as JSON can hold it."""
    import importlib_metadata

    versions = {CORE: pack_versions().get(CORE, "")}
    for each in plan.components:
        versions |= each.identity.packs
    for planned in plan.graphs:
        versions |= identify(type(planned.network.dataset), lasting=False).packs
    versions |= {"python": platform.python_version(), "numpy": np.__version__}
    versions |= {"scipy": scipy.__version__, "numba": importlib_metadata.version("numba")}
    return {
        "settings": attrs.asdict(plan.settings),
        "versions": versions,
        "k": plan.k,
        "budgets": plan.budgets,
        "graphs": [
            {
                "key": planned.key,
                "info": attrs.asdict(_graph_info(planned.network)),
                "betas": {m.label: _rate(m.component, planned.graph) for m in plan.models},
                "models": _described(plan.models_on[planned]),
                "guesses": {m.label: _guess(m, planned.graph) for m in plan.models},
            }
            for planned in plan.graphs
        ],
        "methods": _described(plan.methods),
        "models": _described(plan.models),
        "metrics": {
            label: info | {"task": plan.task_of[label].label}
            for label, info in _described(plan.metrics).items()
        },
        "tasks": {each.label: attrs.asdict(_task_info(each)) for each in plan.tasks},
    }


def _task_info(planned: PlannedComponent[Task]) -> TaskInfo:
    task = planned.component
    return TaskInfo(
        **attrs.asdict(_component_info(planned), recurse=False),
        words=task.words,
        chooses=task.chooses,
        judged_as=task.judged_as or task.name,
    )


def _described(components: Sequence[PlannedComponent[Component]]) -> dict[str, Any]:
    return {each.label: attrs.asdict(_component_info(each)) for each in components}


def _rate(model: SpreadModel, graph: Graph) -> float:
    try:
        return float(declared(model, "rate_on")(graph))
    except Exception:  # the cells of this model will say what is wrong
        return math.nan


def _guess(model: PlannedComponent[SpreadModel], graph: Graph) -> str:
    """A model's label is its spec as the user wrote it, unless they gave it a name."""
    is_spec = model.label.partition("[")[0].strip() == _name(model.component)
    try:
        return guess_note(model.label if is_spec else model.component, graph)
    except Exception:  # as in `_rate`, or the model is an instance of no installed class
        return ""


def _graph_info(network: Network) -> GraphInfo:
    graph, dataset = network.graph, network.dataset
    title, year = title_and_year(type(dataset))
    return GraphInfo(
        name=graph.name,
        family=network.family,
        replicate=network.replicate,
        dataset=_name(dataset) if dataset else None,
        parameters=_parameters(dataset) if dataset else {},
        n_nodes=graph.n_nodes,
        n_edges=graph.n_edges,
        directed=graph.directed,
        weighted=graph.weighted,
        epidemic_threshold=epidemic_threshold(graph),
        notes=graph.notes,
        citations=_citations(dataset) if dataset else (),
        digest=graph.digest,
        credit=str(getattr(dataset, "credit", "")),
        url=str(getattr(dataset, "url", None) or ""),
        title=title,
        year=year,
    )


def _component_info(planned: PlannedComponent[Component]) -> ComponentInfo:
    component, identity = planned.component, planned.identity
    text = inspect.cleandoc(type(component).__doc__ or "")
    declarations: dict[str, Any] = {"needs": ()}
    if isinstance(component, Metric):
        declarations = {
            "needs": tuple(sorted(component.requirements())),
            "judges": declared(component, "judges"),
            "display_name": declared(component, "display_name"),
            "is_duration": bool(declared(component, "is_duration")),
            "shows_noise_ceiling": bool(declared(component, "shows_noise_ceiling")()),
        }
    elif isinstance(component, SpreadModel):
        declarations["uses_times"] = bool(declared(component, "uses_times"))
        declarations["rate_parameters"] = tuple(declared(component, "rate_parameters"))
    return ComponentInfo(
        spec=component.spec,
        name=_name(component),
        kind=component.kind,
        summary=" ".join(text.split("\n\n")[0].split()),
        parameters=_parameters(component),
        higher_is_better=bool(getattr(component, "higher_is_better", True)),
        citations=_citations(component),
        packs=identity.packs,
        digest=identity.digest,
        **declarations,
    )


def _name(component: Component) -> str:
    return str(getattr(component, "name", type(component).__name__))


def _fields(component: Component) -> dict[str, Any]:
    cls = type(component)
    fields = attrs.fields(cls) if attrs.has(cls) else ()
    return {each.alias: getattr(component, each.name) for each in fields if each.init}


def _parameters(component: Component) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        value = value.item() if isinstance(value, np.generic) else value
        if isinstance(value, float) and not math.isfinite(value):
            return str(value)
        return value if isinstance(value, str | int | float | None) else str(value)

    return {name: plain(value) for name, value in _fields(component).items()}


def _citations(component: Component) -> tuple[Citation, ...]:
    held = (x if isinstance(x, tuple | list) else [x] for x in _fields(component).values())
    inner = [each for values in held for each in values if isinstance(each, Component)]
    found = [component.citation, *(each for part in inner for each in _citations(part))]
    return tuple(each for each in found if isinstance(each, Citation))
