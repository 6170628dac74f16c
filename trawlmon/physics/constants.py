"""Properties of the earth, the sea and the air."""

GRAVITY_MPS2 = 9.80665
SEA_WATER_KG_M3 = 1025.0
SEA_WATER_VISCOSITY_M2_S = 1.19e-6  # kinematic, at 15 °C
AIR_KG_M3 = 1.225
