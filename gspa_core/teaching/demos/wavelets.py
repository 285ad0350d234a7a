"""Real signals and images, nearly sparse in a wavelet basis and measured without a matrix."""

import io

import numpy as np
import pywt
from PIL import Image, ImageOps
from scipy.fft import dctn, idctn
from scipy.sparse.linalg import LinearOperator

from gspa_core.basics.arrays import Array, Vector, scatter
from gspa_core.teaching.demos.signals import Demo, stream

WAVELET = {"wavelet": "db4", "mode": "periodization"}  # which makes the transform orthogonal
IMAGE_FORMATS = ("PNG", "JPEG", "WEBP", "BMP", "GIF", "TIFF")
MOST_PIXELS = 50_000_000


def compressed(original: Array, share: float, s: int, random_signs: bool, seed: int) -> Demo:
    """Keep a random `share` of the DCT, of the signal itself or of it times random signs."""
    rng, N = stream(seed), original.size
    kept = np.sort(rng.permutation(N)[: max(1, round(share * N))])
    signs = rng.choice([-1.0, 1.0], original.shape) if random_signs else np.ones(original.shape)
    split, join, kind = (
        (pywt.wavedec, pywt.waverec, "wavedec")
        if original.ndim == 1
        else (pywt.wavedec2, pywt.waverec2, "wavedec2")
    )
    _, slices, shapes = pywt.ravel_coeffs(split(original, **WAVELET))

    def picture(x: Vector) -> Array:
        return np.asarray(join(pywt.unravel_coeffs(x, slices, shapes, kind), **WAVELET))

    def measure(signal: Array) -> Vector:
        return np.asarray(dctn(signs * signal, norm="ortho").ravel()[kept])

    def transposed(measurements: Vector) -> Vector:
        signal = signs * idctn(scatter(kept, measurements, N).reshape(original.shape), norm="ortho")
        return np.asarray(pywt.ravel_coeffs(split(signal, **WAVELET))[0])

    A = LinearOperator((kept.size, N), lambda x: measure(picture(x)), transposed, dtype=np.float64)
    return Demo(A=A, b=measure(original), s=min(s, N), original=original, picture=picture)


def electrocardiogram() -> Vector:
    signal = np.asarray(pywt.data.ecg(), dtype=np.float64)
    return signal - float(signal.mean())


def photograph(side: int) -> Array:
    return _grey_square(Image.fromarray(pywt.data.camera()), side)


def image_from(content: bytes, side: int) -> Array:
    """The middle square of an image file, in grey levels from 0 to 1."""
    try:
        image = Image.open(io.BytesIO(content), formats=IMAGE_FORMATS)
        if image.width * image.height > MOST_PIXELS:
            raise Image.DecompressionBombError
        image.draft("L", (4 * side, 4 * side))
        return _grey_square(ImageOps.exif_transpose(image), side)
    except Image.DecompressionBombError:
        raise ValueError(f"The image has more than {MOST_PIXELS:,} pixels.") from None
    except Exception as error:  # decoders raise many kinds
        raise ValueError(
            f"This is not a whole image in one of {', '.join(IMAGE_FORMATS)}."
        ) from error


def _grey_square(image: Image.Image, side: int) -> Array:
    is_deep = image.mode.startswith(("I", "F"))  # more than 8 bits, with no fixed white
    if image.has_transparency_data and not is_deep:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    grey = image.convert("F") if is_deep else image.convert("L").convert("F")
    levels = np.asarray(ImageOps.fit(grey, (side, side), Image.Resampling.BOX), dtype=np.float64)
    levels = np.nan_to_num(levels, posinf=0, neginf=0)
    if is_deep:
        return np.asarray((levels - levels.min()) / (np.ptp(levels) or 1.0))
    return levels / 255
