"""Writes ISMRMRD and other HDF5 files with h5py, and reads NIfTI with nibabel. Standard input has a list of tasks as JSON."""
import json
import sys

import h5py
import nibabel
import numpy as np

COUNTERS = "kspace_encode_step_1 kspace_encode_step_2 average slice contrast phase repetition set segment".split()
SIZES = "number_of_samples active_channels discard_pre discard_post center_sample encoding_space_ref trajectory_dimensions".split()
HEAD = (
    [("flags", "u8"), *((name, "u2") for name in SIZES), ("sample_time_us", "f4")]
    + [(name, "f4", 3) for name in ["position", "read_dir", "phase_dir", "slice_dir"]]
    + [("idx", [(name, "u2") for name in COUNTERS] + [("user", "u2", 8)])]
)


def ismrmrd(path, xml, readouts):
    records = np.zeros(len(readouts), [("head", HEAD), ("traj", h5py.vlen_dtype("f4")), ("data", h5py.vlen_dtype("f4"))])
    for k, readout in enumerate(readouts):
        for name in ["traj", "data"]:
            records[name][k] = np.array(readout.pop(name, []), "f4")
        for name, value in readout.items():
            (records["head"]["idx"] if name in COUNTERS + ["user"] else records["head"])[name][k] = value
    with h5py.File(path, "w") as file:
        file["dataset/data"] = records
        file.create_dataset("dataset/xml", data=[xml], dtype=h5py.string_dtype())


def fastmri(path, kspace, xml):
    with h5py.File(path, "w") as file:
        file["kspace"], file["ismrmrd_header"] = np.load(kspace).astype("c8"), xml
        file["reconstruction_rss"] = np.ones((3, 4, 4), "f4")


def virtual(path):
    with h5py.File(path + ".part", "w") as file:
        file["k"] = np.arange(1.0, 7)
    layout = h5py.VirtualLayout((6,), "f8")
    layout[:] = h5py.VirtualSource(path + ".part", "k", (6,))
    with h5py.File(path, "w", libver="latest") as file:
        file.create_virtual_dataset("kspace", layout)


def save_nifti(path, sform, qform, step, version):
    image = (nibabel.Nifti2Image if version == 2 else nibabel.Nifti1Image)(np.ones((4, 5, 3, 2), "f4"), None)
    image.set_qform(np.array(qform), 1)
    image.set_sform(np.array(sform), 4)
    image.header["pixdim"][4] = step
    image.to_filename(path)


def load_nifti(path):
    """With the header's facts, the mean place of the voxels above half the largest, and how far they reach along each axis."""
    image = nibabel.load(path)
    values, zooms = np.abs(np.asarray(image.dataobj)), np.array(image.header.get_zooms(), float)
    volume = values.reshape((*values.shape, 1)[:3] + (-1,))[..., 0]
    bright = np.argwhere(volume > volume.max() / 2)
    forms = {name: get(coded=True) for name, get in [("qform", image.get_qform), ("sform", image.get_sform)]}
    return {
        "shape": values.shape,
        "zooms": zooms.tolist(),
        "description": image.header["descrip"].item().decode(),
        "sums": volume.sum((0, 1)).tolist(),
        "widths": ((np.ptp(bright, axis=0) + 1)[:2] * zooms[:2]).tolist(),
        **{
            name: {"code": int(code), "affine": affine.tolist(), "marker": nibabel.affines.apply_affine(affine, bright.mean(0)).tolist()}
            for name, (affine, code) in forms.items()
            if code
        },
    }


print(json.dumps([globals()[task.pop("task")](**task) for task in json.load(sys.stdin)]))
