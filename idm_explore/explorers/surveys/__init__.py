"""The tab “Surveys”, and the example to follow in writing another.

To add a headline, put it into the recipe's ``numbers``, and list its label in ``HEADLINES`` of ``topic.py``.
docs/contributing.md says what each file holds, and how to add a slider.
"""
