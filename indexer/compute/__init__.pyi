from .cluster import ClusterWorkers as ClusterWorkers
from .jit import kernel as kernel
from .processes import LocalWorkers as LocalWorkers, WorkerDiedError as WorkerDiedError
from .progress import Progress as Progress, silent as silent
from .stopwatch import Stopwatch as Stopwatch
from .threads import THREADS as THREADS, searching as searching, spread as spread
