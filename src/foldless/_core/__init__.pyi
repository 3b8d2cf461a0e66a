from . import demux as demux
from . import folding as folding
from . import io as io
from . import pairs as pairs
from . import rules as rules
from . import search as search
from . import storage as storage
from . import texts as texts
from . import theory as theory

def simd_path() -> str: ...
def available_paths() -> list[str]: ...
