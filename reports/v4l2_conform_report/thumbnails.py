# SPDX-License-Identifier: GPL-2.0-only
"""Small copies of saved frames. Only pixels reach the page, never the bytes of the file."""

import io
import warnings
from pathlib import Path

from PIL import Image

from .frames import NoFrame

SIZE = (320, 240)
# More than any sensor that V4L2 streams. Pillow checks it before it decodes.
Image.MAX_IMAGE_PIXELS = 128 << 20


def thumbnail(path: Path) -> bytes:
    """A JPEG."""
    small = io.BytesIO()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            with Image.open(path, formats=("JPEG", "PPM")) as image:
                image.thumbnail(SIZE)
                pixels = image.convert("RGB")
        pixels.info.clear()
        pixels.save(small, "JPEG", quality=82)
    except (Image.DecompressionBombWarning, Image.DecompressionBombError):
        raise NoFrame(f"is over the limit of {Image.MAX_IMAGE_PIXELS >> 20} megapixels") from None
    except (OSError, ValueError, SyntaxError, ArithmeticError):
        raise NoFrame("cannot be decoded") from None
    return small.getvalue()
