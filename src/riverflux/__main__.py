import sys

from riverflux.cli import main

sys.exit(main())
