import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.ws.security.*;
import org.apache.ws.security.components.crypto.Crypto;
import org.apache.ws.security.message.*;
import org.w3c.dom.*;

/**
 * Secures an envelope with WSS4J, as a query says. `do` lists the steps: text or digest (a UsernameToken for ada, with
 * `password`), timestamp (of `seconds`), sign and encrypt. The last takes `cipher`, `keyTransport`, `keyReference`, the
 * local names of its `parts`, and `list=apart` for a ReferenceList outside the EncryptedKey.
 */
public class Securer {
  private static final String XENC = "http://www.w3.org/2001/04/xmlenc#";
  private static final Map<String, Integer> KEY_REFERENCES = Map.of(
    "token", WSConstants.BST_DIRECT_REFERENCE,
    "issuerSerial", WSConstants.ISSUER_SERIAL,
    "subjectKeyIdentifier", WSConstants.SKI_KEY_IDENTIFIER,
    "thumbprint", WSConstants.THUMBPRINT_IDENTIFIER,
    "certificate", WSConstants.X509_KEY_IDENTIFIER);

  private final Document envelope;
  private final Crypto keys;
  private final String recipient;
  private final Map<String, String> options = new HashMap<>();
  private final WSSecHeader header = new WSSecHeader();
  private final List<WSEncryptionPart> signed = new ArrayList<>();

  Securer(Document envelope, String query, Crypto keys, String recipient) {
    this.envelope = envelope;
    this.keys = keys;
    this.recipient = recipient;
    for (String pair : query.split("&")) options.put(pair.split("=", 2)[0], pair.split("=", 2)[1]);
  }

  void run() throws Exception {
    header.insertSecurityHeader(envelope);
    signed.add(partNamed("Body"));
    for (String step : options.get("do").split(",")) {
      switch (step) {
        case "text" -> addToken(WSConstants.PASSWORD_TEXT);
        case "digest" -> addToken(WSConstants.PASSWORD_DIGEST);
        case "timestamp" -> addTimestamp();
        case "sign" -> sign();
        case "encrypt" -> encrypt();
        default -> throw new IllegalArgumentException(step);
      }
    }
  }

  private WSEncryptionPart partNamed(String local) {
    Node element = envelope.getElementsByTagNameNS("*", local).item(0);
    boolean isBlock = element.getParentNode().getLocalName().equals("Header");
    String mode = local.equals("Body") ? "Content" : isBlock ? "Header" : "Element";
    return new WSEncryptionPart(local, element.getNamespaceURI(), mode);
  }

  private void addToken(String type) {
    WSSecUsernameToken token = new WSSecUsernameToken();
    token.setPasswordType(type);
    token.setUserInfo("ada", options.getOrDefault("password", "secret"));
    token.build(envelope, header);
  }

  private void addTimestamp() {
    WSSecTimestamp timestamp = new WSSecTimestamp();
    timestamp.setTimeToLive(Integer.parseInt(options.getOrDefault("seconds", "300")));
    timestamp.build(envelope, header);
    signed.add(new WSEncryptionPart(timestamp.getId()));
  }

  private void sign() throws Exception {
    WSSecSignature signature = new WSSecSignature();
    signature.setUserInfo("server", "secret");
    signature.setKeyIdentifierType(KEY_REFERENCES.get(options.getOrDefault("keyReference", "token")));
    signature.setParts(signed);
    signature.build(envelope, keys, header);
  }

  private void encrypt() throws Exception {
    String cipher = options.getOrDefault("cipher", "aes256-gcm");
    List<WSEncryptionPart> parts = new ArrayList<>();
    for (String local : options.getOrDefault("parts", "Body").split(",")) parts.add(partNamed(local));
    WSSecEncrypt encryption = new WSSecEncrypt();
    encryption.setUserInfo(recipient);
    encryption.setKeyIdentifierType(KEY_REFERENCES.get(options.getOrDefault("keyReference", "issuerSerial")));
    encryption.setSymmetricEncAlgorithm((cipher.endsWith("gcm") ? "http://www.w3.org/2009/xmlenc11#" : XENC) + cipher);
    encryption.setKeyEnc(XENC + options.getOrDefault("keyTransport", "rsa-oaep-mgf1p"));
    encryption.setParts(parts);
    if (!options.containsKey("list")) {
      encryption.build(envelope, keys, header);
      return;
    }
    encryption.prepare(envelope, keys);
    encryption.addExternalRefElement(encryption.encryptForRef(null, parts), header);
    encryption.prependToHeader(header);
  }
}
