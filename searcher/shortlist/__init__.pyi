from .effort import EFFORTS as EFFORTS, Settings as Settings
from .places import Places as Places, everywhere as everywhere
from .votes import shortlist as shortlist
