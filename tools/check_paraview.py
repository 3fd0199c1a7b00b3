#!/usr/bin/python3
"""Opens a 2-D or 3-D result folder with ParaView's own readers, and compares it with its data.

It works on a copy under a path with a space. It needs Debian's python3-paraview and python3-h5py,
and so Debian's own Python. Example:

  tools/check_paraview.py out/circle
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import VTK_TETRA

READERS = {"XDMFReader": "FileNames", "Xdmf3ReaderS": "FileName", "Xdmf3ReaderT": "FileName"}


def fetch(reader: Any, time: float) -> Any:
    reader.UpdatePipeline(time)
    data = reader.GetClientSideObject().GetOutputDataObject(0)
    while data.IsA("vtkMultiBlockDataSet"):
        data = data.GetBlock(0)
    return data


def values(data: Any, name: str) -> Any:
    return vtk_to_numpy(data.GetPointData().GetArray(name))


def check_fields(data: Any, snapshot: Any, model: Any) -> None:
    x, y = snapshot["x"][()], snapshot["y"][()]
    assert_array_equal(data.GetDimensions(), (len(x), len(y), 1))
    assert_allclose(data.GetBounds(), (x[0], x[-1], y[0], y[-1], 0, 0), atol=1e-6 * (x[1] - x[0]))
    for name, field in [*snapshot.items(), ("material", model["material"])]:
        if isinstance(field, h5py.Dataset) and field.ndim == 2:
            assert_array_equal(values(data, name), field[()].ravel(), name)


def check_tetrahedra(data: Any, snapshot: Any, model: Any) -> None:
    assert_allclose(vtk_to_numpy(data.GetPoints().GetData()), model["position"], rtol=1e-6)
    cells = vtk_to_numpy(data.GetCells().GetConnectivityArray())
    assert_array_equal(cells, model["tetrahedra"][()].ravel())
    assert_array_equal(vtk_to_numpy(data.GetCellTypesArray()), VTK_TETRA)
    assert_array_equal(vtk_to_numpy(data.GetCellData().GetArray("region")), model["region"])
    for name, field in snapshot.items():
        assert_array_equal(values(data, name), field, name)


def check_lines(data: Any, group: Any) -> None:
    points = vtk_to_numpy(data.GetPoints().GetData())
    assert_allclose(points, np.pad(group["position"], ((0, 0), (0, 1))), rtol=1e-6)
    cells = vtk_to_numpy(data.GetCells().GetConnectivityArray())
    assert_array_equal(cells, group["segments"][()].ravel())
    for name in group.keys() - {"position", "segments"}:
        assert_array_equal(values(data, name), group[name], name)


def check(folder: Path, kind: str) -> None:
    def open_file(name: str) -> Any:
        return getattr(simple, kind)(**{READERS[kind]: [str(folder / name)]})

    model = h5py.File(folder / "model.h5")
    is_3d = "tetrahedra" in model
    files = [h5py.File(path) for path in sorted(folder.glob("snapshots/*.h5"))]
    snapshots = {file.attrs["time"]: file for file in files}
    fields = open_file("snapshots.xdmf")
    times = np.ravel(fields.TimestepValues)
    assert_allclose(times, list(snapshots), rtol=1e-12)
    for time, snapshot in zip(times, snapshots.values(), strict=True):
        (check_tetrahedra if is_3d else check_fields)(fetch(fields, time), snapshot, model)
    print(f"{kind}: geometry, times and values of {len(times)} snapshots agree")
    if not is_3d and len(model["interfaces/segments"]):
        check_lines(fetch(open_file("interfaces.xdmf"), 0), model["interfaces"])
        print(f"{kind}: the interfaces agree")
    if "contact" in files[0]:
        contacts = open_file("contacts.xdmf")
        for time, snapshot in zip(times, snapshots.values(), strict=True):
            check_lines(fetch(contacts, time), snapshot["contact"])
        print(f"{kind}: the contacts agree")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("result", type=Path, help="a result folder with snapshots")
    result = parser.parse_args().result
    if not (result / "snapshots.xdmf").exists():
        sys.exit(f"error: {result} has no snapshots.xdmf")
    with tempfile.TemporaryDirectory() as scratch:
        moved = Path(shutil.copytree(result, Path(scratch) / "moved results"))
        for kind in READERS:
            check(moved, kind)


if __name__ == "__main__":
    main()
