"""Which installed methods the commands use when the user names none."""

from typing import Any

from spreadlab.base.errors import Declined
from spreadlab.base.feedback import note
from spreadlab.base.wording import counted, duration
from spreadlab.experiment.planning.costs import estimated_seconds
from spreadlab.graph.core import Graph
from spreadlab.interfaces import (
    Component,
    Measure,
    Method,
    Seeding,
    SeedSelector,
    SpreadModel,
    Task,
    declared,
)
from spreadlab.interfaces.task import DEFAULT_TASK, tasks_served
from spreadlab.registry.lookup import (
    available,
    note_broken_packs,
    required_parameters,
    resolve_method,
)


def affordable_methods(
    graph: Graph, model: SpreadModel, k: int, *kinds: type[Component], **options: Any
) -> list[Method]:
    """The methods of `affordable_with_seconds`, which takes the same arguments."""
    return [method for method, _ in affordable_with_seconds(graph, model, k, *kinds, **options)]


def affordable_with_seconds(
    graph: Graph,
    model: SpreadModel,
    k: int,
    *kinds: type[Component],
    task: Task = DEFAULT_TASK,
    everything: bool = False,
    patient: bool = False,
) -> list[tuple[Method, float]]:
    """The installed methods that suit `task`, need no parameter and are quick, with their costs.

    The others get a note. A baseline may take a second on a small graph, and up to five on the
    largest. A method that is made for the task may take ten seconds, or ten times as long as a
    baseline if the caller is `patient`, as a comparison is. `kinds` limits them to measures or to
    selectors. `everything` adds those that are not compared by default.
    """
    for_baseline = min(max(1.0, 1e-5 * len(graph.indices)), 5.0)
    for_specialist = 10 * for_baseline if patient else 10.0
    methods, costly = [], []
    note_broken_packs()
    for name, entry in available(*kinds or (Measure, SeedSelector)).items():
        if required_parameters(entry.component):
            continue
        if not (everything or declared(entry.component, "compared_by_default")):
            continue
        if declared(entry.component, "uses_times") and graph.contacts is None:
            continue
        try:
            method = resolve_method(name)
            if not task.suits(method):
                continue
            if graph.directed and isinstance(method, Measure):
                method = declared(method, "along_spread")()
            seconds = estimated_seconds(method, graph, model, k)
        except Declined as reason:
            note(f"Left out {name}: {reason}")
        except Exception as error:  # a pack's fault must not stop the others' methods
            note(f"Left out {name}, whose cost could not be estimated: {error!r}.")
        else:
            if seconds <= (for_specialist if is_made_for(task, method) else for_baseline):
                methods.append((method, seconds))
            else:
                costly.append((seconds, name))
    if costly:
        listed = ", ".join(f"{name} ({duration(seconds)})" for seconds, name in sorted(costly))
        _, cheapest = min(costly)
        note(
            f"Left out {counted(len(costly), 'method')} as too costly here. Ask for one by name, "
            f'as in methods="{cheapest}" (-m {cheapest}). Rough times: {listed}.'
        )
    return methods


def is_made_for(task: Task, method: Method) -> bool:
    """A selector that names no task and consults the model is taken to be made for seeding."""
    if served := tasks_served(method):
        return task.name in served
    return isinstance(task, Seeding) and isinstance(method, SeedSelector) and method.uses_model
