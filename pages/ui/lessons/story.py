"""The words of a step: its text, its question, its answer, and the way on."""

from typing import Any

import streamlit as st

from gspa_core.teaching.lessons.course import NAMES, TRACKS, lesson
from pages.ui.kit.controls import Controls
from pages.ui.lessons.position import Position


def introduction(controls: Controls, position: Position) -> None:
    titles = {
        name: f"{letter}{number}. {lesson(name).title}"
        for letter, names in zip("AB", TRACKS.values(), strict=True)
        for number, name in enumerate(names, 1)
    }
    with st.popover(titles[position.name], width="stretch", key=f"contents-{position.name}"):
        for column, (track, names) in zip(st.columns(2), TRACKS.items(), strict=True):
            column.markdown(f"**{track}** · {sum(lesson(name).minutes for name in names)} min")
            for name in names:
                label = f"{titles[name]} · {lesson(name).minutes} min"
                column.button(
                    label, on_click=controls.reset, args=({"lesson": name},), type="tertiary"
                )
    count = len(lesson(position.name).steps)
    st.title(f"{position.step.title} :small[:gray[{position.number}/{count}]]", anchor=False)
    st.markdown(position.step.text)


def question(controls: Controls, position: Position) -> None:
    step = position.step
    with st.container(border=True):
        st.markdown(f"**Predict.** {step.question}")
        if position.guess is None:
            with st.container(horizontal=True, gap="xsmall"):
                for number, option in enumerate(step.options, 1):
                    st.button(option, on_click=controls.update, args=({"guess": number, "at": ""},))
            return
        right = step.options[step.answer - 1]
        verdict = f":orange[**The answer: {right}.**]"
        if position.guess == step.answer:
            verdict = f":green[**✓ {right}.**]"
        st.markdown(f"{verdict} {step.explanation}")


def way_on(controls: Controls, position: Position) -> None:
    places = [(name, k + 1) for name in NAMES for k in range(len(lesson(name).steps))]
    here = places.index((position.name, position.number))

    def button(label: str, there: int, primary: bool = False) -> None:
        if 0 <= there < len(places):
            changes = dict(zip(("lesson", "step"), places[there], strict=True))
            kind: Any = "primary" if primary else "secondary"
            st.button(label, on_click=controls.reset, args=(changes,), type=kind)

    is_last = position.number == len(lesson(position.name).steps)
    button("Previous", here - 1)
    button("Next lesson" if is_last else "Next step", here + 1, position.guess is not None)
