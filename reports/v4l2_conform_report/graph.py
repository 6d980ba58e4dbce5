# SPDX-License-Identifier: GPL-2.0-only
"""A media graph, ready for the page to draw."""

import json
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .entry import QUIET, some_of, worst
from .layout import BOX_HEIGHT, LAYER_GAP, Arrow, Box, lay_out
from .members import items, records, text, whole
from .results import Record
from .subject import Subject

# Past these a picture shows nothing, and the page has only the list of links.
MAX_ENTITIES = 200
MAX_LINKS = 600
MAX_PADS = 128
MAX_NAME = 40

PAD_PITCH = 22
# Of media.h.
PAD_SOURCE, LINK_ENABLED, LINK_IMMUTABLE = 2, 1, 2
FUNCTIONS = {
    0x1002: "VBI node", 0x1003: "SDR node", 0x10001: "video node", 0x20001: "sensor",
    0x20002: "flash", 0x20003: "lens", 0x20004: "TV decoder", 0x20005: "tuner",
    0x4001: "composer", 0x4002: "formatter", 0x4003: "converter", 0x4004: "look-up table",
    0x4005: "scaler", 0x4006: "statistics", 0x4007: "encoder", 0x4008: "decoder", 0x4009: "ISP",
    0x5001: "multiplexer", 0x5002: "bridge", 0x6001: "DV decoder", 0x6002: "DV encoder",
    0x30001: "RF connector", 0x30002: "S-Video connector", 0x30003: "composite connector",
}


def _columns(said: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in said)


class Entity:
    def __init__(self, record: Record, paths: dict[str, str], counts: dict[str, Counter[str]]):
        self.name = text(record.get("name"))
        self.label = self.name if len(self.name) <= MAX_NAME else self.name[:MAX_NAME - 1] + "…"
        self.device = text(record.get("device"))
        function = FUNCTIONS.get(whole(record.get("function")), "")
        self.is_node = function.endswith("node")
        self.detail = paths.get(self.device, "")[:MAX_NAME] or function
        if function and self.detail != function and not self.is_node:
            self.detail = f"{function} · {self.detail}"
        tally = counts.get(self.device, Counter()) if self.device else Counter()
        self.standing = worst(tally)
        self.troubles = 0 if self.standing in QUIET else tally[self.standing]

        is_source = [bool(whole(flags) & PAD_SOURCE)
                     for flags in items(record.get("pads"))[:MAX_PADS]]
        sides = [[pad for pad, source in enumerate(is_source) if source == lower]
                 for lower in (False, True)]
        # In a monospaced font, so that the width is known without one.
        self.box = Box(max(_columns(self.label) * 7.3 + 36, _columns(self.detail) * 6.1 + 24,
                           *(len(side) * PAD_PITCH + 56 for side in sides)))
        # From the middle of the top edge.
        self.pads = {pad: ((place - (len(side) - 1) / 2) * PAD_PITCH, BOX_HEIGHT * lower)
                     for lower, side in enumerate(sides) for place, pad in enumerate(side)}


@dataclass
class Link:
    said: str
    style: str
    arrow: Arrow

    @property
    def path(self) -> str:
        arrow = self.arrow
        x, y = arrow.source.x + arrow.source_offset, arrow.source.y + BOX_HEIGHT + 7
        end = arrow.sink.x + arrow.sink_offset, arrow.sink.y - 13
        steps = [f"M{x:.0f} {y:.0f}"]
        for (to_x, to_y), onward in [*(((bend.x, bend.y), BOX_HEIGHT) for bend in arrow.bends),
                                     (end, 0)]:
            reach = (to_y - y) / 2 if to_y > y else LAYER_GAP
            steps.append(f"C{x:.0f} {y + reach:.0f} {to_x:.0f} {to_y - reach:.0f} "
                         f"{to_x:.0f} {to_y:.0f}v{onward or 1}")
            x, y = to_x, to_y + onward
        return "".join(steps)


def _links(graph: Record, entities: dict[int, Entity]) -> Iterator[Link]:
    for link in records(graph.get("links")):
        ends = [(entities[whole(end[0])], whole(end[1]))
                for end in (items(link.get("source")), items(link.get("sink")))
                if len(end) == 2 and whole(end[0]) in entities]
        if len(ends) < 2:
            continue
        flags = whole(link.get("flags"))
        style = ("disabled" if not flags & LINK_ENABLED else
                 "immutable" if flags & LINK_IMMUTABLE else "enabled")
        yield Link(" → ".join(f"{entity.name}:{pad}" for entity, pad in ends), style,
                   Arrow(ends[0][0].box, ends[1][0].box,
                         ends[0][0].pads.get(ends[0][1], (0, 0))[0],
                         ends[1][0].pads.get(ends[1][1], (0, 0))[0]))


class Picture:
    def __init__(self, graph: Record, subjects: Sequence[Subject]) -> None:
        """`subjects` are those that have this very graph."""
        devices = subjects[0].devices
        media = text(graph.get("media"))
        cards = (text(each.get("card")) for each in devices.values() if each.get("path") == media)
        self.title = " · ".join(filter(None, (next(cards, ""), media,
                                              some_of(each.label for each in subjects))))
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for subject in subjects:
            for name, tally in subject.counts_by_device.items():
                counts[name] += tally
        paths = {name: text(device.get("path")) for name, device in devices.items()}
        by_id = {whole(each.get("id")): Entity(each, paths, counts)
                 for each in records(graph.get("entities"))}
        self.entities = list(by_id.values())
        self.links = list(_links(graph, by_id))
        self.drawn = 0 < len(by_id) <= MAX_ENTITIES and len(self.links) <= MAX_LINKS
        self.width, self.height = lay_out([each.box for each in self.entities], [
            link.arrow for link in self.links]) if self.drawn else (0, 0)


def distinct_graphs(subjects: Sequence[Subject]) -> list[tuple[Record, list[Subject]]]:
    found: dict[str, tuple[Record, list[Subject]]] = {}
    for subject in subjects:
        for graph in subject.graphs:
            key = json.dumps([graph.get(member) for member in ("media", "entities", "links")])
            holders = found.setdefault(key, (graph, []))[1]
            if not holders or holders[-1] is not subject:
                holders.append(subject)
    return list(found.values())
