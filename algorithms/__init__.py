"""The Processing side: a module for each algorithm, and folders for what serves them."""

# Before an upgrade QGIS unloads only the packages that were imported by name.
from . import framework, layers, models, report, styles, surveys, window  # noqa: F401
