"""What every page is built from: settings, controls, tables and text. It knows no solver."""
