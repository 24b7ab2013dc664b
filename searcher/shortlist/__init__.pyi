from .effort import EFFORTS as EFFORTS, Breadth as Breadth, Settings as Settings
from .places import (
    Places as Places,
    eligible_rows as eligible_rows,
    everywhere as everywhere,
    filled as filled,
    throughout as throughout,
)
from .votes import Voters as Voters
