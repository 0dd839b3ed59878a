import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.File;
import java.io.FileInputStream;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import javax.crypto.spec.SecretKeySpec;
import javax.security.auth.callback.CallbackHandler;
import javax.xml.crypto.dsig.XMLSignatureFactory;
import javax.xml.crypto.dsig.dom.DOMValidateContext;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.apache.ws.security.*;
import org.apache.ws.security.components.crypto.Merlin;
import org.apache.ws.security.message.*;
import org.apache.ws.security.transform.STRTransform;
import org.w3c.dom.*;

/**
 * WSS4J, with the key in server.p12, trusting the certificates that its arguments name. A POST to /check gives the names
 * of what is signed, or the refusal. One to /sign/REFERENCE/HASH/SECONDS gives the envelope signed, with a Timestamp that
 * lasts so long. REFERENCE is one of WSS4J's numbers for a key identifier. With /token at the end, it also signs its
 * certificate through the STR-Transform. One to /hmac says whether the signature is by PROOF_KEY. One to /open gives
 * the names of what is encrypted, those of what is signed, and the decrypted envelope, each on a line. One to /secure
 * gives the envelope as Securer has it, with the first trusted certificate as the recipient. /lax and /open/lax
 * go without the rules of the Basic Security Profile.
 */
public class Judge {
  private static final String PASSWORD = "secret";
  private static final String PROOF_KEY = "a proof key of thirty-two bytes.";
  private static final Merlin keys = new Merlin();
  private static String recipient;

  public static void main(String[] trusted) throws Exception {
    WSSConfig.init();
    KeyStore store = KeyStore.getInstance(new File("server.p12"), PASSWORD.toCharArray());
    for (String file : trusted) {
      store.setCertificateEntry(file, CertificateFactory.getInstance("X.509").generateCertificate(new FileInputStream(file)));
    }
    keys.setKeyStore(store);
    if (trusted.length > 0) recipient = trusted[0];
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext("/", exchange -> {
      exchange.sendResponseHeaders(200, 0);
      try {
        answer(exchange, parse(exchange.getRequestBody()));
      } catch (Exception refusal) {
        exchange.getResponseBody().write(("refused: " + refusal).getBytes());
      }
      exchange.close();
    });
    server.start();
    System.out.println("ready on " + server.getAddress().getPort());
  }

  private static Document parse(InputStream xml) throws Exception {
    return DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder().parse(xml);
  }

  private static void answer(HttpExchange exchange, Document envelope) throws Exception {
    String[] steps = exchange.getRequestURI().getPath().split("/");
    if (steps[1].equals("check") || steps[1].equals("lax")) {
      List<WSSecurityEngineResult> results = process(envelope, steps[1].equals("check"));
      exchange.getResponseBody().write(namesOf(results, WSConstants.SIGN).getBytes());
      return;
    }
    if (steps[1].equals("hmac")) {
      exchange.getResponseBody().write(String.valueOf(holdsByProofKey(envelope)).getBytes());
      return;
    }
    if (steps[1].equals("open")) {
      List<WSSecurityEngineResult> results = process(envelope, steps.length < 3);
      String names = namesOf(results, WSConstants.ENCR) + "\n" + namesOf(results, WSConstants.SIGN) + "\n";
      exchange.getResponseBody().write(names.getBytes());
    } else if (steps[1].equals("secure")) {
      new Securer(envelope, exchange.getRequestURI().getQuery(), keys, recipient).run();
    } else {
      sign(envelope, Integer.parseInt(steps[2]), steps[3], Integer.parseInt(steps[4]), steps.length > 5);
    }
    TransformerFactory.newDefaultInstance().newTransformer()
      .transform(new DOMSource(envelope), new StreamResult(exchange.getResponseBody()));
  }

  private static List<WSSecurityEngineResult> process(Document envelope, boolean isStrict) throws Exception {
    WSSecurityEngine engine = new WSSecurityEngine();
    engine.getWssConfig().setWsiBSPCompliant(isStrict);
    CallbackHandler password = callbacks -> ((WSPasswordCallback) callbacks[0]).setPassword(PASSWORD);
    return engine.processSecurityHeader(envelope, null, password, keys);
  }

  private static String namesOf(List<WSSecurityEngineResult> results, int action) {
    TreeSet<String> names = new TreeSet<>();
    for (WSSecurityEngineResult result : results) {
      if (!result.get(WSSecurityEngineResult.TAG_ACTION).equals(action)) continue;
      List<?> references = (List<?>) result.getOrDefault(WSSecurityEngineResult.TAG_DATA_REF_URIS, List.of());
      for (Object reference : references) names.add(((WSDataRef) reference).getName().getLocalPart());
    }
    return String.join(" ", names);
  }

  /** Debian's WSS4J has no OpenSAML and so no keys from assertions. This uses its STR-Transform with a known key. */
  private static boolean holdsByProofKey(Document envelope) throws Exception {
    Node signature = envelope.getElementsByTagNameNS(WSConstants.SIG_NS, "Signature").item(0);
    DOMValidateContext context = new DOMValidateContext(new SecretKeySpec(PROOF_KEY.getBytes(), "HMAC"), signature);
    context.setProperty(STRTransform.TRANSFORM_WS_DOC_INFO, new WSDocInfo(envelope));
    NodeList all = envelope.getElementsByTagName("*");
    for (int i = 0; i < all.getLength(); i++) {
      Element element = (Element) all.item(i);
      if (element.hasAttributeNS(WSConstants.WSU_NS, "Id")) context.setIdAttributeNS(element, WSConstants.WSU_NS, "Id");
    }
    return XMLSignatureFactory.getInstance("DOM", "ApacheXMLDSig").unmarshalXMLSignature(context).validate(context);
  }

  private static void sign(Document envelope, int reference, String hash, int seconds, boolean signsToken)
      throws Exception {
    WSSecHeader header = new WSSecHeader();
    header.insertSecurityHeader(envelope);
    WSSecTimestamp timestamp = new WSSecTimestamp();
    timestamp.setTimeToLive(seconds);
    timestamp.build(envelope, header);

    WSSecSignature signature = new WSSecSignature();
    signature.setUserInfo("server", PASSWORD);
    signature.setKeyIdentifierType(reference);
    if (!hash.equals("sha1")) {
      signature.setDigestAlgo("http://www.w3.org/2001/04/xmlenc#" + hash);
      signature.setSignatureAlgorithm("http://www.w3.org/2001/04/xmldsig-more#rsa-" + hash);
    }
    WSEncryptionPart body = new WSEncryptionPart("Body", envelope.getDocumentElement().getNamespaceURI(), "");
    List<WSEncryptionPart> parts = new ArrayList<>(List.of(body, new WSEncryptionPart(timestamp.getId())));
    if (signsToken) parts.add(new WSEncryptionPart("STRTransform", "", ""));
    signature.setParts(parts);
    signature.build(envelope, keys, header);
  }
}
