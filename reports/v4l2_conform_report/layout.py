# SPDX-License-Identifier: GPL-2.0-only
"""Place the boxes of a small directed graph in layers, with the data flowing down."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

BOX_HEIGHT = 58
LAYER_GAP = 46
GAP = 22
# Parts that are not linked stand side by side, up to this width.
SHELF = 940
SWEEPS = 4


@dataclass(eq=False)
class Box:
    width: float
    # Of the middle, and of the top.
    x: float = 0
    y: float = 0
    layer: int = 0


@dataclass(eq=False)
class Arrow:
    source: Box
    sink: Box
    # From the middle of each box.
    source_offset: float = 0
    sink_offset: float = 0
    # It keeps a narrow place in each layer that it crosses, and so runs through no box.
    bends: list[Box] = field(default_factory=list)


# For each box: a neighbour, and how far to its right the box would stand for a straight arrow.
Pulls = dict[Box, list[tuple[Box, float]]]


def _components(boxes: Sequence[Box], arrows: Sequence[Arrow]) -> Iterator[list[Box]]:
    near = defaultdict(list)
    for arrow in arrows:
        near[arrow.source].append(arrow.sink)
        near[arrow.sink].append(arrow.source)
    seen = set()
    for box in boxes:
        found, waiting = set(), [box]
        while waiting:
            if (each := waiting.pop()) not in seen:
                seen.add(each)
                found.add(each)
                waiting += near[each]
        if found:
            yield [each for each in boxes if each in found]


def _assign_layers(boxes: Sequence[Box], arrows: Sequence[Arrow]) -> None:
    feeders = {box: {arrow.source for arrow in arrows if arrow.sink is box} - {box}
               for box in boxes}
    waiting = set(boxes)
    while waiting:
        # Where every box waits for another there is a loop, and one arrow will point up.
        box = min((each for each in boxes if each in waiting),
                  key=lambda each: len(feeders[each] & waiting))
        box.layer = max((each.layer + 1 for each in feeders[box] - waiting), default=0)
        waiting.remove(box)
    for box in boxes:
        fed = [arrow.sink.layer for arrow in arrows if arrow.source is box]
        if fed and not feeders[box]:
            box.layer = max(min(fed) - 1, 0)


def _chain(arrows: Sequence[Arrow]) -> tuple[Pulls, Pulls]:
    above: Pulls = defaultdict(list)
    below: Pulls = defaultdict(list)
    for arrow in (each for each in arrows if each.source.layer < each.sink.layer):
        arrow.bends = [Box(0, layer=layer)
                       for layer in range(arrow.source.layer + 1, arrow.sink.layer)]
        stops = [(arrow.source, arrow.source_offset), *((bend, 0.0) for bend in arrow.bends),
                 (arrow.sink, arrow.sink_offset)]
        for (upper, start), (lower, end) in zip(stops, stops[1:]):
            above[lower].append((upper, start - end))
            below[upper].append((lower, end - start))
    return above, below


def _settle(layer: list[Box], pulls: Pulls) -> None:
    """Each box goes where its neighbours pull it. Those that would overlap move as one block."""
    wish = {box: sum(other.x + shift for other, shift in pulls[box]) / len(pulls[box])
            if pulls[box] else box.x for box in layer}
    layer.sort(key=wish.__getitem__)
    packed, edge = {}, 0.0
    blocks: list[tuple[list[Box], float]] = []
    for box in layer:
        packed[box] = edge + box.width / 2
        edge += box.width + GAP
        members, shift = [box], wish[box] - packed[box]
        while blocks and blocks[-1][1] > shift:
            earlier, pull = blocks.pop()
            shift = (pull * len(earlier) + shift * len(members)) / (len(earlier) + len(members))
            members = earlier + members
        blocks.append((members, shift))
    for members, shift in blocks:
        for box in members:
            box.x = packed[box] + shift


def _arrange(boxes: list[Box], arrows: Sequence[Arrow]) -> list[Box]:
    """Returns the boxes and the bends."""
    _assign_layers(boxes, arrows)
    above, below = _chain(arrows)
    placed = boxes + [bend for arrow in arrows for bend in arrow.bends]
    layers: list[list[Box]] = [[] for _ in range(max(box.layer for box in boxes) + 1)]
    for box in placed:
        layers[box.layer].append(box)
    for _ in range(SWEEPS):
        for layer in layers:
            _settle(layer, above)
        for layer in reversed(layers):
            _settle(layer, below)
    for layer in layers[1:]:
        _settle(layer, above)
    return placed


def lay_out(boxes: Sequence[Box], arrows: Sequence[Arrow]) -> tuple[float, float]:
    """Sets the place of each box and the bends of each arrow. Returns the width and the height."""
    left = top = width = height = 0.0
    for part in sorted(_components(boxes, arrows), key=len, reverse=True):
        members = set(part)
        placed = _arrange(part, [arrow for arrow in arrows if arrow.source in members])
        start = min(box.x - box.width / 2 for box in placed)
        span = max(box.x + box.width / 2 for box in placed) - start
        if left and left + span > SHELF:
            left, top = 0, height + GAP
        for box in placed:
            box.x += left - start
            box.y = top + box.layer * (BOX_HEIGHT + LAYER_GAP)
        width = max(width, left + span)
        height = max(height, *(box.y + BOX_HEIGHT for box in placed))
        left += span + GAP
    return width, height
