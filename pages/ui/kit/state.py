"""A page's settings, kept in step with its URL."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from pages.ui.kit.fields import Field, read_link, write_link
from pages.ui.kit.text import plain


@dataclass
class _Stored:
    values: dict[str, Any] = field(default_factory=dict)
    url: dict[str, str] | None = None  # as this page last saw or wrote it
    edited: bool = False
    remarks: list[str] = field(default_factory=list)


class PageState:
    """The one home of a page's settings. Widgets and the URL are both views of it.

    Streamlit's own binding is not used: it drops a bad value without a word, and shares each
    parameter between pages.
    """

    def __init__(self, page: str, fields: Mapping[str, Field]) -> None:
        self.page, self.fields = page, fields
        self._stored: _Stored = st.session_state.setdefault(f"{page}:settings", _Stored())
        url = st.query_params.to_dict()
        # The menu clears the query string, and must not clear a returning visitor's settings.
        back_by_menu = not url and st.session_state.get("last_page") != page
        st.session_state["last_page"] = page
        # After an edit the browser may still be sending the URL from before it.
        followed_link = url != self._stored.url and not (self._stored.edited or back_by_menu)
        if followed_link or not self._stored.values:
            self._stored.values, self._stored.remarks = read_link(fields, url)
        self._stored.edited = False

    def __getitem__(self, name: str) -> Any:
        return self._stored.values[name]

    @property
    def values(self) -> Mapping[str, Any]:
        return self._stored.values

    def update(self, changes: Mapping[str, Any]) -> None:
        """Apply a visitor's change."""
        self._stored.values.update(changes)
        self._stored.edited = True

    def reset(self, changes: Mapping[str, Any], keep: tuple[str, ...] = ()) -> None:
        """Go back to the defaults, then apply `changes`."""
        defaults = {name: each.default for name, each in self.fields.items() if name not in keep}
        self.update(defaults | dict(changes))

    def correct(self, name: str, value: Any, remark: str | None = None) -> None:
        """Set a value that other settings force. Call it before drawing its widget."""
        if self[name] != value:
            self._stored.values[name] = value
            self._stored.remarks += [remark] if remark else []

    def cap(self, name: str, most: int, why: str | None) -> None:
        """`why` names the bound. It is None for a setting that is not in sight."""
        if self[name] is not None and self[name] > most:
            remark = why and f"{name} was lowered to {most:,}, since it cannot exceed {why}."
            self.correct(name, most, remark)

    def publish(self) -> None:
        """Write the settings to the URL, and tell the visitor of any that had to change."""
        url = st.query_params.to_dict()
        if read_link(self.fields, url) != (self._stored.values, []):  # else Back would be trapped
            url = write_link(self.fields, self._stored.values)
            st.query_params.from_dict(url)
        self._stored.url = url
        remarks, self._stored.remarks = self._stored.remarks, []
        slot = st.empty()  # always there, so that nothing below it is rebuilt
        if remarks:
            slot.warning("  \n".join(map(plain, remarks)))
