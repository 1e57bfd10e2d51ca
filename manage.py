#!/usr/bin/env python
"""Django's own commands, for development. `./run` starts the application."""

import os
import sys

from django.core.management import execute_from_command_line

from webapp.core import data_folder

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "webapp.settings")
    data_folder.prepare()
    execute_from_command_line(sys.argv)
