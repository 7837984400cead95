# The public names. The package reads this list to import each on first use.
from .diagram import Diagram as Diagram
from .errors import Error as Error
from .errors import InputError as InputError
from .errors import InputWarning as InputWarning
from .errors import LimitError as LimitError
from .errors import MemoryLimitError as MemoryLimitError
from .errors import TimeLimitError as TimeLimitError
from .manager import Manager as Manager
from .operators import Operator as Operator
from .operators import closure as closure
from .operators import intersect as intersect
from .operators import maximum as maximum
from .operators import minimum as minimum
from .operators import where as where
from .values import STAR as STAR

__version__: str
