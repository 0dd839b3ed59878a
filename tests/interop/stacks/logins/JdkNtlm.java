import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import javax.security.auth.callback.Callback;
import javax.security.auth.callback.PasswordCallback;
import javax.security.sasl.Sasl;
import javax.security.sasl.SaslException;
import javax.security.sasl.SaslServer;

/** Answers with its first argument each request that the JDK finds to prove the password "secret" by NTLMv2. */
public class JdkNtlm {
  private static final Map<InetSocketAddress, SaslServer> challenged = new HashMap<>();

  public static void main(String[] args) throws IOException {
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 100);
    server.createContext("/", exchange -> {
      exchange.getRequestBody().readAllBytes();
      boolean accepted = logIn(exchange);
      byte[] reply = (accepted ? args[0] : "No").getBytes();
      exchange.sendResponseHeaders(accepted ? 200 : 401, reply.length);
      exchange.getResponseBody().write(reply);
      exchange.close();
    });
    server.start();
    System.out.println("ready on " + server.getAddress().getPort());
  }

  /** Takes one step of the handshake, and tells whether that was the last. */
  private static boolean logIn(HttpExchange exchange) {
    exchange.getResponseHeaders().set("WWW-Authenticate", "NTLM");
    String given = exchange.getRequestHeaders().getFirst("Authorization");
    SaslServer judge = challenged.remove(exchange.getRemoteAddress());
    if (given == null) return false;
    try {
      if (judge == null) {
        Map<String, String> onlyV2 = Map.of("com.sun.security.sasl.ntlm.version", "NTLMv2");
        judge = Sasl.createSaslServer("NTLM", "http", "EXAMPLE", onlyV2, JdkNtlm::givePassword);
      }
      byte[] challenge = judge.evaluateResponse(Base64.getDecoder().decode(given.replace("NTLM ", "")));
      if (judge.isComplete()) return true;
      challenged.put(exchange.getRemoteAddress(), judge);
      exchange.getResponseHeaders().set("WWW-Authenticate", "NTLM " + Base64.getEncoder().encodeToString(challenge));
      return false;
    } catch (SaslException refusal) {
      return false;
    }
  }

  private static void givePassword(Callback[] callbacks) {
    for (Callback each : callbacks) {
      if (each instanceof PasswordCallback password) password.setPassword("secret".toCharArray());
    }
  }
}
