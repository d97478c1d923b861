"""Every event, in any order and repeated, against the promises that a pool must keep."""

import contextlib
import itertools
import math
import os
import random
from datetime import timedelta

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from hireflow.errors import Refused
from hireflow.pipeline import stuck
from hireflow.pipeline.sentences import attention
from hireflow.pipeline.verify import verify_pool
from hireflow.pipeline.work import due_jobs
from hireflow.store.tables.pools import history
from tests.support.oracle import COSTS, best_count
from tests.support.pools import Pool, scratch_runtime

# Written out apart from the product's table, so that a wrong edit there shows here.
ONWARD = {
    None: "screened",
    "screened": "accepted shortlisted waitlisted rejected withdrawn",
    "accepted": "offered withdrawn",
    "shortlisted": "tested withdrawn",
    "tested": "offered waitlisted rejected withdrawn",
    "waitlisted": "accepted shortlisted offered rejected withdrawn",
    "offered": "hired declined withdrawn",
}
SEATED = ("accepted", "offered", "hired")
IDS = [f"a-{n}" for n in range(10)]
screens = st.sampled_from([-20, 30, 45, 50, 50, 55, 60, 90])
TESTS = [-70, -15, -5, 0, 5, 20]
ANSWERS = ["offer.accepted", "offer.declined"]
tests = st.sampled_from(TESTS)
picks = st.integers(0, 99)


def value_of(person):
    return person.screen_score + (person.test_score if person.tested else 0)


