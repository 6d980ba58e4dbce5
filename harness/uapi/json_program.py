# SPDX-License-Identifier: GPL-2.0-only
"""A C program that prints uapi.json, the description of the uAPI that the host's tools read.

The members of an anonymous struct or union are listed as fields of its parent. One that has a
name but no tag is listed as the struct "parent.name".
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from model import Member, Model, Struct


def expression(text: str) -> str:
    """Marks a value that only the compiler knows."""
    return f"@{text}@"


def named_members(struct: Struct) -> Iterator[Member]:
    for member in struct.members:
        if member.name:
            yield member
        elif member.inline:
            yield from named_members(member.inline)


def describe(structs: dict[str, Any], name: str, c_type: str, struct: Struct) -> None:
    fields = []
    for member in named_members(struct):
        whole = f"(({c_type} *)0)->{member.name}"
        element = whole + "[0]" * member.dimensions
        fields.append({
            "name": member.name,
            "offset": expression(f"offsetof({c_type}, {member.name})"),
            "size": expression(f"sizeof({element})"),
            "count": expression(f"sizeof({whole}) / (sizeof({element}))")
            if member.dimensions else 0,
            "kind": member.kind,
            "struct": f"{name}.{member.name}" if member.inline else member.struct or None,
        })
        if member.inline:
            describe(structs, f"{name}.{member.name}", f"__typeof__({element})", member.inline)
    structs[name] = {"size": expression(f"sizeof({c_type})"), "union": struct.union,
                     "fields": fields}


def json_program(model: Model) -> Iterator[str]:
    structs: dict[str, Any] = {}
    for name, struct in model.structs.items():
        describe(structs, name, f"struct {name}", struct)
    ioctls = {ioctl.name: {"number": expression(f"(__u32){ioctl.name}"),
                           "struct": ioctl.struct or None,
                           "size": expression(f"_IOC_SIZE({ioctl.name})")}
              for ioctl in model.ioctls}
    constants = {name: expression(name) for name in model.constants}
    pieces = re.split(r'"@(.*?)@"',
                      json.dumps({"structs": structs, "ioctls": ioctls, "constants": constants}))

    yield "#include <stddef.h>"
    yield "#include <stdio.h>"
    yield '#include "harness/uapi/headers.h"'
    yield "static const struct { const char *text; long long value; } pieces[] = {"
    for text, value in zip(pieces[::2], pieces[1::2]):
        yield f"\t{{ {json.dumps(text)}, {value} }},"
    yield "};"
    yield "int main(void)\n{"
    yield "\tfor (size_t i = 0; i < sizeof(pieces) / sizeof(pieces[0]); i++)"
    yield '\t\tprintf("%s%lld", pieces[i].text, pieces[i].value);'
    yield f"\treturn puts({json.dumps(pieces[-1])}) < 0;\n}}"
