import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from gspa_core.solvers import SOLVERS
from tests.helpers import draw, saved
from tests.pages.driving import charts, link, open_page, press, rerun, text

VIEWS = ["model", "residuals", "sizes", "certificate", "compare", "download"]
A, b, TRUTH = draw(N=6, M=20, s=2, signal="equal")


def upload(page, content, key="A-file", name="mine.csv"):
    return rerun(page.get_by_key(key).set_value((name, content, "application/octet-stream")))


def view(page, name):
    return rerun(page.get_by_key("data:view").set_value(name))


def test_the_example_and_its_snippet_agree(tmp_path, monkeypatch, capsys):
    page = open_page("your_data", s=2)
    assert "| bmi | 7.276 |" in text(page)
    monkeypatch.chdir(tmp_path)
    exec(view(page, "download").code[0].value, {})
    assert "'bmi': 7.276" in capsys.readouterr().out
    assert link(press(view(page, "sizes"), "Cross-validation: use s = 3"))["s"] == "3"


def test_names_stay_text_in_every_view(tmp_path, monkeypatch, capsys):
    names = [f'<b>\'$x$|[{k}](u)"""' for k in range(6)]
    content = pd.DataFrame(A, columns=names).assign(y=b).to_csv(index=False).encode()
    page = upload(open_page("your_data", s=2, solvers=",".join(SOLVERS)), content, name="a'b.csv")
    assert "<b>'$x$|[" in text(page)
    for name in VIEWS:
        assert "<b>" not in str(charts(view(page, name)))
        assert all("<b>" not in each.value for each in page.markdown)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a'b.csv").write_bytes(content)
    exec(page.code[0].value, {})
    assert capsys.readouterr().out.count("<b>") == 2


def test_a_sparse_A_with_many_right_hand_sides():
    page = upload(open_page("your_data", s=2), saved(sparse.save_npz, sparse.csr_array(A)))
    upload(page, saved(np.save, np.outer(b, [1, 2, 3])), "b-file")
    assert page.get_by_key("data:intercept").value is False
    assert "3 of 3 targets are solved" in text(view(page, "targets"))
    assert text(page).count("exact fit") == 3
    for name in VIEWS:
        charts(view(page, name))


def test_variables_can_be_picked():
    page = upload(open_page("your_data", s=2), saved(np.savez, P=A, Q=2 * A, rhs=b))
    coefficient = TRUTH[TRUTH != 0][0]
    assert f"| {coefficient:g} |" in text(page)
    rerun(next(box for box in page.selectbox if box.label == "Variable for A").set_value(1))
    assert f"| {coefficient / 2:g} |" in text(page)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a,y\n1,2\nx,3\n4,5", "Row 3, column “a”"),
        (b"\x80\x04junk", "pickles are never opened"),
        (b"1\n2\n3", "No column is left"),
        (b"a,y\n1e200,2\n3e200,4", "Change its units"),
        (b"a,y\n1,2", "not unique"),
        (b"a,c,y\n0,0,0\n0,0,0\n0,0,0", "cannot be chosen"),
    ],
)
def test_awkward_files_get_a_message(content, message):
    for name in VIEWS:
        assert message in text(upload(open_page("your_data", view=name), content))
