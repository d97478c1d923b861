"""The review page, and the same view as a file."""

from fastapi import APIRouter

from hireflow.web.review import actions, pages, signin

router = APIRouter(include_in_schema=False)
for _module in (signin, pages, actions):
    router.include_router(_module.router)
