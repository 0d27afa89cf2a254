"""Writes a small OpenStreetMap extract."""

import struct


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def message(*fields):
    """Protocol buffers, enough for an OSM extract: (number, int or bytes) pairs."""
    return b"".join(
        varint(n << 3) + varint(v) if isinstance(v, int) else varint(n << 3 | 2) + varint(len(v)) + v for n, v in fields
    )


def deltas(numbers):
    steps = [b - a for a, b in zip([0, *numbers], numbers, strict=False)]
    return b"".join(varint(2 * step if step >= 0 else -2 * step - 1) for step in steps)


def osm_extract(ways, nodes=()):
    """Ways and nodes are pairs of tags and a place."""
    words = ["", *{word for tags, _ in (*ways, *nodes) for pair in tags.items() for word in pair}]
    tagged = {point: tags for tags, point in nodes}
    points = list(dict.fromkeys([*tagged, *(point for _, line in ways for point in line)]))
    keys = [[*(words.index(word) for pair in tagged.get(point, {}).items() for word in pair), 0] for point in points]
    lon, lat = ([round(point[axis] * 1e7) for point in points] for axis in (0, 1))
    dense = (1, deltas(range(1, len(points) + 1))), (8, deltas(lat)), (9, deltas(lon)), (10, b"".join(map(bytes, keys)))
    lines = [
        message(
            (1, number),
            (2, bytes(map(words.index, tags))),
            (3, bytes(map(words.index, tags.values()))),
            (8, deltas([points.index(point) + 1 for point in line])),
        )
        for number, (tags, line) in enumerate(ways, 1)
    ]
    strings = message(*((1, word.encode()) for word in words))
    data = message((1, strings), (2, message((2, message(*dense)))), (2, message(*((3, line) for line in lines))))
    file = b""
    for kind, block in (("OSMHeader", message((4, b"DenseNodes"))), ("OSMData", data)):
        header = message((1, kind.encode()), (3, len(blob := message((1, block)))))
        file += struct.pack(">I", len(header)) + header + blob
    return file
