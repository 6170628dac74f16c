"""What the Signal K input and output must agree on."""

SIGNALK_SOURCE = "trawlmon"  # the `$source` of what is published, which is never read back
