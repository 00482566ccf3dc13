"""The picture of the network that the Live tab's runs are on."""

from functools import partial

from dashboard.jobs import shared
from dashboard.protocol.encoding import Encoded
from dashboard.protocol.messages import NetworkPicture
from dashboard.views.context import Context
from engine.chain.setting import Setting
from engine.networks.network import Network


def show_network(context: Context, setting: Setting) -> bool:
    """Returns whether the page has the picture, or needs none. No run begins before that."""
    picture, network = None, setting.network
    if network:
        job = context.jobs.share(("picture", network, setting.N), partial(_picture, network, setting.N))
        picture = job.result if job.done else None
        if job.error:
            context.outbox.show(note=job.error)
    is_ready = picture is not None or not network
    context.outbox.show(network=picture)
    context.outbox.flags(laying=not is_ready)
    return is_ready


def _picture(network: Network, N: int) -> shared.Shared[Encoded[NetworkPicture]]:
    def make() -> shared.Shared[Encoded[NetworkPicture]]:
        places, wraps = yield from shared.laid_out(network, N)
        links = network.links(N)
        picture: NetworkPicture = {
            "network": network,
            "names": [str(name)[:80] for name in links.names],
            "places": places.round(2).ravel().tolist(),
            "links": links.pairs.ravel().tolist(),
            "wraps": wraps,
        }
        return Encoded.of(picture)

    return shared.shared(("picture", str(network), N), make)
