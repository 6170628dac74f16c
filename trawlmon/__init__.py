"""Trawl drag, net depth and wind cost from a trawler's instruments, every second."""
