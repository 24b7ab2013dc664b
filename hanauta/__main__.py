"""`hanauta` and `python -m hanauta`."""

import sys

from hanauta._packages import PACKAGES, require_ours


def main() -> None:
    try:
        for package in PACKAGES:
            require_ours(package)
    except ImportError as clash:
        sys.exit(f"hanauta: {clash}")
    from tools import cli

    cli.main()


if __name__ == "__main__":
    main()