class Hiring(RuleBasedStateMachine):
    def __init__(self, template):
        super().__init__()
        self.stack = contextlib.ExitStack()
        self.runtime = self.stack.enter_context(scratch_runtime(template))
        self.keys = itertools.count()
        self.delayed, self.sent = [], []
        self.pool = None

    @initialize(
        scores=st.lists(screens, min_size=3, max_size=8),
        costs=st.sampled_from([{}, {}, *COSTS]),
        head_start=st.sampled_from([3, 4, 2, 1, 0]),
        seed=st.integers(0, 999),
        policy=st.fixed_dictionaries(
            {
                "target": st.integers(1, 4),
                "reserve": st.integers(0, 4),
                "approval": st.sampled_from(["auto", "manual"]),
                "early_offers": st.booleans(),
            }
        ),
    )
    def open_pool(self, scores, costs, head_start, seed, policy):
        self.costs, self.seen = costs, 0
        deadlines = {"test_deadline": "7d", "offer_deadline": "9d"}
        self.pool = Pool(
            self.runtime, dict(zip(IDS, scores, strict=False)), **policy, **costs, **deadlines
        )
        self.rng = random.Random(seed)
        for _ in range(head_start):
            self.carry_on()
            self.promises_hold()

    @rule()
    def carry_on(self):
        """Take the round's natural next step, so that runs reach its later stages."""
        view = self.pool.view()
        if view.pool.status == "open":
            self.send(0, "pool.closed")
        elif view.proposed:
            self.pool.approve(view.pool.version)
        elif pending := sorted(self.pool.at("shortlisted")):
            for ref in pending:
                self.send(0, "test.scored", ref, score=self.rng.choice(TESTS))
        elif offered := sorted(self.pool.at("offered")):
            self.send(0, self.rng.choice(ANSWERS), self.rng.choice(offered))
        else:
            self.expand(60)

    @rule(score=screens)
    def expand(self, score):
        """A late applicant and one more seat."""
        ref = next((ref for ref in IDS if ref not in self.pool.people()), IDS[0])
        self.send(0, "applicant.screened", ref, score=score)
        changes = {"target": self.pool.view().policy.terms.target + 1}
        self.send(0, "pool.replanned", by="manager-1", changes=changes)

    def send(self, delay, kind, ref=None, **data):
        self.runtime.clock.advance(seconds=1)
        message = (kind, ref, {"key": str(next(self.keys)), "at": self.runtime.clock(), **data})
        if delay % 5 == 4:
            self.delayed.append(message)
        else:
            self.arrive(message)

    def arrive(self, message):
        kind, ref, data = message
        self.sent.append(message)
        self.pool.post(kind, ref, **data)

    def someone(self, pick, *stages):
        """Mostly someone whom the event fits, so that runs get deep; sometimes anyone."""
        fitting = sorted(self.pool.at(*stages)) if pick < 85 else []
        return (fitting or IDS)[pick % len(fitting or IDS)]

    @rule(ref=st.sampled_from(IDS), score=screens, delay=picks)
    def screen(self, ref, score, delay):
        self.send(delay, "applicant.screened", ref, score=score)

    @rule(pick=picks, score=tests, delay=picks)
    def score(self, pick, score, delay):
        self.send(delay, "test.scored", self.someone(pick, "shortlisted"), score=score)

    @rule(pick=picks, kind=st.sampled_from(ANSWERS), delay=picks)
    def answer(self, pick, kind, delay):
        self.send(delay, kind, self.someone(pick, "offered"))

    @rule(ref=st.sampled_from(IDS), delay=picks)
    def withdraw(self, ref, delay):
        self.send(delay, "applicant.withdrawn", ref)

    @rule(
        ref=st.sampled_from(IDS),
        action=st.sampled_from(["accept", "shortlist", "reject", "reinstate"]),
        delay=picks,
    )
    def override(self, ref, action, delay):
        self.send(delay, "applicant.overridden", ref, action=action, by="manager-1", reason="why")

    @rule(pick=picks, delay=picks)
    def extend(self, pick, delay):
        until = self.runtime.clock() + timedelta(days=10)
        self.send(
            delay, "deadline.extended", self.someone(pick, "shortlisted", "offered"), until=until
        )

    @rule(days=st.sampled_from([10, 3]))
    def wait(self, days):
        self.runtime.clock.advance(days=days)

    @rule(pick=picks, amount=st.integers(0, 5), delay=picks)
    def steer(self, pick, amount, delay):
        if pick < 25:
            self.send(delay, "pool.closed")
        elif pick < 85:
            changes = {"target": amount} if pick % 2 else {"test_cost": amount}
            self.send(delay, "pool.replanned", by="manager-1", changes=changes)
        elif pick < 95:
            self.send(delay, "pool.finished", by="manager-1", force=bool(pick % 2))
        else:
            self.send(delay, "pool.cancelled", by="manager-1")

    @rule(stale=st.sampled_from([0, 0, 0, 1]))
    def approve(self, stale):
        version = self.pool.view().pool.version
        if not stale:
            self.pool.approve(version)
        elif version:
            before = self.pool.people()
            with contextlib.suppress(Refused):
                self.pool.approve(version - 1)
            assert self.pool.people() == before

    @precondition(lambda self: self.delayed)
    @rule(pick=picks)
    def deliver_late(self, pick):
        self.arrive(self.delayed.pop(pick % len(self.delayed)))

    @precondition(lambda self: self.sent)
    @rule(pick=picks)
    def repeat(self, pick):
        before = self.entries()
        self.arrive(self.sent[pick % len(self.sent)])
        self.pool.catch_up()
        assert self.entries() == before

    @rule()
    def retry_stuck(self):
        with self.runtime.database.read() as connection:
            ids = [event.id for event in stuck.list_stuck(connection)]
        stuck.retry(self.runtime, ids)

    def entries(self):
        with self.runtime.database.read() as connection:
            return [
                (row.number, row) for row in connection.execute(history.select().order_by("id"))
            ]

    @invariant()
    def promises_hold(self):
        self.pool.catch_up()
        assert due_jobs(self.runtime) == []
        view, people = self.pool.view(), self.pool.people()
        newly_seated = self.history_explains_every_stage_by_allowed_moves(people)
        self.software_seats_nobody_beyond_what_pays(view, people, newly_seated)
        self.no_seat_is_empty_while_someone_worth_it_waits(view, people)
        for person in people.values():
            assert not person.deadline or person.deadline > self.runtime.clock()
            assert not person.overdue or person.proposal in ("withdrawn", "declined")

    def history_explains_every_stage_by_allowed_moves(self, people):
        """Return whom software has given a seat since the last look."""
        stage, newly_seated, entries = {}, set(), self.entries()
        for index, (number, row) in enumerate(entries):
            if row.kind != "moved":
                continue
            assert row.from_stage == stage.get(number)
            stage[number] = row.to_stage
            if row.actor == "manager-1" and row.ruling_number is None:
                continue
            # With no way on from a rejection, and none from an offer but its answers,
            # this also says that software takes nothing back.
            assert row.to_stage in ONWARD.get(row.from_stage, "").split()
            if row.from_stage == "offered" and row.ruling_number:
                assert row.reason == "offer_lapsed"
            if row.to_stage in SEATED and row.from_stage not in SEATED and index >= self.seen:
                newly_seated.add(number)
        self.seen = len(entries)
        assert stage == {person.number: person.stage for person in people.values()}
        return newly_seated

    def software_seats_nobody_beyond_what_pays(self, view, people, newly_seated):
        """Whatever people did before. With `over_cost = inf`, that means within the target."""
        seated = [person for person in people.values() if person.stage in SEATED]
        values = [value_of(person) for person in seated if person.number in newly_seated]
        terms = view.policy.terms
        if values and terms.over_cost == math.inf:
            assert len(seated) <= terms.target
        elif values and terms.offer_acceptance == 1:
            assert best_count([max(values) + 1e-6], len(seated) - 1, terms.target, **self.costs)

    def no_seat_is_empty_while_someone_worth_it_waits(self, view, people):
        stages = view.stages
        if view.pool.status != "closed" or view.proposed or stages["shortlisted"]:
            return
        assert stages["tested"] == stages["accepted"] == 0
        waiting = [value_of(person) for person in people.values() if person.stage == "waitlisted"]
        # The margin keeps exact ties out of it.
        best = [value - 1e-6 for value in sorted(waiting, reverse=True)]
        target = view.policy.terms.target
        assert best_count(best, stages["offered"], target, stages["hired"], **self.costs) == 0
        # Nor is the pool stuck: it waits for an answer, or it tells a person what to do.
        assert stages["offered"] or {"idle", "late"} & {item.topic for item in attention(view)}

    def teardown(self):
        with self.stack:
            if self.pool:
                assert verify_pool(self.runtime, self.pool.name).differences == []


def test_a_pool_keeps_its_promises_whatever_happens(empty_sqlite):
    runs = int(os.environ.get("STATE_MACHINE_RUNS", 60))
    run_state_machine_as_test(
        lambda: Hiring(empty_sqlite), settings=settings(max_examples=runs, stateful_step_count=20)
    )
