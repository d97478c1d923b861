"""Why an event cannot be applied. No message names the applicant, as messages are stored."""

from hireflow.errors import Refused


class NotYet(Refused):
    """The event has come before its time; it is kept and tried again as the pool moves."""


class Unknown(NotYet):
    """The event names an applicant whom the pool does not have."""


class AfterRuling(Refused):
    """The event must see the decisions that the events before it lead to."""


class Impossible(Refused):
    """The event contradicts what has happened; a person must look at it."""


class Erased(Refused):
    """The event is about someone who has been erased, so it must not be kept."""
