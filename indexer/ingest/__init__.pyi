from .commit import Intake as Intake
from .csv_sheet import read_sheet as read_sheet
from .name import apply_sheet as apply_sheet
from .pipeline import carry_out as carry_out, preview as preview, store_pieces as store_pieces
from .plan import (
    Plan as Plan,
    plan_add as plan_add,
    plan_attach as plan_attach,
    plan_reextract as plan_reextract,
)
from .removal import remove as remove
from .walk import find_files as find_files
