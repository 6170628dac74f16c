import sys

from trawlsim.cli import main

sys.exit(main())
