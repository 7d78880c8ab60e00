"""Reading a large, regular table with array operations, making no object for each cell.

A cell is a start and a length in the text, and is fetched eight bytes at a time. Anything
irregular makes `scan` give up, and the table is then read row by row.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spreadlab.base.arrays import Integers
from spreadlab.sources.files import limits
from spreadlab.sources.tables.layout import Layout
from spreadlab.sources.tables.rows import SPACES

Bytes = NDArray[np.uint8]
Words = NDArray[np.uint64]

# Both keep the working arrays inside the processor's cache.
_BLOCK_BYTES = 1 << 18
_BLOCK_CELLS = 1 << 15
_LONGEST_CELL = 1000
_NEWLINE, _SPACE, _TAB, _QUOTE = b'\n \t"'
_EACH_BYTE = 0x0101010101010101
_LOW_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], dtype=np.uint64)
_POWERS_OF_TEN = 10 ** np.arange(9, dtype=np.uint64)


def scan(
    text: bytes, layout: Layout, columns: Sequence[int], *, required: int = 2
) -> tuple[Integers, Integers] | None:
    """The start and the length of each row's cells in `columns`, or None if it is irregular.

    An empty cell in one of the first `required` of these columns counts as irregular.
    """
    if not (layout.dialect.delimiter + layout.dialect.comments).isascii() or len(text) < 8:
        return None
    shape = (text.count(b"\n") + 1, len(columns))
    starts, lengths = np.empty(shape, dtype=np.int64), np.empty(shape, dtype=np.int16)
    at, rows = layout.first.offset, 0
    while at < len(text):
        stop = text.find(b"\n", at + _BLOCK_BYTES) + 1 or len(text)
        if stop - at > limits.LINE_BYTES:
            return None
        block = text[at:stop]
        if not block.endswith(b"\n"):
            block += b"\n"
        found = _scan_block(block, layout, columns)
        if found is None or not found[1][:, :required].all():
            return None
        filled = slice(rows, rows + len(found[0]))
        starts[filled], lengths[filled] = found[0] + at, found[1]
        at, rows = stop, filled.stop
    return starts[:rows], lengths[:rows]


def _scan_block(
    block: bytes, layout: Layout, columns: Sequence[int]
) -> tuple[Integers, Integers] | None:
    dialect, chars = layout.dialect, np.frombuffer(block, dtype=np.uint8)
    newlines = np.flatnonzero(chars == _NEWLINE)
    if np.count_nonzero(chars < _SPACE) != len(newlines) + np.count_nonzero(chars == _TAB):
        return None
    if dialect.delimiter == SPACES:
        edges = np.flatnonzero(np.diff(chars > _SPACE, prepend=False))
        starts, stops = edges[::2].copy(), edges[1::2].copy()
    else:
        stops = np.flatnonzero((chars == ord(dialect.delimiter)) | (chars == _NEWLINE))
        starts = np.append(0, stops[:-1] + 1)
        _trim(chars, starts, stops)
    width = layout.width
    if len(starts) == width * len(newlines) and _evenly_filled(starts, newlines, width):
        first, counts = np.arange(0, len(starts), width), np.full(len(newlines), width)
    else:
        after = np.searchsorted(starts, newlines, side="right")
        counts = np.diff(after, prepend=0)
        first, counts = (after - counts)[counts > 0], counts[counts > 0]

    is_mark = np.zeros(256, dtype=bool)
    is_mark[list(dialect.comments.encode())] = True
    comment = is_mark[chars[starts[first]]]
    if dialect.tag_width and comment.any():
        return None
    keep = ~comment & (chars[starts[first]] != _NEWLINE)
    first, counts = first[keep], counts[keep]
    if (counts <= max(columns)).any() or not (layout.ragged or (counts == width).all()):
        return None
    cells = first[:, None] + np.array(columns)
    if dialect.delimiter == SPACES and width > 2:  # a comment or a dict may follow the two nodes
        is_mark[ord("{")] = max(columns) > 1
        if is_mark[chars[starts[first[counts > 2] + 2]]].any():
            return None
    if b'"' in block and not _unquote(chars, starts, stops):
        return None
    starts = starts[cells]
    lengths = stops[cells] - starts
    if lengths.size and lengths.max() > _LONGEST_CELL:
        return None
    return starts, lengths


def _evenly_filled(starts: Integers, newlines: Integers, width: int) -> bool:
    """Whether every line holds exactly `width` of the cells."""
    last_before_line_end = starts[width - 1 :: width] <= newlines
    first_after_line_start = starts[width::width] > newlines[:-1]
    return bool(last_before_line_end.all() and first_after_line_start.all())


def _trim(chars: Bytes, starts: Integers, stops: Integers) -> None:
    """Move each cell's start and stop inward, past any spaces and tabs."""
    for edge, inside, step in ((starts, 0, 1), (stops, -1, -1)):
        padded = np.flatnonzero(chars[edge + inside] <= _SPACE)
        while len(padded):
            blank = chars[edge[padded] + inside] <= _SPACE
            padded = padded[blank & (starts[padded] < stops[padded])]
            edge[padded] += step


