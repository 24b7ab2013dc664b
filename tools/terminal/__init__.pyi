from .admin import (
    dry_run_option as dry_run_option,
    finish as finish,
    open_library as open_library,
    scheduler_option as scheduler_option,
)
from .console import (
    clock as clock,
    complain as complain,
    plain as plain,
    print_json as print_json,
    print_table as print_table,
)
from .options import (
    default_library as default_library,
    json_option as json_option,
    library_option as library_option,
    method_option as method_option,
)
