"""A simulated trawler, its gear and its instruments."""
