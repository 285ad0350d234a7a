import numpy as np
import pytest
from PIL import Image

from gspa_core import solve
from gspa_core.teaching.demos import signals, wavelets
from tests.helpers import saved


def recovered(demo, solver="gspa+"):
    options = {"nonnegative": demo.nonnegative, "max_iter": 200, "rtol": 1e-4}
    return demo.picture(solve(demo.A, demo.b, demo.s, solver=solver, **options).x)


@pytest.mark.parametrize("original", [wavelets.electrocardiogram(), wavelets.photograph(64)])
def test_the_wavelet_operator_has_the_right_transpose_and_orthonormal_rows(original):
    demo = wavelets.compressed(original, 0.25, 50, True, 0)
    rng = np.random.default_rng(0)
    x, y = rng.standard_normal(original.size), rng.standard_normal(demo.b.size)
    assert demo.A.matvec(x) @ y == pytest.approx(x @ demo.A.rmatvec(y))
    np.testing.assert_allclose(demo.A.matvec(demo.A.rmatvec(y)), y, atol=1e-9)


def test_the_photograph_needs_random_signs_and_a_modest_s():
    def decibels(s, signs):
        demo = wavelets.compressed(wavelets.photograph(128), 0.25, s, signs, 0)
        return [
            demo.decibels(each)
            for each in (recovered(demo, "iht"), demo.picture(demo.least_squares()))
        ]

    assert decibels(400, True) == pytest.approx([22, 6], abs=1)
    assert decibels(1600, True)[0] == pytest.approx(15, abs=1)
    assert decibels(400, False) == pytest.approx([5, 5], abs=1)


def test_the_stories_of_the_spikes_the_tones_and_the_spectrum():
    def successes(demos, solver="gspa+"):
        return sum(demo.relative_error(recovered(demo, solver)) < 0.02 for demo in demos)

    blurred = [
        [signals.blurred_spikes(width, 8, 0, seed) for seed in range(10)] for width in (1, 4)
    ]
    assert successes(blurred[0], "niht") >= 7 > 3 > successes(blurred[1], "niht")
    sampled = [
        [signals.tones(3, 32, regular, seed) for seed in range(3)] for regular in (False, True)
    ]
    assert list(map(successes, sampled)) == [3, 0]
    assert successes([signals.mixed_spectrum(4, 4, 0.01, 0)]) == 1


@pytest.mark.parametrize(
    ("mode", "kind"),
    [("RGB", "JPEG"), ("P", "GIF"), ("RGBA", "PNG"), ("I;16", "PNG"), ("F", "TIFF")],
)
def test_any_image_becomes_a_grey_square(mode, kind):
    halves = np.repeat([[0, 255]], 40, axis=1).repeat(20, axis=0).astype(np.uint8)
    image = (
        Image.fromarray(halves.astype(np.uint16) * 200)
        if mode == "I;16"
        else Image.fromarray(halves).convert(mode)
    )
    levels = wavelets.image_from(saved(image.save, kind), 8)
    np.testing.assert_allclose(levels, [[0] * 4 + [1] * 4] * 8, atol=0.03)


def test_bad_images_are_refused():
    with pytest.raises(ValueError, match="not a whole image"):
        wavelets.image_from(b"%!PS-Adobe", 8)
    with pytest.raises(ValueError, match="more than 50,000,000 pixels"):
        wavelets.image_from(saved(Image.new("1", (8000, 8000)).save, "PNG"), 8)
