"""Put the passages of a run in their places in the documentation."""

import json
import shutil
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FRONT_PAGE, PERFORMANCE = ROOT / "nbs" / "index.ipynb", ROOT / "nbs" / "reference" / "performance.md"


def filled(text: str, blocks: dict[str, str]) -> str:
    """`text` with each block between its `<!-- benchmark: NAME -->` and the next `<!-- end -->`."""
    for name, block in blocks.items():
        before, marker, rest = text.partition(f"<!-- benchmark: {name} -->")
        between, end, after = rest.partition("<!-- end -->")
        if not end or "<!-- benchmark" in between:
            raise SystemExit(f"Nothing was published: `<!-- benchmark: {name} -->` or its `<!-- end -->` is missing.")
        text = f"{before}{marker}\n\n{block}\n\n{end}{after}"
    return text


def publish(blocks: dict[str, str], picture: Path) -> None:
    """The headline goes to the front page, and the rest to the performance page."""
    rest, notebook = dict(blocks), json.loads(FRONT_PAGE.read_text(encoding="utf-8"))
    cell = next((cell for cell in notebook["cells"] if "<!-- benchmark" in "".join(cell["source"])), {"source": ""})
    cell["source"] = filled("".join(cell["source"]), {"headline": rest.pop("headline")}).splitlines(keepends=True)
    PERFORMANCE.write_text(filled(PERFORMANCE.read_text(encoding="utf-8"), rest), encoding="utf-8")
    FRONT_PAGE.write_text(json.dumps(notebook, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
    shutil.copy(picture, PERFORMANCE.parent)
