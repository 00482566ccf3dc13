"""The numbered queue and its vocabulary."""

import base64
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.page import template
from dashboard.protocol import actions, channel
from dashboard.protocol.channel import Channel, Packet
from dashboard.protocol.downloads import Downloads
from dashboard.protocol.outbox import Outbox
from engine import InputError


@given(st.lists(st.text(min_size=1, max_size=20), max_size=8), st.randoms(use_true_random=False))
def test_messages_arrive_once_and_in_order_whatever_happens_to_the_packets(messages, random):
    sender, receiver, heard = Channel("a"), Channel("a"), []

    def carry(packets):
        mangled = [packet for packet in packets for _ in range(random.choice([0, 1, 1, 2]))]
        random.shuffle(mangled)
        for packet in mangled:
            heard.extend(receiver.hear(Packet.read(str(packet))))
        if random.random() < 0.5:
            sender.hear(receiver.packet("ack"))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(channel, "PIECE", 7)
        for message in messages:
            carry(sender.send(message))
            carry(sender.unconfirmed() * random.randrange(2))
            assert heard == messages[: len(heard)]
        for packet in sender.unconfirmed():
            heard.extend(receiver.hear(packet))
    sender.hear(receiver.packet("ack"))
    assert (heard, sender.unconfirmed()) == (messages, [])


@pytest.mark.parametrize("raw", [None, b"end a 0 1\n", "", "end a 0\n", "stop a 0 1\n", "end a -1 1\n", {}])
def test_what_is_no_packet_is_not_read(raw):
    assert Packet.read(raw) is None


def test_a_message_past_the_limit_is_refused_before_it_is_whole():
    sender, receiver = Channel("a"), Channel("a")
    with pytest.raises(ValueError, match="more than"):
        list(map(receiver.hear, sender.send("x" * 2 * channel.MAX_MESSAGE)[:-1]))


@pytest.mark.parametrize(
    "changes", [{"do": "vot"}, {"choice": "1"}, {"choice": True}, {"choice": None}, {"choise": 1}, {"do": []}]
)
def test_an_action_must_have_just_its_declared_fields(changes):
    at = {"lesson": "triangle", "step": 2, "round": 1, "version": "v"}
    vote = {"do": "vote", "choice": 1, "at": at}
    assert actions.read(vote) == actions.Vote(1, at)
    with pytest.raises(InputError):
        actions.read(vote | changes)


@pytest.mark.slow
def test_a_misspelt_name_fails_in_python_and_in_a_template(tmp_path):
    """tests/scripts/misspelt.js does the same for the scripts."""
    wrong = ["o.show(scen={})", "o.show(scene={'sed': 1, 'sides': []})", "o.text(outlok='')", "a.Vote.choise"]
    head = "from dashboard.protocol import actions as a, outbox\no = outbox.Outbox()\n"
    (tmp_path / "wrong.py").write_text(head + "\n".join(wrong))
    done = subprocess.run(
        [sys.executable, "-m", "mypy", tmp_path / "wrong.py"], capture_output=True, text=True
    )
    assert all(f"wrong.py:{number}: error" in done.stdout for number in range(3, 7)), done.stdout
    with pytest.raises(ValueError, match="not an action"):
        template.page().environment.from_string("{{ do('rest') }}").render()


@given(st.lists(st.integers(0, 100_000), min_size=1, max_size=3))
def test_files_go_a_part_at_a_time_and_arrive_whole(sizes):
    outbox, files, arrived = Outbox(), [bytes(range(7)) * size for size in sizes], []
    downloads = Downloads(outbox)
    for data in files:
        downloads.add("file", data)
    while part := outbox.take().get("download"):
        arrived += [b""] * part["first"]
        arrived[-1] += base64.b64decode(part["data"])
        assert part["last"] == (arrived[-1] == files[len(arrived) - 1])
        assert outbox.take() == {}
        downloads.next_part(actions.NextPart())
    assert arrived == files
