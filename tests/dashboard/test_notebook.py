"""What a notebook needs of Panel."""

import threading
from types import SimpleNamespace

from panel.io import notebook

from dashboard.component.notebook import _send_one_message_at_a_time


def message(name):
    return SimpleNamespace(header_json=name, metadata_json=name, content_json=name, buffers=[])


def test_the_parts_of_two_threads_messages_are_not_mixed(monkeypatch):
    def send(part):
        parts.append(part)
        if parts == ["cell"]:
            other.start()
            other.join(0.2)

    monkeypatch.setattr(notebook, "send", notebook.send)  # to put it back
    _send_one_message_at_a_time.__wrapped__()
    parts, comm = [], SimpleNamespace(_comm=True, send=send)
    other = threading.Thread(target=notebook.push, args=(None, comm), kwargs={"msg": message("page")})
    notebook.push(None, comm, msg=message("cell"))
    other.join()
    assert parts == ["cell"] * 3 + ["page"] * 3
