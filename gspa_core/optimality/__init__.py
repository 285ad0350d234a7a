"""The cones and optimality conditions of the paper's Sections 2 and 3, for any x."""

from gspa_core.optimality.certificate import Certificate, Condition
from gspa_core.optimality.cones import Cone, normal_cone, tangent_cone
from gspa_core.optimality.least_squares import certify
from gspa_core.optimality.regularity import Regularity, mutual_coherence, s_regularity
from gspa_core.optimality.smooth import certify_smooth
from gspa_core.optimality.stationary import StationaryPoint, stationary_points

__all__ = [
    "Certificate",
    "Condition",
    "Cone",
    "Regularity",
    "StationaryPoint",
    "certify",
    "certify_smooth",
    "mutual_coherence",
    "normal_cone",
    "s_regularity",
    "stationary_points",
    "tangent_cone",
]
