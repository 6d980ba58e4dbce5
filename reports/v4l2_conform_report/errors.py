# SPDX-License-Identifier: GPL-2.0-only
"""What ends a report with status 2."""


class InputError(Exception):
    """Its text gives the cause and the remedy."""
