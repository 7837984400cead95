from .errors import Error, InputError, InputWarning, LimitError
