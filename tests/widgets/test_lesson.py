import math

import pytest

import mcwidgets as mc
from mcwidgets.io.reading.sources import Source
from mcwidgets.teaching import exercise_names
from mcwidgets.widgets import App
from mcwidgets.widgets.lesson.class_page import ClassPage
from tests.conftest import ROOT


def descendants(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from descendants(child)


def text(widget):
    return " ".join(part.value for part in descendants(widget) if isinstance(getattr(part, "value", 0), str))


def errors(widget):
    return [part.value for part in descendants(widget) if "mcw-error" in part._dom_classes and part.value]


def test_next_leads_through_every_exercise():
    lesson = mc.Lesson(seed=4)
    for name in exercise_names():
        assert (lesson.chooser.value, lesson.practice.exercise.seed) == (name, 4)
        assert "Curve by curve" not in text(lesson)
        lesson.workspace.move(lesson.workspace.curves.states[1], log10_a=0.5)
        lesson.reveal.click()
        assert "Curve by curve" in text(lesson) and "nan" not in text(lesson) and not errors(lesson)
        assert ("rely on none" in text(lesson)) == (lesson.practice.comparison.fit.verdict == "poor")
        lesson.next.click()
        lesson.next.click()
    assert list(lesson.practice.attempts.exercise.unique()) == exercise_names()


def test_reveal_is_the_main_button_and_counts_only_once_a_curve_has_moved():
    lesson = mc.Lesson()
    assert lesson.reveal.button_style == ""
    lesson.reveal.click()
    assert "Not counted" in text(lesson) and lesson.download.disabled
    lesson.again.click()
    lesson.workspace.move(118, log10_a=0.4)
    assert lesson.reveal.button_style == "primary"
    lesson.reveal.click()
    score = lesson.results.score.value
    assert "Attempt 1" in score and "You closed 0 of the 4" in score and not lesson.download.disabled
    assert "not yours, as good" in score and "mcw-badge" not in score


def test_the_results_name_and_sign_a_shift_as_the_table_does():
    lesson = mc.Lesson()
    lesson.workspace.move(118, log10_a=2)
    assert "log aT = −1 moves a curve to the right" in text(lesson)
    lesson.reveal.click()
    error, plot = lesson.practice.comparison.shifts.hand_error[0], lesson.results.plots["log10_a"]
    assert "118 °C, log aT</th><td>−2.000</td><td>−" in text(lesson)
    assert plot.mine.series[0].y[0] == pytest.approx(-error)
    lesson.workspace.shows_a = True
    assert "118 °C, log a</th><td>2.000</td>" in text(lesson) and "log a = 1 moves" in text(lesson)
    assert plot.mine.series[0].y[0] == pytest.approx(error)


def test_the_class_page_tells_nameless_students_apart_and_loses_nothing_to_a_stray():
    page, ada = ClassPage(), (ROOT / "tests" / "fixtures" / "attempts_0.2.csv").read_bytes()
    stray, nameless = Source("<b>.pdf", b"%PDF"), ada.replace(b"Ada", b"")
    page.add([stray])
    assert "&lt;b&gt;.pdf cannot be read" in errors(page)[0] and not page.image.value
    page.add([Source("attempts-7.csv", nameless), Source("ada.csv", ada), Source("ada (1).csv", ada)])
    page.add([Source("attempts-7.csv", nameless.replace(b"0.9,", b"0.8,")), stray])
    assert page.summary.text == "3 students, 3 attempts" and page.image.value and not errors(page)
    assert "&lt;b&gt;.pdf" in page.notes.value and "passed over" in page.notes.value
    page.restart.click()
    assert page.attempts.empty and not page.notes.text


def test_the_prediction_is_put_in_everyday_units():
    lesson = mc.Lesson()
    lesson.workspace.move(160, log10_a=math.log10(864 * 30))
    lesson.reveal.click()
    assert "as far as 100 s did at 160 °C" in text(lesson) and "<td>30.0 days</td>" in text(lesson)


def test_the_axes_give_no_seed_away():
    limits = {mc.Lesson(seed=seed).master.plot.x.limits for seed in range(3)}
    assert len(limits) == 1


def test_a_bad_sample_number_is_refused_and_loses_nothing():
    lesson = mc.Lesson()
    lesson.workspace.move(118, log10_a=1)
    lesson.seed.value = -3
    assert "whole number" in errors(lesson)[0]
    assert lesson.seed.value == 1 and lesson.workspace.values["log10_a", 118] == 1


@pytest.mark.parametrize("name", ["melt", "diffusion", "aging"])
def test_any_curves_make_a_lesson_and_a_teachers_text_stays_text(name):
    example = mc.datasets.load(name)
    lesson = mc.Lesson(example.curves, task="<img src=x>", hints=["<img src=y>"], **example.options)
    lesson.hint.click()
    assert "&lt;img src=y&gt;" in text(lesson) and "<img" not in text(lesson)
    lesson.reveal.click()
    assert "You and the optimizer differ" in text(lesson) and "truth" not in text(lesson)
    assert not errors(lesson)


def test_every_button_of_the_start_page_opens_its_page():
    app = App("")
    buttons = [part for part in descendants(app.children[-1]) if hasattr(part, "click")]
    assert len(buttons) == 6 + 1 + len(mc.datasets.names()) + 2
    start = app.children[-1]
    for button in buttons:
        button.click()
        assert app.children[-1] is not start and not errors(app), button.description
        app.open_start()


def test_the_app_keeps_a_lesson_while_other_pages_are_open():
    app = App("lesson=noisy&seed=12")
    app.lesson.workspace.move(118, log10_a=1)
    app.open_start()
    app.open_lesson("noisy")
    assert app.lesson.practice.exercise.seed == 12 and app.lesson.workspace.values["log10_a", 118] == 1


@pytest.mark.parametrize("query", ["lesson=<b>", "example=rubber", "seed=-1"])
def test_a_bad_link_opens_the_start_page_and_says_why(query):
    app = App(query)
    assert errors(app) and "<b>" not in errors(app)[0] and "Lessons" in text(app)
