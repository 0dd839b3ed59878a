"""Usage: call_with_zeep.py WSDL_URL OPERATION JSON. Calls an operation with zeep and prints the result."""
import json
import sys

import zeep
from zeep.helpers import serialize_object


class LoopbackOnly(zeep.Transport):
    """Fails where the mock has left a location that leads elsewhere."""

    def load(self, url):
        assert url.startswith("http://127.0.0.1:"), url
        return super().load(url)

    def post(self, address, message, headers):
        assert address.startswith("http://127.0.0.1:"), address
        return super().post(address, message, headers)


url, operation, arguments = sys.argv[1:]
client = zeep.Client(url, transport=LoopbackOnly())
print(json.dumps(serialize_object(client.service[operation](**json.loads(arguments))), default=str))
