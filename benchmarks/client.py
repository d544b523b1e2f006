"""A visitor without a browser: it speaks Streamlit's protocol, and polls as the page would."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect


class Client:
    def __init__(self, socket: ClientConnection, query: str) -> None:
        self.metrics: dict[str, str] = {}
        self._socket, self._query = socket, query
        self._buttons: dict[str, str] = {}  # label: id
        self._poll: tuple[str, float] | None = None  # a fragment and its pause

    async def draw(self, page: str = "", fragment: str = "", press: str = "") -> None:
        """Request one run of the script, or of one fragment of it, and read it to the end."""
        request = BackMsg()
        state = request.rerun_script
        state.query_string, state.page_name, state.fragment_id = self._query, page, fragment
        if press:
            state.widget_states.widgets.add(id=self._buttons[press], trigger_value=True)
        await self._socket.send(request.SerializeToString())
        while self._take(ForwardMsg.FromString(await self._socket.recv())):
            pass

    async def run(self) -> str:
        """Press Run, and return the total cost that the page shows."""
        await self.draw(press="Run")
        while "Total cost" not in self.metrics:
            assert self._poll is not None, "The page shows neither a result nor a run."
            await asyncio.sleep(self._poll[1])
            await self.draw(fragment=self._poll[0])
        return self.metrics["Total cost"]

    def _take(self, message: ForwardMsg) -> bool:
        """Record what a message shows, and return whether the script is still running."""
        kind = message.WhichOneof("type")
        if kind == "auto_rerun":
            self._poll = message.auto_rerun.fragment_id, message.auto_rerun.interval
        elif kind == "delta" and (name := message.delta.new_element.WhichOneof("type")):
            element = getattr(message.delta.new_element, name)
            assert name != "exception", element.message
            if name == "metric":
                self.metrics[element.label] = element.body
            elif name == "button":
                self._buttons[element.label] = element.id
        early = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
        return kind != "script_finished" or early


@asynccontextmanager
async def visit(url: str, query: str = "", page: str = "") -> AsyncIterator[Client]:
    address = f"{url.replace('http', 'ws')}/_stcore/stream"
    async with connect(address, max_size=None, proxy=None, open_timeout=120) as socket:
        client = Client(socket, query)
        await client.draw(page)
        yield client
