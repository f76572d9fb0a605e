"""Reads the files named on standard input with SciPy or nibabel, and prints what they hold."""
import json
import sys

import nibabel
import numpy as np
import scipy.io


def read(path):
    facts = {}
    if path.endswith(".mat"):
        values = scipy.io.loadmat(path)["image"]
    else:
        image = nibabel.load(path)
        assert image.header.diagnose_binaryblock(image.header.binaryblock) == ""
        values = np.asanyarray(image.dataobj)
        facts = dict(zooms=[float(size) for size in image.header.get_zooms()], unit=image.header.get_xyzt_units()[0])
    return dict(facts, type=values.dtype.name, shape=values.shape, re=values.real.ravel().tolist(), im=values.imag.ravel().tolist())


print(json.dumps([read(path) for path in json.load(sys.stdin)]))
