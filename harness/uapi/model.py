# SPDX-License-Identifier: GPL-2.0-only
"""Read the structs, ioctls and constants out of the uAPI headers.

Only names and kinds are taken here. Sizes, offsets and values stay C expressions, for the
compiler of the target to work out.
"""

import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pycparser import c_ast, c_parser

HEADER = Path(__file__).with_name("headers.h")
GNU_WORDS = ["__attribute__(x)=", "__asm__(x)=", "__extension__=", "__restrict=", "__inline=",
             "__inline__=", "__signed__=signed"]
OURS = re.compile(r"(v4l2|media)_|time(val|spec)$")
SIGNED = re.compile(r"__s\d+|int|long|__\w*(time|suseconds|slong)\w*_t")
# Strings, initializers, and a macro that the headers use but only the kernel defines.
NOT_A_NUMBER = re.compile(r'["{]|GENMASK')
# Arrays of __u8 that hold text.
STRINGS = {"name", "driver", "card", "bus_info", "description"}


@dataclass
class Member:
    name: str  # empty for an anonymous struct or union
    kind: str  # signed, unsigned, char, pointer or struct
    dimensions: int = 0
    struct: str = ""  # the tag of its struct, if that has one
    inline: "Struct | None" = None  # a struct or union that is declared in place


@dataclass
class Struct:
    union: bool
    members: list[Member]


@dataclass
class Ioctl:
    name: str
    direction: str  # "", "R", "W" or "WR"
    argument: str  # a C type, or empty

    @property
    def struct(self) -> str:
        return self.argument.split()[1] if self.argument.startswith("struct") else ""


@dataclass
class Model:
    structs: dict[str, Struct] = field(default_factory=dict)
    ioctls: list[Ioctl] = field(default_factory=list)
    constants: list[str] = field(default_factory=list)


def read_member(declaration: Any) -> Member:
    name, node, dimensions = declaration.name or "", declaration.type, 0
    while isinstance(node, c_ast.ArrayDecl):
        node, dimensions = node.type, dimensions + 1
    if isinstance(node, c_ast.PtrDecl):
        return Member(name, "pointer", dimensions)
    if isinstance(node, c_ast.TypeDecl):
        node = node.type
    if isinstance(node, (c_ast.Struct, c_ast.Union)):
        if node.decls:
            return Member(name, "struct", dimensions, inline=read_struct(node))
        return Member(name, "struct", dimensions, struct=node.name)
    base = " ".join(getattr(node, "names", []))
    if dimensions and (base == "char" or (base == "__u8" and name in STRINGS)):
        return Member(name, "char", dimensions)
    return Member(name, "signed" if SIGNED.fullmatch(base) else "unsigned", dimensions)


def read_struct(node: Any) -> Struct:
    def has_offset_and_size(declaration: Any) -> bool:
        flexible = isinstance(declaration.type, c_ast.ArrayDecl) and not declaration.type.dim
        return not declaration.bitsize and not flexible

    return Struct(isinstance(node, c_ast.Union),
                  [read_member(each) for each in node.decls if has_offset_and_size(each)])


def read_model(compiler: str, include: str) -> Model:
    command = [compiler, "-E", "-P", "-dD", "-isystem", include, str(HEADER)]
    source = subprocess.run(command + ["-D" + word for word in GNU_WORDS], check=True,
                            stdout=subprocess.PIPE, text=True).stdout
    model = Model()

    for node in c_parser.CParser().parse(re.sub(r"(?m)^#.*", "", source)).ext:
        node = getattr(node, "type", None)
        if isinstance(node, c_ast.Struct) and node.decls and OURS.match(node.name or ""):
            model.structs[node.name] = read_struct(node)
        elif isinstance(node, c_ast.Enum) and node.values and OURS.match(node.name or ""):
            model.constants += [each.name for each in node.values.enumerators]

    for name, body in re.findall(r"(?m)^#define ((?:V4L2|VIDEO|VIDIOC|MEDIA)_\w+) (.+)", source):
        ioctl = re.fullmatch(r"_IO(W?R?) *\([^,]+,[^,]+(?:, *(.+))?\)", body.strip())
        if ioctl:
            model.ioctls.append(Ioctl(name, ioctl[1], ioctl[2] or ""))
        elif name not in model.constants and not NOT_A_NUMBER.search(body):
            model.constants.append(name)
    return model
