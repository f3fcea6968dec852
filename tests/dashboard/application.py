"""The application inside the test process, which can hold only one."""

from functools import cache

from dashboard.application import create_app

application = cache(create_app)
