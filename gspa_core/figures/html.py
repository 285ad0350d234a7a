"""Figures as one HTML file that needs no network."""

from collections.abc import Mapping

from plotly.io import to_html

from gspa_core.figures.style import Figure

CONFIG = {"displaylogo": False, "showSendToCloud": False}


def figures_html(sections: Mapping[str, Mapping[str, Figure]]) -> str:
    parts = ['<!doctype html><meta charset="utf-8"><body style="font-family: sans-serif">']
    script_included = False
    for heading, figures in sections.items():
        parts.append(f"<h2>{heading}</h2>")
        for figure in figures.values():
            chart = to_html(figure, CONFIG, include_plotlyjs=not script_included, full_html=False)
            parts.append(f'<div style="display: inline-block; width: 440px">{chart}</div>')
            script_included = True
    return "\n".join(parts)
