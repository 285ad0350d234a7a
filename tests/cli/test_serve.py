import os
import subprocess

from benchmarks.serving import COMMAND, free_port


def test_a_bad_limit_stops_the_server_with_one_message(tmp_path):
    arguments = [*COMMAND, "--port", str(free_port()), "--no-browser"]
    environment = os.environ | {"GSPA_WORKERS": "many"}
    ended = subprocess.run(
        arguments, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=90
    )
    assert (ended.returncode, "Traceback" in ended.stderr) == (2, False)
    assert "GSPA_WORKERS must be a whole number above 0, not 'many'" in ended.stderr
