"""A bad network between a browser and a server, on loopback."""

import asyncio
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from tests.support import free_port


@dataclass
class Link:
    """One connection. While a direction is `stalled`, its bytes vanish and nobody is told."""

    writers: tuple
    stalled: set = field(default_factory=set)
    is_socket: bool = False
    closed_by_server: bool = False


class Proxy:
    """`delay` is in seconds each way, and `rate` in bytes a second towards the browser."""

    def __init__(self, to, port=None):
        self._to, self.port = to, port or free_port()
        self.delay, self.rate, self.refusing = 0, None, False
        self.links = []
        self._loop = asyncio.new_event_loop()

    @property
    def url(self):
        return f"http://localhost:{self.port}/dashboard"

    @property
    def sockets(self):
        return [link for link in self.links if link.is_socket]

    def __enter__(self):
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        listening = asyncio.start_server(self._relay, "127.0.0.1", self.port)
        self._server = asyncio.run_coroutine_threadsafe(listening, self._loop).result()
        return self

    def __exit__(self, *error):
        asyncio.run_coroutine_threadsafe(self._stop(), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def stall(self, *directions):
        """For good, "up" or "down" or both, on the sockets that are open now."""
        for link in self.sockets:
            link.stalled |= set(directions)

    @contextmanager
    def outage(self, *directions):
        """Stalls the open sockets and refuses new ones until the block ends, however long that takes."""
        self.refusing = True
        self.stall(*directions)
        yield
        self.cut()
        self.refusing = False

    def cut(self):
        for writer in (writer for link in self.links for writer in link.writers):
            self._loop.call_soon_threadsafe(writer.transport.abort)

    async def _stop(self):
        self._server.close()
        self.cut()
        for task in (tasks := asyncio.all_tasks() - {asyncio.current_task()}):
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

    async def _relay(self, reader, writer):
        with suppress(OSError, asyncio.CancelledError):
            if not self.refusing:
                far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self._to)
                self.links.append(link := Link((writer, far_writer)))
                await asyncio.gather(
                    self._pipe(link, "up", reader, far_writer), self._pipe(link, "down", far_reader, writer)
                )
        writer.close()

    async def _pipe(self, link, direction, reader, writer):
        with suppress(OSError):
            while data := await reader.read(2**12 if self.rate else 2**16):
                link.is_socket |= data.startswith(b"HTTP/1.1 101")
                if direction == "down" and self.rate:
                    await asyncio.sleep(len(data) / self.rate)
                if direction not in link.stalled:
                    self._after_the_delay(writer.write, data)
        link.closed_by_server |= direction == "down"
        if direction not in link.stalled:
            self._after_the_delay(writer.close)

    def _after_the_delay(self, function, *arguments):
        self._loop.call_later(self.delay, function, *arguments) if self.delay else function(*arguments)