def _unquote(chars: Bytes, starts: Integers, stops: Integers) -> bool:
    """Move each quoted cell's bounds inside its quotes. False if a quote is anywhere else."""
    quoted = (chars[starts] == _QUOTE) & (chars[stops - 1] == _QUOTE) & (stops - starts > 1)
    starts += quoted
    stops -= quoted
    return bool(2 * np.count_nonzero(quoted) == np.count_nonzero(chars == _QUOTE))


def distinct_cells(
    text: bytes, starts: Integers, lengths: Integers, *, integers: bool
) -> tuple[list[Any], Integers]:
    """The distinct cells, and each cell's index among them. `integers` allows them to be ints."""
    shape, starts, lengths = starts.shape, starts.ravel(), lengths.ravel()
    numbers = _integers(text, starts, lengths) if integers else None
    if numbers is not None:
        values, codes = _distinct_integers(numbers)
    else:
        values, codes = _distinct_texts(text, starts, lengths)
    return values, codes.reshape(shape)


def _blocks(count: int) -> Iterator[slice]:
    return (slice(start, start + _BLOCK_CELLS) for start in range(0, count, _BLOCK_CELLS))


def _word(text: bytes, starts: Integers, lengths: Integers, offset: int) -> Words:
    """The eight bytes from `offset` on in each cell, first byte lowest, with zeros past its end."""
    words: Words = np.ndarray(len(text) - 7, dtype="<u8", buffer=text, strides=1)
    wanted = starts + offset
    if wanted.max() < len(words):
        fetched = words[wanted]
    else:
        possible = np.minimum(wanted, len(words) - 1)
        fetched = words[possible] >> (8 * (wanted - possible)).astype(np.uint64)
    return fetched & _LOW_BYTES.take(lengths - offset, mode="clip")


def _integers(text: bytes, starts: Integers, lengths: Integers) -> Integers | None:
    """The cells' values if all are plain digits. Digits are summed in pairs, fours and eights."""
    if lengths.max() > 19:
        return None
    values = np.zeros(len(starts), dtype=np.uint64)
    for block in _blocks(len(starts)):
        for offset in range(0, lengths[block].max(), 8):
            word = _word(text, starts[block], lengths[block], offset)
            if offset == 0 and ((word & 0xFF == ord("0")) & (lengths[block] > 1)).any():
                return None
            count = np.clip(lengths[block] - offset, 0, 8)
            digits = (word ^ ord("0") * _EACH_BYTE) << (64 - 8 * count).astype(np.uint64)
            # Adding 0x76 sets the top bit of any byte above 9, which is not a digit.
            if ((digits + 0x76 * _EACH_BYTE | digits) & 0x80 * _EACH_BYTE).any():
                return None
            # Combine neighbouring digits into numbers of two, four and then eight digits.
            digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FF
            digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFF
            digits = (digits * 10_000 + (digits >> 32)) & 0xFFFFFFFF
            values[block] = (
                values[block] * _POWERS_OF_TEN.take(count) + digits if offset else digits
            )
    return values


