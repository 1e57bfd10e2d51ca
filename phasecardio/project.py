"""Get ready for Django: the settings to use, and the data folder that they read."""

import os
import sys
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

from webapp.core import backends, data_folder, hosting


def open_project() -> Path:
    """Return the data folder, created if it is new."""
    # Not setdefault: a value left over from another project would open the wrong database.
    os.environ["DJANGO_SETTINGS_MODULE"] = "webapp.settings"
    try:
        # The settings read these too, but would report a wrong value as a traceback.
        hosting.read_public_url()
        hosting.read_proxies()
        backends.read_database_url()
        backends.read_redis_url()
        backends.read_storage()
        return data_folder.prepare()
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(f"The data folder cannot be used: {error}. Set PHASECARDIO_DATA_DIR to another.")
