"""`GET /v1/methods`: the services' catalogues and the gateway's own, as one."""

from collections.abc import Sequence

from fastapi import APIRouter

from softground.messages import Message
from softground.methods import Catalogue, Method
from softground.schema import Notice
from softground_gateway.upstreams import Upstreams


class MethodCatalogue:
    def __init__(self, upstreams: Upstreams, own: Sequence[Method]) -> None:
        self._upstreams = upstreams
        self._own = own
        self.router = APIRouter(tags=["methods"])
        self.router.add_api_route("/v1/methods", self.list_methods)

    async def list_methods(self) -> Catalogue:
        """Source, equation, units and range of validity of every id that an answer can name."""
        answers, down = await self._upstreams.describe_all("/v1/{service}/methods")
        listed = [Method(**entry) for answer in answers.values() for entry in answer["methods"]]
        # Two services may cite one source.
        by_id = {method.id: method for method in [*listed, *self._own]}
        warnings = [
            Notice(
                code="service_down",
                message=Message("The {service} service's methods are missing.", service=name),
            )
            for name in down
        ]
        return Catalogue(methods=list(by_id.values()), warnings=warnings)
