"""The fields of a setting that the page has controls for. The others are for Python and the commands."""

from engine.chain import fields

FIELDS = {name: field for name, field in fields.FIELDS.items() if field.on_page}
OPTIONS = tuple(option for option in fields.OPTIONS if option.on_page)
ELSEWHERE = tuple(name for name in fields.FIELDS if name not in FIELDS)
