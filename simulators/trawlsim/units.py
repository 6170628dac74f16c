"""Constants, and the sizes of ships' units in SI."""

GRAVITY = 9.80665
SEA_WATER = 1025.0
AIR = 1.225
KNOT = 1852 / 3600
TONNE = 1000 * GRAVITY
POUND = 4.448222
