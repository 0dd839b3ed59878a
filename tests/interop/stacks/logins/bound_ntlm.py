"""HTTPS behind gss-ntlmssp, which is told to expect a login that is bound to a certificate.

Arguments: the reply, the server's key and certificate, the certificate to expect, and the hash of its signature.
"""
import base64
import hashlib
import http.server
import pathlib
import ssl
import sys

import gssapi

reply, key, certificate, expected, hash_name = sys.argv[1:]
end_point = hashlib.new(hash_name, ssl.PEM_cert_to_DER_cert(pathlib.Path(expected).read_text())).digest()
BINDINGS = gssapi.raw.ChannelBindings(application_data=b"tls-server-end-point:" + end_point)
NTLM = gssapi.OID.from_int_seq("1.3.6.1.4.1.311.2.2.10")


class Handler(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    context = None

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        if self.context is None:
            credentials = gssapi.Credentials(usage="accept", mechs=[NTLM])
            self.context = gssapi.SecurityContext(usage="accept", creds=credentials, channel_bindings=BINDINGS)
        try:
            if not self.context.complete:
                token = self.context.step(base64.b64decode(self.headers["Authorization"].split()[1]))
            if self.context.complete:
                self.answer(200, "NTLM", reply)
            else:
                self.answer(401, "NTLM " + base64.b64encode(token).decode(), "")
        except gssapi.exceptions.GSSError as refusal:
            self.answer(401, "NTLM", str(refusal))

    def answer(self, status, challenge, text):
        self.send_response(status)
        self.send_header("WWW-Authenticate", challenge)
        self.send_header("Content-Length", str(len(text)))
        self.end_headers()
        self.wfile.write(text.encode())


server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
tls.load_cert_chain(certificate, key)
server.socket = tls.wrap_socket(server.socket, server_side=True)
print("ready on", server.server_port, flush=True)
server.serve_forever()
