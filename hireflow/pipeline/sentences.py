"""Plans, proposals and history in a recruiter's words, shared by commands and the page."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hireflow.pipeline.rules.decide import OfferLine
from hireflow.pipeline.rules.outlook import Advice
from hireflow.pipeline.rules.person import Kind
from hireflow.pipeline.rules.planning import Alternative, PoolPlan
from hireflow.pipeline.rules.policy import Policy
from hireflow.pipeline.rules.stages import PHRASES, Stage, Status

if TYPE_CHECKING:  # `hireflow plan` uses this module, and must not load the database code
    from hireflow.pipeline.views import HistoryView, PoolView

_VERBS = {
    Stage.OFFERED: "offer",
    Stage.ACCEPTED: "accept",
    Stage.SHORTLISTED: "test",
    Stage.WAITLISTED: "waitlist",
    Stage.REJECTED: "reject",
    Stage.WITHDRAWN: "mark as no-show",
    Stage.DECLINED: "mark as lapsed",
}


@dataclass(frozen=True)
class Attention:
    """Something that waits for a person."""

    topic: str  # a stable word, by which a door picks its own hint or link
    text: str


def money(amount: float) -> str:
    """Round to what a reader can use; policies may count in thousands or in grade points."""
    size = abs(amount)
    digits = 0 if size >= 100 or size < 5e-7 else max(2, 1 - math.floor(math.log10(size)))
    text = f"{amount:,.{digits}f}"
    text = text.rstrip("0").rstrip(".") if digits else text
    return "0" if text == "-0" else text


def score(value: float) -> str:
    return f"{value:.10g}"


def chance(probability: float) -> str:
    """Never round a possibility to a certainty."""
    if 0 < probability < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= probability < 1 else f"{probability:.0%}"


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def moves_phrase(moves: Mapping[Stage, int]) -> str:
    """Say "offer 3, test 56, reject 141"."""
    return ", ".join(
        f"{verb} {moves[stage]:,}" for stage, verb in _VERBS.items() if moves.get(stage)
    )


def recommendation(plan: PoolPlan, policy: Policy) -> str:
    now = "offer" if policy.early_offers else "accept"
    waiting = min(policy.reserve, plan.passed_over)
    parts = [
        (plan.accept_now, f"{now} {plan.accept_now:,} now"),
        (plan.test_now, f"test the {'next' if plan.accept_now else 'top'} {plan.test_now:,}"),
        (waiting, f"waitlist {waiting:,}"),
        (plan.passed_over - waiting, f"reject {plan.passed_over - waiting:,}"),
    ]
    if plan.midway:
        # Midway, the waitlist is shared with the tested, so only the next step is certain.
        step = ", ".join(text for count, text in parts[:2] if count)
        return f"From here, {step or 'accept or test nobody more'}."
    sentence = ", ".join(text for count, text in parts if count)
    return f"{sentence[0].upper()}{sentence[1:]}." if sentence else "There is nobody to decide on."


def plan_sentences(plan: PoolPlan, policy: Policy) -> list[str]:
    lines = [recommendation(plan, policy)]
    if plan.accept_now or plan.test_now or plan.value:
        lines.append(f"Expected value: {money(plan.value)}, after {counted(plan.z, 'test')}.")
        no_tests = "Testing nobody more" if plan.midway else "Screen-only"
        all_tests = "Testing every further hire" if plan.midway else "Testing every hire"
        lines.append(comparison(no_tests, plan.screen_to_hire, plan))
        lines.append(comparison(all_tests, plan.test_to_hire, plan))
    cutoffs = [
        f"{word} as far as a screen score of {score(cutoff)}"
        for word, cutoff in (("accept", plan.accept_cutoff), ("test", plan.test_cutoff))
        if cutoff is not None
    ]
    if cutoffs:
        lines.append(f"Cutoffs: {'; '.join(cutoffs)}.")
    if plan.split_by_lottery:
        lines.append(_lottery(plan.split_by_lottery, "a cutoff"))
    if plan.shortfall:
        scarce = "tests allowed" if plan.passed_over else "applicants"
        lines.append(f"Too few {scarce}: {counted(plan.shortfall, 'seat')} will stay empty.")
    return lines


def comparison(label: str, other: Alternative, plan: PoolPlan) -> str:
    if other.shortfall > plan.shortfall:
        return f"{label} would leave {counted(other.shortfall - plan.shortfall, 'seat')} empty."
    gap = plan.value - other.value
    if math.isclose(plan.value, other.value, rel_tol=1e-9):
        worth = "the same"
    else:
        worth = f"{money(abs(gap))} {'less' if gap > 0 else 'more'}"
    return f"{label} would be worth {worth}, with {counted(other.z, 'test')}."


def line_sentences(line: OfferLine) -> list[str]:
    lines = []
    if line.pending:
        open_cases = (
            f"; {line.undecided:,} of those scored depend on them" if line.undecided else ""
        )
        lines.append(
            f"{counted(line.pending, 'test score is', 'test scores are')} to come{open_cases}."
        )
    if line.split_by_lottery:
        lines.append(_lottery(line.split_by_lottery, "the offer cutoff"))
    return lines


def _lottery(count: int, where: str) -> str:
    return f"{count:,} applicants with equal scores at {where} were split by lottery."


def advice_sentence(advice: Advice) -> str:
    steps = [f"accepting {advice.accept:,} more"] if advice.accept else []
    steps += [f"testing {advice.test:,} more"] if advice.test else []
    gain = f"add {money(advice.gain)}" if math.isfinite(advice.gain) else "fill an empty seat"
    how = " and ".join(steps)
    return f"Planning again would {gain}, by {how} of those waiting, if the model rates them right."


def attention(view: "PoolView") -> list[Attention]:
    pool, stages = view.pool, view.stages
    late = 0 if pool.planning or pool.status is Status.OPEN else stages[Stage.SCREENED]
    busy = sum(stages[s] for s in (Stage.ACCEPTED, Stage.SHORTLISTED, Stage.TESTED, Stage.OFFERED))
    idle = pool.status is Status.CLOSED and not (busy or view.proposed or pool.planning)
    settled = idle and pool.revision == pool.decided_revision
    items = [
        ("parked", view.parked, "Work on this pool has stopped after repeated failures."),
        ("proposals", view.proposed, f"Waiting for approval: {moves_phrase(view.proposed)}."),
        (
            "flags",
            view.flagged,
            f"{counted(view.flagged, 'decision is', 'decisions are')} flagged for review.",
        ),
        (
            "late",
            late,
            f"{counted(late, 'late applicant is', 'late applicants are')} in no plan yet.",
        ),
        (
            "unscored",
            view.unscored,
            f"{counted(view.unscored, 'applicant')} with no screen score, left undecided.",
        ),
        (
            "events",
            view.stuck_events,
            f"{counted(view.stuck_events, 'event')} could not be applied yet.",
        ),
        (
            "deliveries",
            view.parked_deliveries,
            f"{counted(view.parked_deliveries, 'delivery', 'deliveries')} failed.",
        ),
        ("idle", settled, "No test or offer is open, but people still wait: plan again or finish."),
    ]
    return [Attention(topic, text) for topic, present, text in items if present]


def cost_phrase(cost: float) -> str:
    if cost < 0 and money(cost) != "0":
        return f"adds {money(-cost)} to the expected value"
    return f"costs {money(cost)} in expected value"


def describe(entry: "HistoryView") -> str:
    """Say what one history entry records."""
    amount = "" if entry.amount is None else score(entry.amount)
    previous = "" if entry.previous is None else score(entry.previous)
    match entry.kind:
        case Kind.MOVED:
            text = f"{entry.to_stage}: {PHRASES[entry.reason or '']}"
            text += f" of {amount}" if amount else ""
        case Kind.SCREEN_CORRECTED:
            text = f"screen score corrected from {previous} to {amount}"
        case Kind.TEST_CORRECTED:
            text = f"test score corrected from {previous} to {amount}"
        case Kind.TEST_SCORED:
            text = f"test score {amount}"
        case Kind.OLDER_SCORE_IGNORED:
            text = f"an older score of {amount} arrived and was not used"
        case Kind.OUTCOME_RECORDED:
            text = f"outcome {amount}"
        case Kind.OVERRIDE_COSTED:
            text = f"the override {cost_phrase(entry.amount or 0)}"
        case _:
            text = entry.kind.replace("_", " ")
    return f"{text} ({entry.note})" if entry.note else text
