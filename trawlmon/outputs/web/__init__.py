"""The web server that the bridge page and the logbook share.

aiohttp is slow to import, so `address` and `guard`, which the daemon needs at once, do without it.
"""
