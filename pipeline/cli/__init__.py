"""The `toothpair` command. Nothing heavy is imported until a command runs."""

from .process import execute, main

__all__ = ["execute", "main"]
