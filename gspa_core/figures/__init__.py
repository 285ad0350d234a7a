"""Results to Plotly figures. Nothing here solves anything."""
