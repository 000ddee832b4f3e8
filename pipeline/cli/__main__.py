"""For `python -m toothpair.pipeline.cli`."""

from .process import main

main()
