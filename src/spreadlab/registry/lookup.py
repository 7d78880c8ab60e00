"""From a spec string to a component."""

import inspect
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, overload

import attrs

from spreadlab.base.errors import SpreadlabError, did_you_mean
from spreadlab.base.feedback import note
from spreadlab.base.specs import CoreSpec, parse_spec, parse_value
from spreadlab.interfaces import Component, Measure, Method, Metric, SeedSelector, declared
from spreadlab.outcomes.ranking import Ranking
from spreadlab.registry.discovery import CORE, SWITCHED_OFF, Plugin, installed_plugins
from spreadlab.registry.function_measure import FunctionMeasure
from spreadlab.registry.temporary_plugins import added_plugins

C = TypeVar("C", bound=Component)


@attrs.frozen
class Entry:
    """An installed component class, with the plugin that offers it."""

    component: type[Component]
    plugin: Plugin

    @property
    def qualified_name(self) -> str:
        return f"{self.plugin.distribution}:{self.component.name}"

    @property
    def yields_name(self) -> bool:
        """A study or a task may share a method's name. Where both would do, the method wins."""
        return self.component.kind in ("study", "task")

    @property
    def family(self) -> str:
        """The group under which the component is listed. Empty if it names none."""
        family = declared(self.component, "family")
        return family if isinstance(family, str) else ""

    @property
    def summary(self) -> str:
        """The first paragraph of the component's docstring."""
        return " ".join(inspect.cleandoc(self.component.__doc__ or "").split("\n\n")[0].split())


def plugins() -> tuple[Plugin, ...]:
    """Every plugin in force, the broken ones included."""
    return (*installed_plugins(), *added_plugins.get())


def plugins_called(name: str) -> list[Plugin]:
    """Those of a distribution, or the one of this entry point."""
    from packaging.utils import canonicalize_name

    wanted = canonicalize_name(name)
    return [p for p in plugins() if wanted in map(canonicalize_name, (p.distribution, p.name))]


def entries(*interfaces: type[Component], named: str | None = None) -> list[Entry]:
    """The installed components of these interfaces, or of all.

    `named` keeps only those that are called so, as `name` or as `distribution:name`.
    """
    # `issubclass` would search all the subclasses of an abstract class before it says no.
    wanted = set(interfaces or [Component])
    return [
        Entry(component, plugin)
        for plugin in plugins()
        for component in plugin.components
        if named in (None, component.name, f"{plugin.distribution}:{component.name}")
        and not wanted.isdisjoint(component.__mro__)
    ]


def _unshadowed(found: list[Entry]) -> list[Entry]:
    """The entries without those that yield their name to another."""
    taken = {entry.component.name for entry in found if not entry.yields_name}
    return [entry for entry in found if not (entry.yields_name and entry.component.name in taken)]


def available(*interfaces: type[Component]) -> dict[str, Entry]:
    """`entries`, each under the shortest name that picks it."""
    found = _unshadowed(entries(*interfaces))
    names = [entry.component.name for entry in found]
    return {
        name if names.count(name) == 1 else entry.qualified_name: entry
        for name, entry in zip(names, found, strict=True)
    }


def find(name: str, *interfaces: type[Component]) -> Entry:
    """The one entry called `name` or `distribution:name`."""
    matches = _unshadowed(entries(*interfaces, named=name))
    if not matches:
        raise SpreadlabError(_explain_unknown(name, interfaces))
    if len(matches) > 1:
        options = " or ".join(entry.qualified_name for entry in matches)
        raise SpreadlabError(f"More than one plugin offers {name!r}. Write {options}.")
    return matches[0]


@overload
def resolve(spec: object, interface: Callable[..., C], /) -> C: ...
@overload
def resolve(spec: object, /, *interfaces: type[Component]) -> Component: ...
def resolve(spec: object, /, *interfaces: Any) -> Component:
    """Make the component that a spec string names.

    Args:
        spec: `name` or `name[key=value,...]`. Where two packs offer a name, write
            `distribution:name`. An instance is returned as it is, and a function becomes a measure.
        interfaces: The kinds to look among, such as `Measure`. Without any, all kinds.

    Returns:
        The component, with its parameters checked.

    Example:
        >>> import spreadlab as sl
        >>> sl.resolve("katz[alpha=0.05]", sl.Measure).alpha
        0.05
    """
    if isinstance(spec, interfaces or Component):
        return spec
    if Measure in interfaces and callable(spec) and not isinstance(spec, type | Ranking):
        return FunctionMeasure(spec)
    if not isinstance(spec, str):
        raise SpreadlabError(
            f"A {_kinds(interfaces)} must be a spec string or an instance; got {spec!r}."
        )
    name, written = parse_spec(spec)
    if isinstance(spec, CoreSpec):
        name = f"{CORE}:{name}"
    return create(find(name, *interfaces).component, written)


