"""A short course, with one idea in each lesson."""

import streamlit as st

from gspa_core.teaching.lessons.course import LESSONS
from pages.ui.kit import fields
from pages.ui.kit.controls import Controls
from pages.ui.kit.work import working
from pages.ui.lessons import views as lesson_views

NAMES = list(LESSONS)
FIELDS = {
    "lesson": fields.choice(NAMES[0], NAMES),
    "case": fields.choice(
        None, dict.fromkeys(case for each in LESSONS.values() for case in each.cases)
    ),
}
TITLES = {name: f"{k}\\. {LESSONS[name].title}" for k, name in enumerate(NAMES, 1)}

controls = Controls("lessons", FIELDS)
name = controls["lesson"]
lesson = LESSONS[name]
if controls["case"] not in lesson.cases:
    controls.correct("case", next(iter(lesson.cases)))
with st.sidebar:
    controls.radio("lesson", "Lessons, of five to ten minutes each", TITLES, resets=("case",))
st.title(TITLES[name], anchor=False)
controls.publish()

with st.container(horizontal=True, vertical_alignment="center"):
    st.text(lesson.control)
    labels = {key: case.label for key, case in lesson.cases.items()}
    controls.segments("case", lesson.control, labels, label_visibility="collapsed")
case = lesson.cases[controls["case"]]
with working() as work, st.container():
    lesson_views.FIGURES[lesson.figure](lesson, case, work)

story, quiz = st.columns(2, gap="medium")
story.markdown(lesson.text)
with quiz.container(border=True):
    st.markdown(f"**Predict.** {lesson.question}")
    guess = st.radio(
        lesson.question,
        lesson.options,
        None,
        key=f"guess:{name}",
        horizontal=True,
        label_visibility="collapsed",
        persist_state="session",
    )
    if guess is not None:
        right = lesson.options[lesson.answer]
        opening = ":green[**Yes.**]" if guess == right else f":orange[**The answer: {right}.**]"
        st.markdown(f"{opening} {lesson.explanation}")
with story.container(horizontal=True, vertical_alignment="center"):
    lesson_views.show_link(lesson, case)
    for following in NAMES[NAMES.index(name) + 1 :][:1]:
        st.button("Next lesson", on_click=controls.reset, args=({"lesson": following},))
