"""Writes the NPY files in this folder, which ../suite/npy.rs reads. Run it here with NumPy installed."""

import numpy as np


def save(name, array, version=1):
    with open(f"{name}.npy", "wb") as file:
        np.lib.format.write_array(file, array, version=(version, 0))


signed = np.array([[1, -2, 3], [4, 5, -6]])
matrices = {"b": signed > 0, "u": abs(signed), "i": signed, "f": signed / 4, "c": signed / 4 + 2j}
dtypes = ["|b1", "|u1", ">u2", "<u4", ">u8", "|i1", "<i2", ">i4", "<i8", "<f2", ">f4", "<f8", ">c8", "<c16"]
for index, dtype in enumerate(dtypes):
    order = "F" if index % 4 == 2 else "C"
    save(dtype[1:], matrices[dtype[1]].astype(dtype, order=order), version=1 + index % 3)
save("list", np.array([1.0, 4.0, -2.5]))
save("scalar", np.array(2.5))
stack = np.arange(12).reshape(3, 2, 2) - 2.25
save("stack", stack)
save("stack-fortran", stack.astype(">f4", order="F"))
save("records", np.zeros(1, dtype=[("größe", "<f8")]), version=3)