def resolve_method(spec: object) -> Method:
    """The measure or the selector that `spec` names."""
    method = resolve(spec, Measure, SeedSelector)
    assert isinstance(method, Measure | SeedSelector)
    return method


def seed_metrics() -> dict[str, Metric]:
    """The metrics that plugins want shown beside the spread of any seed set, each under its spec.

    Where two plugins offer one name, each means its own. A wrong entry is left out with a note.
    """
    found, names = {}, [entry.component.name for entry in entries(Metric)]
    for plugin in plugins():
        own = {component.name for component in plugin.components if component.kind == Metric.kind}
        for spec in plugin.seed_metrics:
            try:
                is_own = isinstance(spec, str) and parse_spec(spec)[0] in own
                metric = resolve(
                    f"{plugin.distribution}:{spec.strip()}" if is_own else spec, Metric
                )
                shared = names.count(parse_spec(metric.spec)[0]) > 1
            except Exception as error:
                note(f"Left out the seed metric {spec!r} of {plugin.distribution}: {error}")
            else:
                label = f"{plugin.distribution}:{metric.spec}" if shared and is_own else metric.spec
                found[label] = metric
    return found


def note_broken_packs() -> None:
    """For a command that takes whatever is installed: say which packs it had to do without."""
    for plugin in _broken_plugins():
        note(f"Left out the pack {plugin.distribution}, which did not load: {plugin.error}")


def _broken_plugins() -> list[Plugin]:
    return [plugin for plugin in plugins() if plugin.error and plugin.error != SWITCHED_OFF]


def required_parameters(component: type[Component]) -> list[str]:
    parameters = inspect.signature(component).parameters
    return [key for key, value in parameters.items() if value.default is value.empty]


def instantiate(component: type[Component], values: dict[str, Any]) -> Component:
    """The component with these parameters, or an error that says which of them is wrong."""
    name = getattr(component, "name", component.__name__)
    accepted = inspect.signature(component).parameters
    for key in values:
        if key not in accepted:
            offered = f"It takes {', '.join(accepted)}." if accepted else "It takes none."
            raise SpreadlabError(
                f"{name} has no parameter {key!r}.{did_you_mean(key, accepted)} {offered}"
            )
    if missing := [key for key in required_parameters(component) if key not in values]:
        example = ",".join(f"{key}=..." for key in missing)
        raise SpreadlabError(f"{name} needs a value: write {name}[{example}].")
    try:
        return component(**values)
    except (TypeError, ValueError) as error:  # what attrs' own validators raise
        raise SpreadlabError(f"{name}: {error.args[0] if error.args else error}") from None


def create(component: type[Component], written: dict[str, str]) -> Component:
    """The component with its parameters as a spec writes them."""
    accepted = inspect.signature(component).parameters
    texts = [key for key, parameter in accepted.items() if parameter.annotation in (str, "str")]
    values = {key: text if key in texts else parse_value(text) for key, text in written.items()}
    return instantiate(component, values)


def _kinds(interfaces: tuple[type[Component], ...]) -> str:
    return " or ".join(interface.kind for interface in interfaces) or "component"


def _explain_unknown(name: str, interfaces: tuple[type[Component], ...]) -> str:
    wanted = _kinds(interfaces)
    for entry in entries():
        if entry.component.name == name:
            return f"{name!r} is a {entry.component.kind}, but a {wanted} is needed here."
    names = available(*interfaces)
    hint = did_you_mean(name, names) or f" Installed: {', '.join(sorted(names))}."
    return explain_missing(wanted, name, hint)


def explain_missing(wanted: str, name: str, hint: str) -> str:
    """Why there is no `wanted` thing of this name: a broken, absent or disabled pack, or a typo."""
    packs = json.loads(Path(__file__).with_name("packs.json").read_text(encoding="utf-8"))
    present = {plugin.distribution for plugin in plugins()}
    for pack, offered in packs.items():
        if name in offered and pack not in present:
            folder = f"plugins/{pack.removeprefix('spreadlab-')}"
            hint = f" It is in the pack {pack}. From a clone of Spreadlab: pip install . {folder}"
    causes = "".join(f"{plugin.failure} " for plugin in _broken_plugins())
    off = "".join(
        f" The plugin {plugin.distribution} is {SWITCHED_OFF}."
        for plugin in plugins()
        if plugin.error == SWITCHED_OFF
    )
    return f"{causes}No {wanted} is called {name!r}.{hint}{off}"
