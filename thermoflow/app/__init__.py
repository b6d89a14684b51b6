"""The workbench in the browser.

`state` is what a tab remembers, and knows no UI library. `engine` solves and prepares what is shown, in child
processes. `page` draws it. They exchange the plain data of `scene`.
"""
