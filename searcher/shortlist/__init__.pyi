from .effort import (
    BRIEFEST as BRIEFEST,
    EFFORTS as EFFORTS,
    Breadth as Breadth,
    Settings as Settings,
)
from .places import (
    Places as Places,
    everywhere as everywhere,
    filled as filled,
    throughout as throughout,
)
from .votes import Voters as Voters
from .windows import ONSET_GAP as ONSET_GAP
