"""One end of a numbered queue, in which each message arrives once and in order.

The packets may be lost, repeated or swapped on their way, and one connection may replace another. A message
is cut into numbered pieces, so that a long one on a slow network is not taken for silence. Each packet says
how many pieces its sender has heard, and a piece is kept until it is confirmed in that way.
assets/page/js/connection/channel.js is the other end.
"""

from collections import deque
from typing import Literal, NamedTuple, cast, get_args

Kind = Literal[
    "part",  # a piece of a message
    "end",  # its last piece
    "ack",  # only says what was heard, and that its sender is alive
    # From the page:
    "open",  # a new visitor; the text has the visitor that a reload has replaced, and any teacher's keys
    "resume",  # asks for a welcome, and for all that it has not heard
    "leave",
    # From Python:
    "welcome",  # the text is the version
    "unknown",  # there is no such visitor any more, so the page must open a new one
    "refused",  # the text says why
]
PIECE = 2**16  # characters, which take a second at 0.5 Mbit/s
MAX_MESSAGE = 9 * 10**6  # characters: the largest upload, with room to spare


class Packet(NamedTuple):
    kind: Kind
    visitor: str
    heard: int = 0
    number: int = 0
    text: str = ""

    def __str__(self) -> str:
        return f"{self.kind} {self.visitor} {self.heard} {self.number}\n{self.text}"

    @classmethod
    def read(cls, raw: object) -> "Packet | None":
        """None for anything else."""
        header, _, text = raw.partition("\n") if isinstance(raw, str) else ("", "", "")
        match header.split(" ") if len(header) < 100 and len(text) <= PIECE else ():
            case kind, visitor, heard, number if (
                kind in get_args(Kind) and heard.isdecimal() & number.isdecimal()
            ):
                return cls(cast(Kind, kind), visitor, int(heard), int(number), text)
        return None


class Channel:
    def __init__(self, visitor: str) -> None:
        self._visitor = visitor
        self._sent = self._heard = 0
        self._unconfirmed: deque[Packet] = deque()
        self._early: dict[int, Packet] = {}  # pieces that have overtaken another
        self._parts: list[str] = []

    @property
    def has_gap(self) -> bool:
        return bool(self._early)

    def packet(self, kind: Kind, text: str = "") -> Packet:
        """One that has no number, and is not sent again."""
        return Packet(kind, self._visitor, self._heard, 0, text)

    def send(self, message: str) -> list[Packet]:
        """The packets that carry it."""
        packets = []
        for at in range(0, len(message), PIECE):
            self._sent += 1
            kind: Kind = "part" if at + PIECE < len(message) else "end"
            packets.append(Packet(kind, self._visitor, self._heard, self._sent, message[at : at + PIECE]))
        self._unconfirmed += packets
        return packets

    def unconfirmed(self) -> list[Packet]:
        return list(self._unconfirmed)

    def hear(self, packet: Packet) -> list[str]:
        """The messages that this packet completes."""
        while self._unconfirmed and self._unconfirmed[0].number <= packet.heard:
            self._unconfirmed.popleft()
        if 0 < packet.number - self._heard <= MAX_MESSAGE // PIECE:
            self._early[packet.number] = packet
        messages = []
        while piece := self._early.pop(self._heard + 1, None):
            self._heard += 1
            self._parts.append(piece.text)
            if len(self._parts) * PIECE > MAX_MESSAGE:
                raise ValueError(f"A message has more than {MAX_MESSAGE:,} characters")
            if piece.kind == "end":
                messages.append("".join(self._parts))
                self._parts.clear()
        return messages
