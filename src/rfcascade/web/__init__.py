"""The live page: a server for this machine alone, and in `static/` the page that it serves.

The page holds the list of edits and sends it whole with each request, so no answer depends on an earlier one. It draws
what comes back and does no RF arithmetic. The routes are private to the page.
"""
