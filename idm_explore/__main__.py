"""``python -m idm_explore`` is the ``idm-explore`` command."""

from idm_explore.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
