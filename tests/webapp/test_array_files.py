import gc
import io
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from webapp.core import array_files


def test_threads_can_read_arrays_while_garbage_is_collected(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    rows, packed = np.ones(3, [(name, "f4") for name in "abcdefgh"]), io.BytesIO()
    np.savez(packed, rows=rows, other=np.arange(2))
    path = default_storage.save("arrays.npz", ContentFile(packed.getvalue()))

    def let_another_thread_in(phase, info):
        time.sleep(0.0001)

    def read_at(depth):
        """The parser's fault shows between threads whose stacks differ in depth."""
        return read_at(depth - 1) if depth else array_files.read(path, "rows")

    threshold = gc.get_threshold()
    gc.set_threshold(20)
    gc.callbacks.append(let_another_thread_in)
    try:
        with ThreadPoolExecutor(4) as pool:
            read = list(pool.map(read_at, range(200)))
    finally:
        gc.callbacks.remove(let_another_thread_in)
        gc.set_threshold(*threshold)
    assert all(list(each) == ["rows"] and (each["rows"] == rows).all() for each in read)
    assert list(array_files.read(path)) == ["rows", "other"]
