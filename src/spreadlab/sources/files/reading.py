"""From a path or a stream to edges: open it, choose its reader, and read."""

import contextlib
import io
from pathlib import Path
from typing import IO, Any

import attrs
import numpy as np

from spreadlab.base.errors import SpreadlabError
from spreadlab.graph.build import Edges, checked
from spreadlab.sources.files import limits
from spreadlab.sources.files.archives import Wanted, unwrap
from spreadlab.sources.files.choice import choose_reader, named_reader
from spreadlab.sources.files.options import ReadOptions, option
from spreadlab.sources.files.reader import InputFile, Reader
from spreadlab.sources.nodes.files import read_node_table
from spreadlab.sources.nodes.table import joined, named_by
from spreadlab.sources.tables.declared_sizes import has_every_reverse
from spreadlab.sources.values.labels import note_lookalikes


def read_path(
    path: Path, weight: str | int | None, form: str | Reader | None, options: ReadOptions
) -> Edges:
    """The network of one file. A table of nodes beside it in an archive is left out."""
    return read_file(attrs.evolve(open_path(path, options), node_table=None), weight, form)


def read_file(file: InputFile, weight: str | int | None, form: str | Reader | None) -> Edges:
    reader = choose_reader(file, weight) if form is None else named_reader(file, form)
    edges = checked(reader.read(file, weight), f"{file.name} (read as {reader.name})")
    if file.node_table is not None:
        edges = _with_own_nodes(file, edges, file.node_table)
    note_lookalikes(file, edges.labels)
    _note_directions(file, edges)
    reading = (("format", reader.name), *edges.reading)
    return attrs.evolve(edges, notes=(*file.notes, *edges.notes), reading=reading)


def is_stream(source: Any) -> bool:
    return isinstance(source, io.IOBase) or callable(getattr(type(source), "read", None))


def open_path(path: Path, options: ReadOptions, *, wanted: Wanted = "network") -> InputFile:
    try:
        if path.stat().st_size > limits.BYTES:
            raise _too_large(str(path))
        if path.is_file():  # unlike a pipe, it can be read whole at once
            return unwrap(InputFile(str(path), path.read_bytes(), options), wanted=wanted)
        with path.open("rb") as stream:
            return open_stream(stream, str(path), options, wanted=wanted)
    except OSError as error:
        raise SpreadlabError(f"Cannot read {path}: {error.strerror}.") from None


def open_stream(
    stream: IO[Any], name: str, options: ReadOptions, *, wanted: Wanted = "network"
) -> InputFile:
    """The file, unpacked. `wanted` says which file to take from an archive of several."""
    content = io.BytesIO()
    while block := stream.read(1 << 22):
        if isinstance(block, str):
            block = block.encode(errors="backslashreplace")
            options = attrs.evolve(options, encoding="utf-8")
        content.write(block)
        if content.tell() > limits.BYTES:
            raise _too_large(name)
    return unwrap(InputFile(name, content.getvalue(), options), wanted=wanted)


def _too_large(name: str) -> SpreadlabError:
    return SpreadlabError(f"{name} is larger than the limit of {limits.BYTES >> 30} GiB.")


def _with_own_nodes(file: InputFile, edges: Edges, nodes: InputFile) -> Edges:
    """Netzschleuder numbers the nodes, and has their names in a table beside the edges."""
    table = read_node_table(attrs.evolve(nodes, options=ReadOptions()), edges.labels)
    # Columns such as `_pos` are graph-tool's own. A column without a name is not kept.
    names = ["" if name.startswith("_") else name for name in table.names]
    edges = joined(edges, attrs.evolve(table, names=names), key=0)
    if (asked := file.options.node_names) is not None:
        return edges if asked == "id" else named_by(edges, asked)
    for name in ("name", "label"):
        with contextlib.suppress(SpreadlabError):
            edges = named_by(edges, name)
            file.note(f"Nodes go by their {name}; {option('node_names', 'id')} keeps their IDs.")
            break
    return edges


def _note_directions(file: InputFile, edges: Edges) -> None:
    if not edges.directed or not len(edges.tails):
        return
    if np.any(edges.mutual):
        file.note(
            "The file has both arcs and edges. Each edge counts as an arc in both directions."
        )
    elif has_every_reverse(edges.tails, edges.heads):
        file.note(
            "The file declares a directed network in which every arc has its reverse. "
            f"{option('directed', False)} reads it as undirected."
        )
