import pytest

from tests.support import config
from trawlmon.errors import UserError

SIZES = {"id": "a", "length_m": 29, "beam_m": 6.36, "draft_m": 2.55}
CURVE = {"diameter_m": 2, "model": "curve"}
FIGURES = {"gm_m": 0.7, "gz_max_m": 0.3, "gz_max_deg": 40}


@pytest.mark.parametrize(
    ("section", "keys", "message"),
    [
        ("vessel", SIZES | {"displacement_t": 2900}, "displacement_t: expected 24 to 482"),
        ("vessel", SIZES | {"beam_m": 30}, "beam_m: expected less than length_m"),
        ("hull", {"resistance_curve": [[4, 2.3]]}, "resistance_curve: .*at least 2 rows"),
        ("hull", {"resistance_curve": [[4, 2], [4, 3]]}, "resistance_curve: .*row 2"),
        ("wind", {"model": "tuna-bote"}, "model: .*did you mean tuna-boat"),
        ("propeller", CURVE, "open_water: missing"),
        ("propeller", CURVE | {"open_water": [[0, 0.3, 0.4], [1, 0, 0]]}, "open_water: K_Q"),
        ("propeller", {"diameter_m": 2, "open_water": [[0, 0.3, 0.04]]}, 'model: expected "curve"'),
        ("propeller", CURVE | {"pitch_ratio": 1, "full_pitch_deg": 20}, "full_pitch_deg: .*both"),
        ("engine", {"barred_rpm": [210, 170]}, "barred_rpm: expected the lower"),
        ("engine", {"rated_rpm": 500, "min_rpm": 600}, "min_rpm: expected at most"),
        ("stability", FIGURES, "vanishing_deg: missing"),
        ("stability", FIGURES | {"vanishing_deg": 30}, "vanishing_deg: .*from 41 to 180"),
        ("stability", {"gz_curve": [[10, 0.1], [40, 0.3]]}, "gm_m: missing"),
        ("stability", {"gm_m": 1, "gz_curve": [[0, 0.1], [40, 0.3]]}, "gz_curve: GZ upright"),
        ("stability", {"gm_m": 1, "gz_curve": [[10, -0.1], [40, -0.3]]}, "gz_curve: .*above 0"),
    ],
)
def test_a_mistake_that_spans_keys_names_one_of_them(section, keys, message):
    with pytest.raises(UserError, match=f"{section}.{message}"):
        config(**{section: keys})
