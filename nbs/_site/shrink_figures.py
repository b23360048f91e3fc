"""Store the figures of notebooks with a palette of 256 colours, which takes about a third of the space.

`python nbs/_site/shrink_figures.py [NOTEBOOK ...]`; without names, the whole book.
"""

import base64
import io
import re
import sys
from pathlib import Path

from book import pages
from PIL import Image


def shrunk(png: bytes) -> bytes:
    """The picture with a palette, or unchanged if it has one or would not get smaller."""
    picture, smaller = Image.open(io.BytesIO(png)), io.BytesIO()
    if picture.mode == "P":
        return png
    on_white = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture.convert("RGBA")).convert("RGB")
    on_white.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(
        smaller, "png", optimize=True
    )
    return min(png, smaller.getvalue(), key=len)


def shrink(notebook: Path) -> None:
    """Change the pictures in the notebook's text, so that the rest of the file stays as it is."""
    before = notebook.read_text(encoding="utf-8")
    after = re.sub(
        r'(?<="image/png": ")[\w+/=]+',
        lambda match: base64.b64encode(shrunk(base64.b64decode(match[0]))).decode(),
        before,
    )
    if after != before:
        notebook.write_text(after, encoding="utf-8")


if __name__ == "__main__":
    for page in map(Path, sys.argv[1:] or pages()):
        if page.suffix == ".ipynb":
            shrink(page)
