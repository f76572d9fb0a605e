"""Pictures from scikit-image's data as 128 × 128 arrays with a peak of 1. Standard input lists their names."""
import json
import sys
from pathlib import Path

from skimage import color, data, io, transform


def picture(name):
    image = io.imread(Path(data.__file__).parent / name)
    gray = color.rgb2gray(image[..., :3]) if image.ndim == 3 else image
    side = min(gray.shape)
    small = transform.resize(gray[:side, :side].astype(float), (128, 128), anti_aliasing=True)
    return list((small / small.max()).ravel())


json.dump([picture(name) for name in json.load(sys.stdin)], sys.stdout)
