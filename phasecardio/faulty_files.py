"""Report stored files that are missing or damaged."""

import sys
from collections.abc import Mapping

# The work was done, but not every file is whole. 1 is a failure, and 2 a wrong argument.
EXIT_STATUS = 3


def report(faults: Mapping[str, str], meaning: str) -> int:
    """Name each file, and return the command's exit status."""
    if not faults:
        return 0
    sys.stdout.flush()
    for name, fault in sorted(faults.items()):
        print(f"{fault}: {name}", file=sys.stderr)
    print(f"WARNING: {meaning}: {len(faults):,}.", file=sys.stderr)
    return EXIT_STATUS
