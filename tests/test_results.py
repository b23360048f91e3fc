"""The report and the two tables, read back as a browser and a spreadsheet would."""

import base64
import csv
import io
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

import pwl_nb as pwl
from pwl_nb.storage.result_files import as_csv, label_table, write_results

pytestmark = pytest.mark.filterwarnings("ignore::pwl_nb.systems.series.Notice")

NAMES = {"level": r"<script>$\x_{</script>", "basin": "=1+1 & 温度"}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)


@pytest.fixture(scope="module")
def written(tank, tmp_path_factory):
    """A table with unkind names, two trials and shuffled rows; its fit; and the folder of results."""
    table = tank(0)[0].rename(columns=NAMES).assign(trial=np.repeat(["@first", "13_29"], 500), **{"<u>": "text"})
    table = table.sample(frac=1, random_state=0)
    fit = pwl.identify(table, t="when", u="pump", max_modes=3, progress=False)
    write_results(fit, folder := tmp_path_factory.mktemp("results") / "new" / "folder")
    return table, fit, folder


def test_the_report_has_every_part_and_needs_no_other_file(written):
    page = Page((written[2] / "report.html").read_text(encoding="utf-8"))
    assert {"Warnings", "When each mode acts", "Equations", "Networks", "The structure", "Checks"} <= set(page.texts)
    assert {"Residuals", "chosen", *written[1].notes} <= set(page.texts)
    addresses = [value for _, attributes in page.tags for key, value in attributes.items() if key in ("src", "href")]
    assert len(addresses) == 6 and "Why it switches" in page.texts
    for address in addresses:
        assert imread(io.BytesIO(base64.b64decode(address.removeprefix("data:image/png;base64,")))).std() > 0


def test_names_stay_text_in_the_report_and_in_jupyter(written):
    for html in ((written[2] / "report.html").read_text(encoding="utf-8"), written[1]._repr_html_()):
        page = Page(html)
        assert not {"script", "u"} & {tag for tag, _ in page.tags}
        assert all(f"[{name}]" in page.texts for name in NAMES.values())


def test_the_labels_follow_the_rows_as_given(written):
    table, _, folder = written
    labels = pd.read_csv(folder / "labels.csv", dtype={"trial": str})
    assert labels.time.tolist() == table.when.tolist()
    assert labels.trial.tolist() == table.trial.replace("@first", "'@first").tolist()
    agree = np.mean(labels["mode"].to_numpy() == (table[NAMES["level"]] > 1))
    assert max(agree, 1 - agree) > 0.9


def test_the_network_table_is_exact_and_holds_no_formula(written):
    _, fit, folder = written
    edges = pd.read_csv(folder / "network.csv", converters={"weight": float})
    assert edges.weight.tolist() == fit.A.ravel().tolist() and edges.present.equals(fit.network().present)
    assert set(edges.source) == {NAMES["level"], "'" + NAMES["basin"]}


@pytest.mark.parametrize("name", ["=A1", "+A1", "-A1", "@A1", "\t=A1", "\r=A1", " =A1", "-1+A1"])
def test_no_cell_starts_like_a_formula(name):
    _, (cell,) = csv.reader(io.StringIO(as_csv(pd.DataFrame({"name": [name]}))))
    assert cell.startswith("'") and cell.endswith("A1")


def test_timestamps_come_back_beside_the_labels():
    stamps = pd.date_range("2024-03-31 01:50", periods=40, freq="45500ms", tz="Europe/Paris")
    fit = pwl.identify(pd.DataFrame({"x": np.exp(-np.arange(40) / 20)}, stamps), 1)
    assert (pd.to_datetime(label_table(fit).timestamp) == stamps).all()
