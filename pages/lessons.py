"""A course in two tracks. Each step asks for a prediction, and its figure gives the answer."""

import streamlit as st

from pages.ui.kit.controls import Controls
from pages.ui.kit.navigation import link_to
from pages.ui.lessons import story
from pages.ui.lessons.position import Position, with_case
from pages.ui.lessons.scene import LESSON
from pages.ui.live.stage import sliders, staged

controls = Controls("lessons", LESSON.fields(), with_case)
try:
    Position.of(controls.values).cases()
except ValueError as error:
    controls.correct("at", "", str(error))
position = Position.of(controls.values)

with st.container(key="lesson"):
    with st.container(key="lesson-text"):
        story.introduction(controls, position)
    figure = st.container(key="lesson-figure")
    with st.container(key="lesson-question"):
        story.question(controls, position)
        onward = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
with onward:
    story.way_on(controls, position)

with figure:
    controls.publish()
    with staged(LESSON, controls, str(controls.link)) as (work, _):
        exhibit, settings = position.exhibit, position.cases()[-1]
        link = exhibit.link and exhibit.link(settings, exhibit.measure(work, settings))
    sliders()
if link:
    with onward:
        link_to(link[0], "Explore it", link[1])
