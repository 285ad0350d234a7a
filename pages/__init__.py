"""One script for each page. app.py lists them, and `ui` holds their parts."""
