"""The first-stage decisions for a list of scores, as a pool would make them."""

from collections.abc import Sequence
from dataclasses import dataclass

from hireflow.pipeline.rules.decide import decide
from hireflow.pipeline.rules.lottery import ticket
from hireflow.pipeline.rules.person import Person
from hireflow.pipeline.rules.planning import PoolPlan
from hireflow.pipeline.rules.policy import Policy
from hireflow.pipeline.rules.situation import Situation, rank
from hireflow.pipeline.rules.stages import Stage


@dataclass(frozen=True)
class Preview:
    plan: PoolPlan
    seed: int
    order: list[int]  # positions in the input, best first; the next two lists follow it
    stages: list[Stage]
    values: list[float]


def preview(policy: Policy, ids: Sequence[str], scores: Sequence[float]) -> Preview:
    seed = policy.terms.seed or 0
    people = [
        Person(position, ticket(seed, ref), score)
        for position, (ref, score) in enumerate(zip(ids, scores, strict=True))
    ]
    situation = Situation(policy, people).scaled()
    ruling = decide(situation)
    assert ruling.plan is not None
    # No offer goes out from a preview.
    stage_of: dict[int, Stage] = {
        move.number: Stage.ACCEPTED if move.stage is Stage.OFFERED else move.stage
        for move in ruling.moves
    }
    ranking = rank(situation.policy.model, people)
    order = [person.number for person in ranking.people]
    stages = [stage_of[position] for position in order]
    return Preview(ruling.plan, seed, order, stages, ranking.values.tolist())
