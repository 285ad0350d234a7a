import pytest

from gspa_core.basics.wording import number


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (999.7, "1,000"),
        (999.4, "999"),
        (-999.9, "-1,000"),
        (0.00099996, "0.001"),
        (2e-6, "2.0e-06"),
    ],
)
def test_a_number_that_rounds_into_the_next_decade_stays_plain(value, text):
    assert number(value) == text
