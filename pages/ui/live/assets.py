"""The scripts and styles of live pictures, as the app serves them."""

import hashlib
from importlib.resources import files
from pathlib import Path

import plotly

STATIC = Path(__file__).with_name("static")
PLOTLY = Path(str(files("plotly") / "package_data" / "plotly.min.js"))  # so no network is needed
FILES = {path.name: path for path in sorted(STATIC.iterdir())}

# Named after their content, so that a browser may keep them for ever and still see an upgrade.
_CONTENT = b"".join(path.read_bytes() for path in FILES.values()) + plotly.__version__.encode()
FOLDER = f"_live/files/{hashlib.sha256(_CONTENT).hexdigest()[:12]}"
