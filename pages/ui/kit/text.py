"""Text on pages."""

import re

_MARKUP = re.compile(r"([!-/:-@\[-`{-~])")
_PAGE_WORDS = {
    "max_iter": "the iteration limit",
    "scale_columns=True": "switching on Scale columns",
    "LinearOperator": "matrix-free A",
    "gspa.beta": "β",
    "Use gspa+ or gspa": "Use GSPA+ or GSPA",
    "Use gspa+": "Use GSPA+",
    "noise_std": "noise",
    "sigma": "σ",
    "beta": "β",
    "kappa": "κ",
    "alpha0": "α₀",
    "alpha": "α",
}


def plain(text: object) -> str:
    """Escape text for Streamlit's Markdown, so that it shows as typed."""
    escaped = _MARKUP.sub(r"\\\1", " ".join(str(text).split()))
    # Links, icons and emoji are recognised after unescaping; a word joiner breaks them up.
    return re.sub(r"(\\[:@](?=\S)|(?<=[wW]{3})(?=\\\.))", "\\1\u2060", escaped)


def in_page_words(message: object) -> str:
    """A message of the library, with its arguments named as the pages label them."""
    text = str(message)
    for code, words in _PAGE_WORDS.items():
        text = re.sub(rf"(?<![\w'‘“\"]){re.escape(code)}(?!\w)", words, text)
    return text


def duration(seconds: float) -> str:
    if seconds < 0.9995:
        return f"{1000 * seconds:.{1 if seconds < 0.01 else 0}f} ms"
    return f"{seconds:.1f} s" if seconds < 100 else f"{seconds / 60:.0f} min"


def verdict(holds: bool | None) -> str:
    return {True: ":green[✓\u00a0yes]", False: ":red[✗\u00a0no]", None: ":gray[?\u00a0unknown]"}[
        holds
    ]
