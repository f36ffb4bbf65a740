import sys

from .cli import main

if not sys.flags.safe_path:  # the current folder holds data, whose modules must not be imported
    del sys.path[0]
raise SystemExit(main())
