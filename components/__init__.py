"""The component types that come with thermoflow. Each folder lists its own in `__all__`."""

from .air import *
from .boundaries import *
from .cabinet import *
from .capillary import *
from .compressors import *
from .exchangers import *
from .expansion import *
from .liquid import *
from .piping import *
