import sys

from nvmodels.cli import main

sys.exit(main())
