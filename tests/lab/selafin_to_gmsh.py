#!/usr/bin/env python3
"""Turns a TELEMAC geometry file (Selafin, single precision) into a Gmsh mesh with the bed in z."""

import argparse
import struct
from collections.abc import Iterator
from pathlib import Path


def records(data: bytes) -> Iterator[bytes]:
    """Fortran's records, each between two big-endian copies of its length."""
    at = 0
    while at + 8 <= len(data):
        (length,) = struct.unpack_from(">i", data, at)
        yield data[at + 4 : at + 4 + length]
        at += length + 8


def integers(record: bytes) -> tuple[int, ...]:
    return struct.unpack(f">{len(record) // 4}i", record)


def reals(record: bytes) -> tuple[float, ...]:
    return struct.unpack(f">{len(record) // 4}f", record)


def convert(data: bytes) -> Iterator[str]:
    record = records(data)
    next(record)  # the title
    names = [next(record)[:16].strip() for _ in range(sum(integers(next(record))))]
    if integers(next(record))[9] == 1:
        next(record)  # the date
    triangles, nodes, _, _ = integers(next(record))
    corners = integers(next(record))
    next(record)  # the outline's numbering
    x, y = reals(next(record)), reals(next(record))
    next(record)  # the time
    values = {name: reals(next(record)) for name in names}
    bed = values.get(b"BOTTOM") or values[b"FOND"]
    yield f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{nodes}"
    yield from (f"{i + 1} {x[i]!r} {y[i]!r} {bed[i]!r}" for i in range(nodes))
    yield f"$EndNodes\n$Elements\n{triangles}"
    for i in range(triangles):
        yield f"{i + 1} 2 0 " + " ".join(map(str, corners[3 * i : 3 * i + 3]))
    yield "$EndElements\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("selafin", type=Path)
    parser.add_argument("mesh", type=Path)
    paths = parser.parse_args()
    paths.mesh.write_text("\n".join(convert(paths.selafin.read_bytes())))
