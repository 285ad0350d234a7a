"""A visitor's files, which stay with their session through a change of page."""

import hashlib
from dataclasses import dataclass
from typing import Any

import streamlit as st

from gspa_core.files.reading.model import SizeLimits
from gspa_core.files.reading.sources import Source
from pages.ui.hosting.limits import limits
from pages.ui.kit.text import plain

UNPACKING = 5  # times the upload limit


@dataclass(frozen=True, eq=False)
class Upload:
    source: Source
    digest: str

    @property
    def cache_key(self) -> str:
        """Only someone with the same file can hit an entry of the shared caches."""
        return self.digest

    @classmethod
    def of(cls, name: str, content: bytes) -> "Upload":
        sizes = SizeLimits(limits().max_entries, UNPACKING * limits().upload_mb * 2**20)
        return cls(Source(name, content, sizes), hashlib.sha256(content).hexdigest())


def forget(key: str) -> None:
    st.session_state.pop(f"{key}:kept", None)


def uploader(key: str, label: str, **options: Any) -> Upload | None:
    kept = f"{key}:kept"

    def keep() -> None:
        file = st.session_state[key]
        st.session_state[kept] = file and Upload.of(file.name, file.getvalue())

    file = st.file_uploader(
        label, key=key, on_change=keep, max_upload_size=limits().upload_mb, **options
    )
    upload: Upload | None = st.session_state.get(kept)
    if upload and not file:  # the widget forgets its file when the page changes
        st.button(
            f"Remove {plain(upload.source.name)}",
            key=f"{key}:remove",
            on_click=forget,
            args=(key,),
        )
    return upload
