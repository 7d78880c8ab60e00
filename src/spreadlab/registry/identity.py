"""A component's part of a cache key, which is the same in every process.

A spec is not enough: two instances of a plain class share one, and code changes without a version.
So the hash covers the component's state and the code that it can reach: the files of the core and
of each pack, the release of each library, and loose code, which is code that no distribution owns.
A needless difference only costs a recomputation, so anything that might matter is included.
"""

import functools
import hashlib
import re
import secrets
import sys
from collections.abc import Iterable
from types import ModuleType

import attrs

from spreadlab.registry import import_times, packages
from spreadlab.registry.discovery import CORE, Plugin, installed_plugins
from spreadlab.registry.object_walk import ObjectWalk
from spreadlab.registry.packages import Snapshot
from spreadlab.registry.source_files import SourceFile
from spreadlab.registry.temporary_plugins import added_plugins

_CORE_LIBRARIES = ("networkx", "numba", "numpy", "scipy")
"""Those of the core's requirements that can change a result."""

_THIS_PROCESS = secrets.token_hex(16)

_NAME_IN_SPEC = re.compile(r"(?:^|[=:])\s*([\w.+-]+)\s*(?=$|[][,])")


@attrs.frozen
class Identity:
    """A component's hash, and what a worker needs in order to run the same code.

    Attributes:
        packs: The version of each distribution whose components it is made of.
        sources: The hash of each package that is hashed by its files.
        libraries: The packages that are hashed by their release.
        doubtful: Packages that were installed while Python was running, perhaps after their
            import. If there are any, `digest` is valid in this process only.
        loose_modules: The modules that it reaches and that no distribution owns.
        late_imports: Those that it imports as it runs, and that are imported already.
        late_files: The source of those that it may import as it runs, and that are not yet.
        plugins: The temporary plugins whose components it might look up by name.
        opaque: Why it cannot be hashed, in which case `digest` is random; or None.
    """

    digest: str
    packs: dict[str, str]
    sources: dict[str, str]
    libraries: frozenset[str]
    doubtful: frozenset[str]
    loose_modules: frozenset[str]
    late_imports: frozenset[str]
    late_files: dict[str, SourceFile]
    plugins: tuple[Plugin, ...]
    opaque: str | None


def identify(component: object, *, lasting: bool = True) -> Identity:
    """Hash a component. This imports none of the modules that its code names.

    A hash that is not `lasting` holds in this process only, where imported code stays as it is. It
    covers the component's own packages, but spares the search through them for what they use.
    """
    import_times.checkpoint()
    walk = ObjectWalk(is_installed)
    plugins = added_plugins.get()
    offered = [each for plugin in plugins for each in plugin.components]
    try:
        described = [walk.describe(component)]
        names_one = not _names_in(walk.strings).isdisjoint(each.name for each in offered)
        if names_one or walk.loose_modules:  # loose code may build a spec as it runs
            described += [walk.describe(each) for each in offered]
        else:
            plugins = ()
    except RecursionError:
        described = []
        walk.opaque = "is nested too deeply"

    pack_of, versions = _pack_of_package(), pack_versions()
    used_packs = [pack_of[package] for package in sorted(walk.packages) if package in pack_of]
    packs = {pack: versions.get(pack, "") for pack in used_packs}
    reached = {CORE, *walk.packages, *_packages_named_in(walk.strings)}
    sources, libraries = _snapshots(reached, follow=lasting)
    snapshots = sources | libraries
    doubtful = frozenset(name for name, snapshot in snapshots.items() if snapshot.doubtful)
    digest = hashed(
        described,
        sorted(packs.items()),
        sorted((name, snapshot.digest) for name, snapshot in snapshots.items()),
        sys.version_info[:2],
        _THIS_PROCESS if doubtful or not lasting else None,
    )
    return Identity(
        digest=secrets.token_hex(16) if walk.opaque else digest,
        packs=packs,
        sources={name: snapshot.digest for name, snapshot in sources.items()},
        libraries=frozenset(libraries),
        doubtful=doubtful,
        loose_modules=frozenset(walk.loose_modules),
        late_imports=frozenset(walk.late_imports),
        late_files=walk.late_files,
        plugins=plugins,
        opaque=walk.opaque,
    )


def hashed(*parts: object) -> str:
    """A cache key for plain values."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def pack_versions() -> dict[str, str]:
    """The version of each installed distribution that has a plugin, the core included."""
    return {plugin.distribution: plugin.version for plugin in installed_plugins()}


def is_installed(package: str) -> bool:
    """Whether a worker can be expected to import this top-level package."""
    return package != "__main__" and (
        package in _pack_of_package()
        or packages.is_standard(package)
        or packages.is_library(package)
    )


def _snapshots(reached: set[str], follow: bool) -> tuple[dict[str, Snapshot], dict[str, Snapshot]]:
    """These packages, and with `follow` all that they use: those hashed by files, and libraries."""
    sources: dict[str, Snapshot] = {}
    libraries: dict[str, Snapshot] = {}
    while reached:
        package = reached.pop()
        if package in sources or package in libraries or package == "__main__":
            continue
        if packages.is_standard(package) or not packages.roots(package):
            continue
        if package in _pack_of_package() or not packages.is_library(package):
            sources[package] = packages.source_snapshot(package)
            if follow:
                reached |= _packages_used_by(package)
        else:
            libraries[package] = packages.library_snapshot(package)
    return sources, libraries


@functools.cache
def _packages_used_by(package: str) -> frozenset[str]:
    if package == CORE:
        return frozenset(_CORE_LIBRARIES)
    imported, strings = packages.imports_and_strings(package)
    return imported | _packages_named_in(strings)


def _names_in(strings: Iterable[str]) -> set[str]:
    return {name for text in strings for name in _NAME_IN_SPEC.findall(text)}


def _packages_named_in(strings: Iterable[str]) -> set[str]:
    """The packages whose components these strings name. Code that has "imm" may run IMM."""
    names = _names_in(strings)
    return {
        package
        for plugin in installed_plugins()
        if any(component.name in names for component in plugin.components)
        for package in _packages_of(plugin)
    }


@functools.cache
def _packages_of(plugin: Plugin) -> frozenset[str]:
    modules = (
        part.__name__ if isinstance(part, ModuleType) else getattr(part, "__module__", "")
        for part in (plugin.implementation, *plugin.components)
    )
    found = {module.partition(".")[0] for module in modules if module}
    return frozenset(package for package in found if not packages.is_standard(package))


@functools.cache
def _pack_of_package() -> dict[str, str]:
    owners = {CORE: CORE}
    for plugin in installed_plugins():
        for package in _packages_of(plugin):
            owners.setdefault(package, plugin.distribution)
    return owners
