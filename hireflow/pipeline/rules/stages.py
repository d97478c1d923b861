"""The stages, the moves allowed between them, and the reasons for a move."""

from enum import StrEnum


class Stage(StrEnum):
    SCREENED = "screened"
    ACCEPTED = "accepted"
    SHORTLISTED = "shortlisted"
    TESTED = "tested"
    WAITLISTED = "waitlisted"
    OFFERED = "offered"
    HIRED = "hired"
    DECLINED = "declined"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"


class Status(StrEnum):
    """Where a whole pool stands."""

    OPEN = "open"
    CLOSED = "closed"
    FINISHED = "finished"
    CANCELLED = "cancelled"


class Action(StrEnum):
    """What a named person can overrule the plan with."""

    ACCEPT = "accept"
    SHORTLIST = "shortlist"
    REJECT = "reject"
    REINSTATE = "reinstate"


class Reason(StrEnum):
    """Why someone moved. Stored in the history and sent with deliveries."""

    APPLIED = "applied"
    ABOVE_ACCEPT_CUTOFF = "above_accept_cutoff"
    WORTH_TESTING = "worth_testing"
    BELOW_TEST_CUTOFF = "below_test_cutoff"
    SCORE_ARRIVED = "score_arrived"
    OFFER_RELEASED = "offer_released"
    ABOVE_OFFER_CUTOFF = "above_offer_cutoff"
    BELOW_OFFER_CUTOFF = "below_offer_cutoff"
    BEST_REMAINING = "best_remaining"
    OUTRANKED_ON_WAITLIST = "outranked_on_waitlist"
    OFFER_ANSWERED = "offer_answered"
    WITHDREW = "withdrew"
    MISSED_TEST = "missed_test"
    OFFER_LAPSED = "offer_lapsed"
    OVERRIDDEN = "overridden"
    POOL_FINISHED = "pool_finished"
    POOL_CANCELLED = "pool_cancelled"


# Each phrase holds nobody's data, so it can go into a note or a letter.
PHRASES: dict[str, str] = {
    Reason.APPLIED: "entered the pool with a screen score",
    Reason.ABOVE_ACCEPT_CUTOFF: "screen score high enough to accept without a test",
    Reason.WORTH_TESTING: "screen score in the range where a test pays",
    Reason.BELOW_TEST_CUTOFF: "screen score below the cutoff to go further",
    Reason.SCORE_ARRIVED: "test score received",
    Reason.OFFER_RELEASED: "accepted, so the offer goes out",
    Reason.ABOVE_OFFER_CUTOFF: "screen and test scores together reach the cutoff for an offer",
    Reason.BELOW_OFFER_CUTOFF: "screen and test scores together miss the cutoff for an offer",
    Reason.BEST_REMAINING: "best remaining applicant for a free seat",
    Reason.OUTRANKED_ON_WAITLIST: "stronger applicants fill the waitlist",
    Reason.OFFER_ANSWERED: "answered the offer",
    Reason.WITHDREW: "withdrew",
    Reason.MISSED_TEST: "no test score by the deadline",
    Reason.OFFER_LAPSED: "no answer to the offer by the deadline",
    Reason.OVERRIDDEN: "decided by a person",
    Reason.POOL_FINISHED: "the hiring round finished",
    Reason.POOL_CANCELLED: "the hiring round was cancelled",
}

_S = Stage

# Every move that a plan, a deadline or the applicant can cause.
MOVES: dict[Stage, tuple[Stage, ...]] = {
    _S.SCREENED: (_S.ACCEPTED, _S.SHORTLISTED, _S.WAITLISTED, _S.REJECTED, _S.WITHDRAWN),
    _S.ACCEPTED: (_S.OFFERED, _S.WITHDRAWN),
    _S.SHORTLISTED: (_S.TESTED, _S.WITHDRAWN),
    _S.TESTED: (_S.OFFERED, _S.WAITLISTED, _S.REJECTED, _S.WITHDRAWN),
    _S.WAITLISTED: (_S.ACCEPTED, _S.SHORTLISTED, _S.OFFERED, _S.REJECTED, _S.WITHDRAWN),
    _S.OFFERED: (_S.HIRED, _S.DECLINED, _S.WITHDRAWN),
    _S.HIRED: (),
    _S.DECLINED: (),
    _S.REJECTED: (),
    _S.WITHDRAWN: (),
}

OPEN = frozenset(stage for stage, onward in MOVES.items() if onward)
SEATED = frozenset({_S.ACCEPTED, _S.OFFERED, _S.HIRED})
GONE = frozenset(Stage) - OPEN - SEATED

# The further moves that only a named person can make: the new stage, and from which stages.
OVERRIDES: dict[Action, tuple[Stage, frozenset[Stage]]] = {
    Action.ACCEPT: (_S.ACCEPTED, frozenset(Stage) - SEATED),
    Action.SHORTLIST: (_S.SHORTLISTED, frozenset(Stage) - {_S.SHORTLISTED}),
    Action.REJECT: (_S.REJECTED, frozenset(Stage) - {_S.REJECTED}),
    Action.REINSTATE: (_S.WAITLISTED, GONE),
}


def allowed(before: Stage, after: Stage, *, by_person: bool = False) -> bool:
    if after in MOVES[before]:
        return True
    return by_person and any(after == to and before in start for to, start in OVERRIDES.values())


def diagram() -> str:
    """Draw `MOVES` in Mermaid, for the docs."""
    arrows = [f"    {before} --> {after}" for before in MOVES for after in MOVES[before]]
    return "\n".join(["stateDiagram-v2", f"    [*] --> {Stage.SCREENED}", *arrows])
