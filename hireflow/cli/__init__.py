"""The `hireflow` command.

Each module in `commands` adds its commands to a group of `groups`. They import numpy, the
database and the web stack inside their functions, which keeps `--help` quick.
"""

import importlib
import pkgutil

from hireflow.cli import commands
from hireflow.cli.groups import main

for _module in pkgutil.iter_modules(commands.__path__):
    importlib.import_module(f"{commands.__name__}.{_module.name}")

__all__ = ["main"]
