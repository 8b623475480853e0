"""From rows to demand: observations as samples, and rows of parameters or quantiles as laws.

Start at `observations.py` for --data, and at `items.py` for --items. Three rules hold throughout.

1. What the user names is final. A guess may warn, but never refuses or overrules a named column.
2. A message says what was found, what is missing and which option states it. It never supplies a
   value that it cannot know to be right.
3. What a file cannot tell is shown, by checks that work in any language.
"""
