"""The physics of a trawler and her gear, as pure functions on SI values.

The names here are the ones to start from, and each module has more. Wherever a number is swept,
a list or an array may stand for it. A value that is not possible raises OutOfRangeError, and a
question without an answer raises NoSolutionError.

>>> from trawlmon import physics
>>> physics.catenary_depth([200, 500], 60_000, 14_710, 18.76).round()
array([ 53., 153.])
"""

from trawlmon.physics.catenary import catenary_depth
from trawlmon.physics.checks import NoSolutionError, OutOfRangeError
from trawlmon.physics.drag import Trawler, trawl_drag
from trawlmon.physics.engine import Drive, Engine
from trawlmon.physics.hull import Hull, ResistanceCurve
from trawlmon.physics.open_water import OwnCurve, b_series, ka_19a
from trawlmon.physics.propeller import AsternError, Propeller
from trawlmon.physics.rig import Rig, Wing
from trawlmon.physics.righting import GzCurve
from trawlmon.physics.stability import Condition, kato
from trawlmon.physics.wind import Windage, true_wind, wind_model, wind_models

__all__ = [
    "AsternError",
    "Condition",
    "Drive",
    "Engine",
    "GzCurve",
    "Hull",
    "NoSolutionError",
    "OutOfRangeError",
    "OwnCurve",
    "Propeller",
    "ResistanceCurve",
    "Rig",
    "Trawler",
    "Windage",
    "Wing",
    "b_series",
    "catenary_depth",
    "ka_19a",
    "kato",
    "trawl_drag",
    "true_wind",
    "wind_model",
    "wind_models",
]
