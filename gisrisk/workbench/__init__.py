"""The workbench: a web page on this machine, with the API behind it.

The page holds what the user has drawn and changed, and sends all of that with each request. So the server has no
state that a failed or cancelled request could spoil, and undo is only an earlier request.
"""
