import io
import re
import subprocess
import sys
import zipfile

import numpy as np
import psutil
from playwright.sync_api import expect

from benchmarks.serving import serving
from tests.browser.visiting import chart, download, settle, type_number
from tests.helpers import ROOT


def test_a_newcomers_journey(visit, capsys):
    page = visit("/")
    scoreboard = page.get_by_role("table")
    expect(scoreboard.get_by_text("50 of 50")).to_have_count(4)

    page.get_by_role("slider", name="Nonzeros s").press("ArrowLeft")
    expect(scoreboard.get_by_text("49 of 49")).to_have_count(4)
    type_number(page, "Seed", 3)
    expect(page).to_have_url(re.compile(r"s=49&noise=0&seed=3"))
    settle(page)
    camera = chart(page, "convergence").get_by_role("button", name=re.compile("Download plot"))
    assert download(page, camera).startswith(b"\x89PNG")

    page.get_by_text("Support", exact=True).click()
    chart(page, "support-gspa")
    page.reload()
    chart(page, "support-gspa")
    expect(scoreboard.get_by_text("49 of 49")).to_have_count(4)

    page.get_by_text("Download", exact=True).click()
    arrays = np.load(io.BytesIO(download(page, page.get_by_role("button", name=".npz"))))
    exec(download(page, page.get_by_role("button", name="Python snippet")), {})
    printed_error = float(capsys.readouterr().out.split()[3])
    assert np.isclose(printed_error, np.abs(arrays["x_gspa"] - arrays["x_true"]).max(), atol=1e-13)

    page.get_by_role("slider", name="Signal length N").press("Home")
    expect(page.get_by_text("M was lowered to 20")).to_be_visible()
    page.get_by_role("button", name="Paper: noisy").click()
    expect(page).to_have_url(re.compile(r"N=1000&M=250&s=50&noise=0.01"))
    page.go_back()
    expect(page.get_by_text("among the 20 entries")).to_be_visible()


def test_the_wheel_serves_a_deep_link_from_any_directory_on_loopback_only(visit, tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    site = tmp_path / "site"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    script = "import sys, gspa_core.cli as cli; assert sys.argv.pop(1) in cli.__file__; cli.main()"
    command = [sys.executable, "-c", script, str(site)]
    with serving(tmp_path, command, PYTHONPATH=str(site)) as (url, process):
        page = visit("/?N=100&M=50&s=4", url)
        expect(page.get_by_role("table").get_by_text("4 of 4")).to_have_count(4)
        sockets = psutil.Process(process.pid).net_connections()
        assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} <= {
            "127.0.0.1",
            "::1",
        }
        page.goto("about:blank")
