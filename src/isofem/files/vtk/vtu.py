"""VTU files. meshio reads them once their counts have been checked."""

import re
from base64 import b64encode

from ...errors import MeshFileError
from ..contents import Contents
from ..meshio_bridge import read_with_meshio
from ..source import Source, require_room
from .arrays import BYTES_EACH, contents_of

RAW_DATA = re.compile(rb"<AppendedData\s+encoding=.raw.\s*>\s*_")
OFFSET = re.compile(rb"""offset=["']\s*(\d{1,18})\s*["']""")


def read_vtu(data: bytes, source: Source) -> Contents:
    """The contents of a ``.vtu`` file."""
    if b"<VTKFile" not in data or not data.rstrip(b" \t\r\n\x1a").endswith(b"</VTKFile>"):
        raise MeshFileError("The file does not end with </VTKFile>: it is cut off, or not VTU.")
    markup = data.partition(b"<AppendedData")[0]
    if b"<!DOCTYPE" in markup:
        raise MeshFileError("The file has a DOCTYPE, which VTU does not allow.")
    if len(re.findall(rb"<Piece\s", markup)) > 1:  # meshio would keep only the last
        raise MeshFileError("The file has several pieces; merge them into one and save it again.")
    for kind, digits in re.findall(rb"NumberOf(Points|Cells)\s*=\s*.\s*(\d{1,30})", markup):
        count, noun = int(digits), "nodes" if kind == b"Points" else "cells"
        if b"compressor" in markup:
            source.spend(BYTES_EACH * count, f"the {count:,} {noun} that the file claims")
        else:
            require_room(count, noun, len(data))
    # Unicode text has become UTF-8 by now, whatever its declaration says.
    data = re.sub(rb"(?i)\A<\?xml[^>]*utf-?(16|32)[^>]*>", b"", data.strip(b" \t\r\n\x1a"))
    return contents_of(read_with_meshio("vtu", _without_raw_data(data)))


def _without_raw_data(data: bytes) -> bytes:
    """The file with raw appended arrays put in base 64. meshio's own way can mix them up."""
    start = RAW_DATA.search(data)
    if start is None:
        return data
    markup, raw = data[: start.start()], data[start.end() : data.rfind(b"</AppendedData>")]
    offsets = sorted({int(offset) for offset in OFFSET.findall(markup)})
    text, moved = bytearray(), {}
    for begin, end in zip(offsets, [*offsets[1:], len(raw)], strict=False):
        moved[begin] = len(text)
        text += _in_base_64(raw[begin:end], markup)
    markup = OFFSET.sub(lambda offset: b'offset="%d"' % moved[int(offset[1])], markup)
    return markup + b'<AppendedData encoding="base64">_%s</AppendedData></VTKFile>' % text


def _in_base_64(array: bytes, markup: bytes) -> bytes:
    """The header of a compressed array, with the size of each block, is encoded on its own."""
    if b"compressor=" not in markup:
        return b64encode(array)
    width = 8 if re.search(rb"header_type=.UInt64", markup) else 4
    blocks = int.from_bytes(array[:width], "big" if b"BigEndian" in markup else "little")
    header = width * (3 + blocks)
    return b64encode(array[:header]) + b64encode(array[header:])
