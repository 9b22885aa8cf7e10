import java.io.FileInputStream;
import java.security.cert.CertificateFactory;
import java.util.List;
import official.Registry;
import org.uddi.api_v3.*;

/** Reads a tModel, a business and a service, and verifies each. Arguments: the signer's certificate and the keys. */
public class VerifyCaptured {
  public static void main(String[] arguments) throws Exception {
    var certificate = CertificateFactory.getInstance("X.509").generateCertificate(new FileInputStream(arguments[0]));
    var inquiry = new Registry().getInquiry();
    var tModel = new GetTModelDetail();
    tModel.getTModelKey().add(arguments[1]);
    var business = new GetBusinessDetail();
    business.getBusinessKey().add(arguments[2]);
    var service = new GetServiceDetail();
    service.getServiceKey().add(arguments[3]);
    for (var entity :
        List.of(
            inquiry.getTModelDetail(tModel).getTModel().get(0),
            inquiry.getBusinessDetail(business).getBusinessEntity().get(0),
            inquiry.getServiceDetail(service).getBusinessService().get(0))) {
      System.out.println(Signing.verifies(entity, certificate.getPublicKey()) ? "verifies" : "void");
    }
  }
}
