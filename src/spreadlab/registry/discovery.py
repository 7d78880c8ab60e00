"""Loading plugins, each in its own guard, so that a broken one harms nothing else.

pluggy's own loader is not used: it catches nothing, and drops a second plugin of the same name in
silence.
"""

import contextlib
import functools
import importlib.util
import inspect
import os
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeGuard

import attrs
import pluggy

from spreadlab import hookspecs
from spreadlab.base.errors import did_you_mean
from spreadlab.interfaces import Component
from spreadlab.registry import import_times

if TYPE_CHECKING:
    from importlib_metadata import EntryPoint

CORE = "spreadlab"
"""The name of the core's own distribution."""

SWITCHED_OFF = "switched off by SPREADLAB_DISABLE"


@attrs.frozen(eq=False)
class Plugin:
    """One plugin: the components that it offers, or the error that stopped it."""

    name: str
    distribution: str
    version: str
    components: tuple[type[Component], ...] = ()
    seed_metrics: tuple[str, ...] = ()
    error: str | None = None
    implementation: object = None

    @property
    def failure(self) -> str:
        """For a plugin with an `error`: the cause, and then its effect."""
        cause = f"{self.error}{'' if str(self.error).endswith(('.', '?')) else '.'}"
        return f"{cause} So the plugin {self.distribution} did not load."


@functools.cache
def installed_plugins() -> tuple[Plugin, ...]:
    """Every plugin in the entry-point group, loaded on first use, in a fixed order."""
    return _loaded(_entry_points())


def plugins_naming(hook: str) -> tuple[Plugin, ...]:
    """The installed plugins whose module may define `hook`. The others are not even imported."""
    return _loaded(pair for pair in _entry_points() if _may_define(pair[1], hook))


def _loaded(points: Iterable[tuple[Plugin, "EntryPoint"]]) -> tuple[Plugin, ...]:
    import_times.checkpoint()  # so that an edit to a pack before now needs no restart
    found = sorted(points, key=lambda pair: (pair[0].distribution, pair[0].name))
    disabled = os.environ.get("SPREADLAB_DISABLE", "").replace(",", " ").split()
    return tuple(
        attrs.evolve(plugin, error=SWITCHED_OFF)
        if plugin.name in disabled or plugin.distribution in disabled
        else load_plugin(plugin, functools.partial(_import, point))
        for plugin, point in found
    )


def _may_define(point: "EntryPoint", hook: str) -> bool:
    """False only for a module whose source neither names the hook nor imports `*`."""
    parent = point.module.rpartition(".")[0]
    if point.attr or (parent and parent not in sys.modules):  # finding it would import the parent
        return True
    try:
        spec = importlib.util.find_spec(point.module)
        source = Path(spec.origin).read_text("utf-8") if spec and spec.origin else hook
    except (ImportError, OSError, ValueError):
        return True
    return hook in source or "import *" in source


def _entry_points() -> Iterator[tuple[Plugin, "EntryPoint"]]:
    """Each distribution is looked up again by its name, which passes over the copy that an
    interrupted pip leaves under a name such as `~preadlab-0.2.0.dist-info`."""
    import importlib_metadata
    from packaging.utils import canonicalize_name

    names = set()
    for candidate in importlib_metadata.distributions():
        with contextlib.suppress(Exception):  # metadata that is cut, or not there
            if candidate.entry_points.select(group="spreadlab"):
                names.add(canonicalize_name(candidate.name))
    for name in names:
        with contextlib.suppress(importlib_metadata.PackageNotFoundError):
            dist = importlib_metadata.distribution(name)
            for point in dist.entry_points.select(group="spreadlab"):
                yield Plugin(point.name, dist.name, dist.version), point


def _import(point: "EntryPoint") -> object:
    """The plugin, unless it asks for another core. An installer can be told to ignore that."""
    from packaging.requirements import Requirement

    declared = (point.dist and point.dist.requires) or ()
    for wanted in (Requirement(text) for text in declared if text.lower().startswith("spreadlab")):
        if wanted.name.lower() == "spreadlab" and (not wanted.marker or wanted.marker.evaluate()):
            core = _core_version()
            if not wanted.specifier.contains(core, prereleases=True):
                raise ImportError(f"it needs spreadlab{wanted.specifier}, but {core} is installed")
    return point.load()


@functools.cache
def _core_version() -> str:
    import importlib_metadata

    return importlib_metadata.version(CORE)


def load_plugin(plugin: Plugin, load: Callable[[], object]) -> Plugin:
    """`plugin` with its components, or with the error that loading it raised."""
    try:
        implementation = load()
        manager = plugin_manager()
        manager.register(implementation)
        _check_hook_names(manager)
        components = tuple(_components(manager))
        shown = tuple(spec for specs in manager.hook.spreadlab_seed_metrics() for spec in specs)
    except (Exception, SystemExit) as error:
        return attrs.evolve(plugin, error=cause_of(error))
    return attrs.evolve(
        plugin, components=components, seed_metrics=shown, implementation=implementation
    )


def cause_of(error: BaseException) -> str:
    """The error, at the last line of the plugin's own package that led to it."""
    if isinstance(error, SyntaxError) and error.filename:
        return f"{type(error).__name__}: {error.msg}{_at(error.filename, error.lineno)}"
    steps = [
        (frame.f_globals.get("__name__", "").partition(".")[0], frame.f_code, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
    ]
    loaders = (CORE, "importlib", "importlib_metadata", "_frozen_importlib", "pluggy")
    own = next((package for package, _, _ in steps if package not in loaders), None)
    places = [_at(code.co_filename, line) for package, code, line in steps if package == own]
    return f"{type(error).__name__}: {error}{places[-1] if places else ''}"


def _at(file: str, line: int | None) -> str:
    return f" ({file}, line {line})"


def _definition(thing: Any) -> str:
    try:
        return _at(inspect.getfile(thing), inspect.getsourcelines(thing)[1])
    except (OSError, TypeError):
        return ""


def plugin_manager() -> pluggy.PluginManager:
    """A new manager that knows the hooks and has no plugins."""
    manager = pluggy.PluginManager("spreadlab")
    manager.add_hookspecs(hookspecs)
    return manager


def _check_hook_names(manager: pluggy.PluginManager) -> None:
    try:
        manager.check_pending()
    except pluggy.PluginValidationError:
        known = [name for name, hook in vars(manager.hook).items() if hook.has_spec()]
        unknown = next(name for name in vars(manager.hook) if name not in known)
        place = _definition(getattr(manager.hook, unknown).get_hookimpls()[0].function)
        hint = did_you_mean(unknown, known)
        raise NameError(f"there is no hook {unknown!r}{place}.{hint}") from None


def _components(manager: pluggy.PluginManager) -> Iterator[type[Component]]:
    for hook, kind in hookspecs.COMPONENT_HOOKS.items():
        for offered in getattr(manager.hook, hook)():
            for component in offered:
                if not is_component_class(component) or component.kind != kind:
                    raise TypeError(f"{hook} must return {kind} classes; got {component!r}")
                yield checked_component(component)


def is_component_class(thing: object) -> TypeGuard[type[Component]]:
    return isinstance(thing, type) and issubclass(thing, Component) and hasattr(thing, "kind")


def checked_component(component: type[Component]) -> type[Component]:
    if not isinstance(getattr(component, "name", None), str):
        fault = "needs a class attribute `name`"
    elif inspect.isabstract(component):
        fault = f"does not implement {', '.join(sorted(component.__abstractmethods__))}"
    else:
        return component
    raise TypeError(f"{component.__name__} {fault}{_definition(component)}")
