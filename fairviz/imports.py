"""Late imports from several threads."""

import threading

# scikit-learn's modules import each other, so two threads that enter it at different places can
# meet one that is half loaded. A step that imports it late, or POT, holds this lock meanwhile.
ONE_IMPORT_AT_A_TIME = threading.RLock()
