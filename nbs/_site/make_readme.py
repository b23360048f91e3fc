"""Write README.md and its pictures from the stored `nbs/index.ipynb`."""

import base64
import posixpath
import re
from pathlib import Path

import nbformat
from book import NBS, ROOT, directives, read, relink, without_directives

PICTURES = NBS / "_site" / "readme"
BANNER = "<!-- `make docs` writes this file from nbs/index.ipynb. Edit the notebook. -->"


def from_root(label: str, target: str) -> str:
    """A link that starts in `nbs/`, as one that starts beside the README."""
    return f"{label}({target if target.startswith('#') else posixpath.normpath(f'nbs/{target}')})"


def code_blocks(cell: nbformat.NotebookNode, files: dict[Path, bytes]) -> list[str]:
    """A code cell and its outputs as Markdown. File names now start beside the README; pictures go into `files`."""
    marks, code = directives(cell), without_directives(cell.source)
    code = re.sub(r'"([\w/-]+\.\w+)"', lambda name: f'"nbs/{name[1]}"' if (NBS / name[1]).is_file() else name[0], code)
    blocks = [] if marks.get("echo") == "false" else [f"```python\n{code}\n```"]
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" in data:
            picture = PICTURES / f"figure_{len(files) + 1}.png"
            files[picture] = base64.b64decode(data["image/png"])
            blocks.append(f"![{marks.get('fig-alt', '')}]({picture.relative_to(ROOT).as_posix()})")
        else:
            blocks.append(f"```text\n{(output.get('text') or data['text/plain']).rstrip()}\n```")
    return blocks


def readme_files() -> dict[Path, bytes]:
    """The content of the README and of each of its pictures."""
    files: dict[Path, bytes] = {}
    blocks = [BANNER]
    for cell in read(NBS / "index.ipynb").cells:
        if cell.cell_type == "markdown":
            blocks.append(relink(cell.source, from_root))
        elif "hide" not in directives(cell):
            blocks += code_blocks(cell, files)
    return {**files, ROOT / "README.md": ("\n\n".join(blocks) + "\n").encode()}


if __name__ == "__main__":
    PICTURES.mkdir(exist_ok=True)
    for stale in PICTURES.glob("figure_*.png"):
        stale.unlink()
    for path, content in readme_files().items():
        path.write_bytes(content)
