"""The page, in NiceGUI. Users' text goes into labels or through `markup`, and never into a string of props."""
