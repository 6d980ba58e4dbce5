# SPDX-License-Identifier: GPL-2.0-only
"""Turn helpers.txt into the rows of a C table.

usage: helpers.py INPUT OUTPUT
"""

import json
import re
import sys
from pathlib import Path


def main(source: str, output: str) -> None:
    parts = re.findall(r"(?ms)^@(\w+)\n(.*?)\n*(?=^@|\Z)", Path(source).read_text())
    Path(output).write_text("".join(f'{{ "{word}", {json.dumps(code)} }},\n'
                                    for word, code in parts))


if __name__ == "__main__":
    main(*sys.argv[1:])
