"""From readings to one fresh, believable value for each quantity."""
