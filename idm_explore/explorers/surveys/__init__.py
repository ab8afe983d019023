"""The tab “Surveys”, and the example to follow in writing another.

- ``recipe.py`` works out the headline numbers with the public library. The page shows it as the snippet.
- ``compute.py`` declares the settings, calls the recipe, and adds what the panels and the sentence need.
- ``panels.py`` turns that result into marks.
- ``topic.py`` has the words.

To add a slider, declare it in ``OWN_PARAMETERS`` of ``compute.py``, and read ``settings["its_name"]`` in ``recipe.py``.
To add a headline, put it into the recipe's ``numbers``, and list its label in ``HEADLINES`` of ``topic.py``.
"""
