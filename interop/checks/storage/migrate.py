"""Migrate a storage in place, as ERT does when its offer is accepted. Usage: migrate.py STORAGE"""

import sys
from pathlib import Path

from ert.storage import LocalStorage

LocalStorage.perform_migration(Path(sys.argv[1]))
