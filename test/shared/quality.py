"""SSIM by scikit-image and SNR by NumPy, for pairs of arrays."""
import json
import sys

import numpy as np
from skimage.metrics import structural_similarity


def scores(shape, image, truth):
    image, truth = np.reshape(image, shape), np.reshape(truth, shape)
    snr = 10 * np.log10(truth.var() / np.mean((image - truth) ** 2))
    return [snr, structural_similarity(image, truth, data_range=np.ptp(truth))]


print(json.dumps([scores(**pair) for pair in json.load(sys.stdin)]))
