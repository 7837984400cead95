# The public names. The package reads this list to import each on first use.
from .core.manager import Diagram as Diagram
from .core.manager import Manager as Manager
from .core.operators import Operator as Operator
from .core.operators import closure as closure
from .core.operators import intersect as intersect
from .core.operators import maximum as maximum
from .core.operators import minimum as minimum
from .core.operators import where as where
from .errors import Error as Error
from .errors import InputError as InputError
from .errors import InputWarning as InputWarning
from .errors import LimitError as LimitError
from .errors import MemoryLimitError as MemoryLimitError
from .errors import TimeLimitError as TimeLimitError
from .support.values import STAR as STAR

__version__: str
