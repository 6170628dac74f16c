"""The one error that is the user's to mend."""


class SetupError(Exception):
    """A mistake in a scenario or on the command line. The message names the cause."""
