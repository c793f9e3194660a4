"""The error for everything that the user can mend."""


class InputError(ValueError):
    """Bad input or a bad option. The message gives the place, the cause and the remedy."""
