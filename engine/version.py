"""The release number, which exports and sweep manifests record."""

__version__ = "0.9.0"
