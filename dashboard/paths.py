"""Where the assets are: inside the package in a wheel, and beside it in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).parent


def assets_of(package: Path) -> Path:
    return package / "assets" if (package / "assets").is_dir() else package.parent / "assets"


ASSETS = assets_of(PACKAGE)
GLOSSARY = PACKAGE / "assets/glossary.md" if ASSETS.parent == PACKAGE else PACKAGE.parent / "docs/glossary.md"
