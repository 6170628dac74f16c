import sys

from trawlmon.cli import main

sys.exit(main())
