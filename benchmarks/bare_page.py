"""The least that Streamlit can do for a changed control: the yardstick for repainting.

Run as a script, it serves itself, and takes the launcher's arguments.
"""

import sys

import streamlit as st
from streamlit import runtime
from streamlit.web.cli import main

if runtime.exists():
    s = st.slider("Nonzeros s", 1, 250, 50)
    st.markdown(f"{s} of {s}")
else:
    port = sys.argv[sys.argv.index("--port") + 1]
    quiet = ["--server.headless=true", "--browser.gatherUsageStats=false"]
    main(["run", __file__, "--server.address=localhost", f"--server.port={port}", *quiet])
