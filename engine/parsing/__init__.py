"""The one reader of what people type and paste, for the page, links, commands and lessons alike."""

from engine.parsing.quantity import Quantity
from engine.parsing.start import Start, read_start
from engine.parsing.text import decode, plain, read_choice, read_flag

__all__ = ["Quantity", "Start", "decode", "plain", "read_choice", "read_flag", "read_start"]
