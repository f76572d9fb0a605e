"""Writes an ISMRMRD file with h5py. Standard input has its path, its XML and its readouts as JSON."""
import json
import sys

import h5py
import numpy as np

scan = json.load(sys.stdin)
counters = "kspace_encode_step_1 kspace_encode_step_2 average slice contrast phase repetition set segment".split()
sizes = "number_of_samples active_channels discard_pre discard_post center_sample encoding_space_ref trajectory_dimensions".split()
head = [("flags", "u8"), *((name, "u2") for name in sizes), ("sample_time_us", "f4"), ("idx", [(name, "u2") for name in counters])]
records = np.zeros(len(scan["readouts"]), [("head", head), ("traj", h5py.vlen_dtype("f4")), ("data", h5py.vlen_dtype("f4"))])
for k, readout in enumerate(scan["readouts"]):
    for name in ["traj", "data"]:
        records[name][k] = np.array(readout.pop(name, []), "f4")
    for name, value in readout.items():
        (records["head"]["idx"] if name in counters else records["head"])[name][k] = value
with h5py.File(scan["path"], "w") as file:
    file["dataset/data"] = records
    file.create_dataset("dataset/xml", data=[scan["xml"]], dtype=h5py.string_dtype())
print("null")
