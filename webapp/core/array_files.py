"""Reading the arrays of a stored `.npz` file."""

import io
import threading
import zipfile
from typing import Any

import numpy as np
from django.core.files.storage import default_storage
from numpy.typing import NDArray

# NumPy reads an array's header with Python's parser, which in early releases of 3.11 raises
# SystemError when two threads are in it (CPython's gh-106905).
_parsing = threading.Lock()


def read(path: str, *names: str) -> dict[str, NDArray[Any]]:
    """Return these arrays, or all of them, without reading the others."""
    with default_storage.open(path) as file, zipfile.ZipFile(file) as archive:
        names = names or tuple(member.removesuffix(".npy") for member in archive.namelist())
        packed = {name: archive.read(f"{name}.npy") for name in names}
    with _parsing:
        return {name: np.load(io.BytesIO(content)) for name, content in packed.items()}
