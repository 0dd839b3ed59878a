// java CheckSignature.java CERTIFICATE DOCUMENT...  prints whether the JDK accepts each document's first Signature.
import java.io.File;
import java.io.FileInputStream;
import java.security.cert.CertificateFactory;
import javax.xml.crypto.dsig.XMLSignature;
import javax.xml.crypto.dsig.XMLSignatureFactory;
import javax.xml.crypto.dsig.dom.DOMValidateContext;
import javax.xml.parsers.DocumentBuilderFactory;

public class CheckSignature {
  public static void main(String[] args) throws Exception {
    var key = CertificateFactory.getInstance("X.509").generateCertificate(new FileInputStream(args[0])).getPublicKey();
    for (int i = 1; i < args.length; i++) {
      var document = DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder().parse(new File(args[i]));
      var context = new DOMValidateContext(key, document.getElementsByTagNameNS(XMLSignature.XMLNS, "Signature").item(0));
      System.out.println(XMLSignatureFactory.getInstance().unmarshalXMLSignature(context).validate(context));
    }
  }
}
