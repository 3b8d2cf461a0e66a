from . import demux as demux
from . import distance as distance
from . import duplex as duplex
from . import formats as formats
from . import panels as panels
from . import reads as reads
from . import rules as rules
from . import search as search
from . import sequences as sequences
from . import simulation as simulation
from . import storage as storage
from . import theory as theory
from . import thermo as thermo

def simd_path() -> str: ...
def available_paths() -> list[str]: ...
