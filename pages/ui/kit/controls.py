"""Widgets that show and edit a page's settings."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import streamlit as st

from pages.ui.kit.fields import Field
from pages.ui.kit.state import Completion, PageState

# What else a change sets: names that go back to their defaults, or a function of the new value.
Resets: TypeAlias = Iterable[str] | Callable[[Any], Mapping[str, Any]]


class Controls(PageState):
    """Each method draws the widget for one setting. Read the value with `controls[name]`."""

    def __init__(self, page: str, fields: Mapping[str, Field], complete: Completion = dict) -> None:
        super().__init__(page, fields, complete)
        self._drawn_last_time: set[str] = st.session_state.get("drawn_widgets", set())
        self._drawn = st.session_state["drawn_widgets"] = set[str]()

    def number(self, name: str, label: str, **options: Any) -> None:
        field = self.fields[name]
        if isinstance(field.low, float):
            options.setdefault("format", "%g")
        st.number_input(
            label,
            min_value=field.low,
            max_value=field.high,
            value=None,  # so that a box that is cleared does not become the least value
            **self._bound(name),
            **options,
        )

    def slider(self, name: str, label: str, **options: Any) -> None:
        field = self.fields[name]
        st.slider(label, field.low, field.high, **self._bound(name), **options)

    def ladder(self, name: str, label: str, rungs: Iterable[float], **options: Any) -> None:
        """A slider over chosen values. The current value is always among them."""
        values = sorted({*rungs, self[name]})
        if len(values) < 2:
            self.number(name, label, **options)
            return
        st.select_slider(
            label, values, format_func="{:,.10g}".format, **self._bound(name, "ladder"), **options
        )

    def toggle(self, name: str, label: str, resets: Resets = (), **options: Any) -> None:
        st.toggle(label, **self._bound(name, resets=resets), **options)

    def select(
        self,
        name: str,
        label: str,
        labels: Mapping[Any, str],
        resets: Resets = (),
        **options: Any,
    ) -> None:
        st.selectbox(
            label,
            list(labels),
            format_func=labels.__getitem__,
            **self._bound(name, resets=resets),
            **options,
        )

    def segments(
        self,
        name: str,
        label: str,
        labels: Mapping[Any, str],
        resets: Resets = (),
        **options: Any,
    ) -> None:
        """One of a few choices."""
        st.segmented_control(
            label,
            list(labels),
            format_func=labels.__getitem__,
            required=True,
            wrap=True,
            **self._bound(name, resets=resets),
            **options,
        )

    def radio(self, name: str, label: str, labels: Mapping[Any, str], resets: Resets = ()) -> None:
        st.radio(
            label, list(labels), format_func=labels.__getitem__, **self._bound(name, resets=resets)
        )

    def pills(self, name: str, label: str, labels: Mapping[Any, str], **options: Any) -> None:
        """Any number of choices, kept as a tuple in the order of `labels`."""
        bound = self._bound(
            name, shown=list, kept=lambda chosen: tuple(each for each in labels if each in chosen)
        )
        st.pills(
            label,
            list(labels),
            selection_mode="multi",
            format_func=labels.__getitem__,
            wrap=True,
            **bound,
            **options,
        )

    def entry(self, name: str, index: int, label: str, **options: Any) -> None:
        """One number of a setting that holds several."""

        def kept(value: float) -> tuple[float, ...]:
            return (*self[name][:index], value, *self[name][index + 1 :])

        field = self.fields[name]
        bound = self._bound(name, str(index), shown=lambda values: float(values[index]), kept=kept)
        # With no default of its own, a box that is cleared goes back to its value.
        st.number_input(label, field.low, field.high, value=None, format="%g", **bound, **options)

    def _bound(
        self,
        name: str,
        variant: str = "",
        shown: Callable[[Any], Any] = lambda value: value,
        kept: Callable[[Any], Any] = lambda value: value,
        resets: Resets = (),
    ) -> dict[str, Any]:
        key = f"{self.page}:{name}:{variant}".rstrip(":")
        # After `st.stop` a widget keeps its state, but the browser brings it back at its default.
        is_new = key not in self._drawn_last_time or key not in st.session_state
        self._drawn.add(key)
        if is_new or st.session_state[key] != shown(self[name]):
            st.session_state[key] = shown(self[name])

        def on_change() -> None:
            value = st.session_state[key]
            if value is not None or self.fields[name].default is None:
                self.update(resets(value) if callable(resets) else self.defaults(resets))
                self.update({name: kept(value)})

        return {"key": key, "on_change": on_change}
