"""The live book's side in Python. It runs in the page's worker, with SymPy, mpmath, lark and z3 alone.

The page sends a request as JSON, and draws the reply. `session.Session` has the requests.
"""
