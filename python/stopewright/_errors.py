class InputError(ValueError):
    """The job, the model or a drawing is at fault. The message says where, and what to do."""

    __module__ = "stopewright"


class InputWarning(UserWarning):
    """Something in the input that the planner should know, but that did not stop the work."""

    __module__ = "stopewright"
