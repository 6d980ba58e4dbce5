# SPDX-License-Identifier: GPL-2.0-only
"""Reports made from results files. Nothing here touches a device."""
