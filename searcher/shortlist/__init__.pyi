from .effort import EFFORTS as EFFORTS, Settings as Settings
from .places import (
    Places as Places,
    eligible_rows as eligible_rows,
    everywhere as everywhere,
    filled as filled,
)
from .votes import Voters as Voters
