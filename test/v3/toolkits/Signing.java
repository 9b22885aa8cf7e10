import java.security.KeyPair;
import java.security.PublicKey;
import java.util.List;
import javax.xml.bind.JAXB;
import javax.xml.bind.JAXBElement;
import javax.xml.crypto.dsig.*;
import javax.xml.crypto.dsig.dom.*;
import javax.xml.crypto.dsig.spec.*;
import javax.xml.namespace.QName;
import javax.xml.transform.dom.*;
import org.w3c.dom.Document;

/** Signs and verifies as juddi-client does: what counts is the document that JAXB makes of an entity's beans. */
public class Signing {
  static final XMLSignatureFactory FACTORY = XMLSignatureFactory.getInstance("DOM");

  @SuppressWarnings("unchecked")
  static Document documentOf(Object entity) {
    var result = new DOMResult();
    var type = entity.getClass().getSimpleName();
    var root = new QName("urn:uddi-org:api_v3", type.substring(0, 1).toLowerCase() + type.substring(1));
    JAXB.marshal(new JAXBElement<>(root, (Class<Object>) entity.getClass(), entity), result);
    return (Document) result.getNode();
  }

  static <T> T signed(T entity, Class<T> type, KeyPair keys) throws Exception {
    var enveloped = List.of(FACTORY.newTransform(Transform.ENVELOPED, (TransformParameterSpec) null));
    var reference = FACTORY.newReference("", FACTORY.newDigestMethod(DigestMethod.SHA256, null), enveloped, null, null);
    var info =
        FACTORY.newSignedInfo(
            FACTORY.newCanonicalizationMethod(CanonicalizationMethod.EXCLUSIVE, (C14NMethodParameterSpec) null),
            FACTORY.newSignatureMethod(SignatureMethod.RSA_SHA256, null),
            List.of(reference));
    var root = documentOf(entity).getDocumentElement();
    var context = new DOMSignContext(keys.getPrivate(), root);
    context.setDefaultNamespacePrefix(root.lookupPrefix(XMLSignature.XMLNS));
    var keyInfos = FACTORY.getKeyInfoFactory();
    FACTORY.newXMLSignature(info, keyInfos.newKeyInfo(List.of(keyInfos.newKeyValue(keys.getPublic())))).sign(context);
    return JAXB.unmarshal(new DOMSource(root), type);
  }

  static boolean verifies(Object entity, PublicKey key) throws Exception {
    var context = new DOMValidateContext(key, documentOf(entity).getDocumentElement().getLastChild());
    // juddi-client signs with SHA-1, which the JDK otherwise refuses.
    context.setProperty("org.jcp.xml.dsig.secureValidation", false);
    return FACTORY.unmarshalXMLSignature(context).validate(context);
  }
}
