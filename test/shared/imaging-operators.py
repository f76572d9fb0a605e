"""Applies NumPy's, SciPy's or scikit-image's counterpart of an operator. Standard input has a list of cases as JSON."""
import json
import sys

import numpy as np
import scipy.fft
import scipy.ndimage
from skimage.transform import radon

PEERS = {
    "dct": lambda x, axes: scipy.fft.dctn(x, axes=axes, norm="ortho"),
    "pad": lambda x, widths, mode: np.pad(x, widths, mode),
    "convolve": lambda x, kernel: scipy.ndimage.convolve(x, np.array(kernel), mode="reflect"),
    "patches": lambda x, size, stride: np.lib.stride_tricks.sliding_window_view(x, size)[:: stride[0], :: stride[1]],
    "radon": lambda x, angles: radon(x, angles, circle=False).T,
}

print(json.dumps([PEERS[case["name"]](np.reshape(case["x"], case["shape"]), *case["more"]).ravel().tolist() for case in json.load(sys.stdin)]))