def _distinct_integers(numbers: Integers) -> tuple[list[Any], Integers]:
    largest = int(numbers.max())
    if largest < 2 * len(numbers):
        numbers = numbers.view(np.int64)
        present = np.zeros(largest + 1, dtype=bool)
        present[numbers] = True
        values = np.flatnonzero(present)
        if largest - values[0] < len(values):  # they have no gaps, so no lookup is needed
            return values.tolist(), np.subtract(numbers, values[0], dtype=np.int32)
        return values.tolist(), (np.cumsum(present, dtype=np.int32) - 1)[numbers]
    values, codes = np.unique(numbers, return_inverse=True)
    return values.tolist(), codes.astype(np.int32)


def _distinct_texts(text: bytes, starts: Integers, lengths: Integers) -> tuple[list[Any], Integers]:
    """Cells are grouped by a hash, and then each is compared with the first of its group."""
    codes, examples = _groups(_hashes(text, starts, lengths))
    example_starts, example_lengths = starts[examples], lengths[examples]
    differs = np.zeros(len(starts), dtype=bool)
    for offset in range(0, lengths.max(), 8):
        expected = _word(text, example_starts, example_lengths, offset)
        for block in _blocks(len(starts)):
            if offset <= lengths[block].max():
                found = _word(text, starts[block], lengths[block], offset)
                differs[block] |= found != expected[codes[block]]

    # Sorting by the first sixteen bytes leaves little for the sort of the labels to do.
    keys = [_word(text, example_starts, example_lengths, offset).byteswap() for offset in (8, 0)]
    order = np.lexsort(keys)
    position = np.empty(len(order), dtype=np.int32)
    position[order] = np.arange(len(order))
    codes = position[codes]
    values = _decoded(text, example_starts[order], example_lengths[order])
    collided: dict[str, int] = {}
    strays = _decoded(text, starts[differs], lengths[differs])
    codes[differs] = [len(values) + collided.setdefault(cell, len(collided)) for cell in strays]
    return values + list(collided), codes


def _groups(hashes: Words) -> tuple[Integers, Integers]:
    """Each hash's group, and each group's first member. `hashes` is overwritten.

    The low bits of each hash are replaced by its index, since a plain sort is several times faster
    than an argsort.
    """
    bits = len(hashes).bit_length()
    hashes >>= bits
    hashes <<= bits
    hashes |= np.arange(len(hashes), dtype=np.uint64)
    hashes.sort()
    members = (hashes & (1 << bits) - 1).view(np.int64)
    hashes >>= bits
    opens = np.append(True, hashes[1:] != hashes[:-1])
    groups = np.empty(len(hashes), dtype=np.int32)
    groups[members] = np.cumsum(opens, dtype=np.int32) - 1
    return groups, members[opens]


def _hashes(text: bytes, starts: Integers, lengths: Integers) -> Words:
    hashes = np.zeros(len(starts), dtype=np.uint64)
    for block in _blocks(len(starts)):
        for offset in range(0, lengths[block].max(), 8):
            mixed = _word(text, starts[block], lengths[block], offset)
            for factor in (0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93 + 2 * offset):
                mixed *= factor
                mixed ^= mixed >> 32
            hashes[block] += mixed  # a word past the end adds 0
    return hashes


def _decoded(text: bytes, starts: Integers, lengths: Integers) -> list[str]:
    """The cells as strings: gathered with a line end after each, and split in one call."""
    cells: list[str] = []
    chars = np.frombuffer(text, dtype=np.uint8)
    for block in _blocks(len(starts)):
        sizes = lengths[block].astype(np.int64) + 1
        stops = np.cumsum(sizes)
        places = np.repeat(starts[block] - (stops - sizes), sizes) + np.arange(stops[-1])
        gathered = chars.take(places, mode="clip")
        gathered[stops - 1] = _NEWLINE
        cells += gathered[:-1].tobytes().decode().split("\n")
    return cells
