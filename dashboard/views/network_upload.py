"""Reads a network that a visitor uploads, and asks the page for any that the server has lost."""

import base64
import binascii
import io
import zlib
from functools import partial

from dashboard import networks
from dashboard.jobs.pool import SOON, Work
from dashboard.own_networks import Own
from dashboard.pins import pins_as_text
from dashboard.protocol import actions
from dashboard.protocol.messages import NetworkRead
from dashboard.state import read_pins
from dashboard.views.context import Context
from engine.networks.links import in_one_piece
from engine.networks.network import own_name
from engine.networks.sources import from_text, text_in
from engine.util.errors import InputError, LimitError

NOT_IN_A_LINK = "A link cannot carry an uploaded network. Choose its file under “Who can hear whom”."
PASTED = "pasted.csv"  # what the page calls links that came with no file
_MOST_WAITING = 6


class NetworkUpload:
    """While a network is `missing`, nothing can be shown of the settings."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._waiting: list[actions.UploadNetwork] = []
        self.missing: list[str] = []
        context.on(actions.UploadNetwork, self._upload)
        context.on(actions.ForgetNetwork, self._forget)

    def refresh(self) -> bool:
        context = self._context
        answers: list[NetworkRead] = []
        while self._waiting and self._read(self._waiting[0], answers):
            del self._waiting[0]
        if answers:
            context.outbox.tell(network_read=answers)
        name, pins = context.values["network"], read_pins(context.values["pins"])
        named = [name, *(pin.setting.network or "" for pin in pins)]
        self.missing = [str(each) for each in dict.fromkeys(named) if context.networks.lacks(each)]
        context.outbox.show(missing_networks=self.missing)
        if own := context.networks.by_name.get(name):
            subject = "Your network" if own.file in ("", PASTED) else own.file
            context.outbox.text(own_network=f"{subject} has {own.links.in_words()}.")
        return False

    def _upload(self, action: actions.UploadNetwork) -> None:
        if len(self._waiting) >= _MOST_WAITING:
            raise InputError("Wait for the networks that are being read.")
        self._waiting.append(action)

    def _read(self, action: actions.UploadNetwork, answers: list[NetworkRead]) -> bool:
        """Returns whether that is done."""
        context = self._context
        if not (job := context.jobs.ask(action, partial(_network_in, action), SOON)).done:
            return False
        name = ""
        if not job.error:
            name, own = job.result
            context.networks.add(name, own)
        if not action.again:
            answers.append({"name": name, "problem": job.error or ""})
            if name:
                context.change(network=name, eta=None)
        elif job.error:
            for missing in self.missing:
                self._forget(actions.ForgetNetwork(missing))
        return True

    def _forget(self, action: actions.ForgetNetwork) -> None:
        context = self._context
        if not context.networks.lacks(action.name):
            return
        pins = [pin for pin in read_pins(context.values["pins"]) if pin.setting.network != action.name]
        context.change(pins=pins_as_text(pins))
        if context.values["network"] == action.name:
            context.change(network="")
        context.outbox.note([NOT_IN_A_LINK])


def _network_in(action: actions.UploadNetwork) -> Work:
    yield 0.0
    file = " ".join(action.file.split())[:80]
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(action.deflated), networks.MOST_BYTES + 1)
        try:
            text = text_in(io.BufferedReader(io.BytesIO(data)), networks.MOST_BYTES)
        except LimitError as error:
            raise LimitError(f"{error} {networks.USE_THE_COMMAND}") from None
        links = from_text(text)
        yield 0.5
        if not action.largest_piece:
            networks.require_room(links.N, len(links.pairs))
        links = in_one_piece(links, action.largest_piece, "tick the box below")
        networks.require_room(links.N, len(links.pairs))
    except InputError as error:
        raise InputError(str(error) if file == PASTED else f"{file}: {error}") from None
    except (binascii.Error, zlib.error):
        raise InputError(f"{file} did not arrive whole: try again.") from None
    return own_name(links), Own(links, file, action.largest_piece)
