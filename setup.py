"""The layers stand side by side in the repository, and install inside one package."""

from setuptools import find_packages, setup

LAYERS = ["proofs", "rings", "modules", "methods", "algorithms"]
FOLDERS = {"bezout": "interface"} | {f"bezout.{layer}": layer for layer in LAYERS}

setup(
    package_dir=FOLDERS,
    packages=[*FOLDERS, *(f"{name}.{inner}" for name, folder in FOLDERS.items() for inner in find_packages(folder))],
)
